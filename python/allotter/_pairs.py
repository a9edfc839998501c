"""The table of pairs in a call. The readers say what a table with titles is, from its first rows."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._arrow import as_list
from ._call import Call, Trial
from ._frames import Frame, frame_of, is_frame, is_pandas, is_records, names_of, text_of, without_arrow
from ._native import Input, InputError, meaning_of, means_no_answer
from ._options import Table
from ._tables import is_path, is_sparse, matrix_of

_LIST_TITLES = ["agent", "task", "value"]


def _choices_by_row(value: Table) -> Table:
    """A mapping from each person to their choices, as a table. Any other is one already."""
    if not isinstance(value, Mapping) or any(meaning_of(str(key)) for key in value):
        return value
    return [
        {"agent": person}
        | {f"choice {rank}": task for rank, task in enumerate(without_arrow(tasks, "choices"), 1)}
        for person, tasks in value.items()
    ]


def _list_of_rows(rows: Table, name: str) -> Frame:
    """Rows that have no titles, as a list of pairs."""
    if {len(row) if np.ndim(row) else 0 for row in rows} not in ({2}, {3}):
        raise InputError(f"with format='list', each row of {name} must be (agent, task, value)")
    columns = rows.T if isinstance(rows, np.ndarray) else zip(*rows, strict=True)
    return frame_of(dict(zip(_LIST_TITLES, columns, strict=False)), name)


class _PairTable:
    def __init__(self, call: Call, name: str) -> None:
        self.call, self.name = call, name
        # Whom the rows and the columns of a matrix stand for.
        self.down, self.across = ("task", "agent") if call.left.get("transpose") else ("agent", "task")

    def set_matrix(self, value: Table) -> None:
        call = self.call
        call.job.hold("file", self.name, Input.pairs(call.named(matrix_of(value, self.name))))
        call.labels = {self.down: call.labels["agent"], self.across: call.labels["task"]}

    def set_frame(self, frame: Frame) -> None:
        layout = self.call.left.get("format")
        has_titles = any(isinstance(title, str) for title in frame.titles)
        if layout == "list" and not has_titles and len(frame.titles) in (2, 3) and not frame.has_labels():
            frame = Frame(_LIST_TITLES[: len(frame.titles)], frame.columns, frame.index)
        kinds = frame.kinds()
        needs_reader = layout in ("list", "choices") or (has_titles and self.call.revalues_numbers())
        if not needs_reader and "O" not in kinds:
            if not has_titles and not _has_levels(frame) and (frame.titles or frame.index is not None):
                return self.set_matrix(frame)
            # Truth values are 0 and 1, except in a grid of ticks beside names.
            if kinds == {"b"} and frame.index is not None and not _has_words_in_index(frame):
                return self.set_matrix(frame)
            if "b" not in kinds and frame.index is not None and len(frame) > 0 and self._is_plain(frame):
                return self.set_matrix(frame)
        self._set_columns(frame)

    def _try(self, table: Frame, rows: int | None = None, **options: str) -> Trial:
        return self.call.try_reading({"file": table.head(rows).input()}, **options)

    def _is_plain(self, frame: Frame) -> bool:
        """Whether its numbers can be solved where they lie, under its own index and titles."""
        is_named = frame.has_labels() and frame.index.is_unique
        frame = frame.head() if "columns" in self.call.left else frame.edges().head()
        table = frame.with_index("")
        trial = self._try(table)
        if self._has_keys(frame, trial):
            # Only a title can overrule an index that names the rows, and in one row only titles speak.
            is_settled = is_named and not trial.choices()
            is_settled = is_settled and (not trial.is_list() or _has_words_in_index(frame))
            return is_settled and not self._has_keys(frame, self._try(table, 1))
        if not (members := trial.titles_as(self.across)):
            # If it is refused as a matrix, then the matrix itself has the last word.
            return trial.refusal == self._try(table, format="matrix").refusal
        if members == names_of(frame.titles):
            return True
        head = matrix_of(frame, self.name)
        matrix = head.table.with_names(names_of(list(head.agents)), names_of(list(head.tasks)))
        return members == self.call.try_reading({"file": Input.pairs(matrix)}).titles_as(self.across)

    def _has_keys(self, frame: Frame, trial: Trial) -> bool:
        """Whether the frame's own columns, and not its index alone, were taken for names."""
        return bool(trial.is_list() or trial.choices() or frame.positions_of(trial.names(self.down)))

    def _set_columns(self, frame: Frame) -> None:
        call = self.call
        has_names = any(meaning_of(title) == "agent" for title in names_of(frame.titles))
        table = frame.with_index(None if has_names else "agent")
        trial = self._try(table)
        has_own_rows = frame.has_labels() or (frame.index is not None and "O" not in frame.kinds())
        if (
            has_own_rows
            and trial.titles_as(self.across)
            and not trial.is_list()
            and not trial.names(self.down)
        ):
            table = frame.with_first("agent", list(frame.labels()))
            trial = self._try(table)
        for kind in ("agent", "task"):
            call.remember_names(kind, table, trial)
        if choices := table.positions_of(trial.choices()):
            table = table.with_gaps_in(choices)
            call.remember("task", _chosen([table.columns[at] for at in choices]))
            call.choices = table.head().input()
        elif not trial.is_list():
            labels = dict(zip(names_of(frame.titles), frame.titles, strict=True))
            call.remember(
                self.across, [labels.get(one, one) for one in trial.titles_as(self.across) or labels]
            )
        call.hold("file", self.name, table)


def _has_levels(frame: Frame) -> bool:
    return is_pandas(frame.index, "MultiIndex") and any(frame.index.names)


def _has_words_in_index(frame: Frame) -> bool:
    return frame.has_labels() and frame.index.dtype.kind == "O"


def _chosen(columns: list[Any]) -> list[Any]:
    """Each task that someone chose. An empty cell makes pandas hold a column's whole numbers as reals."""
    tasks: dict[Any, None] = {}
    for cells in columns:
        for cell in as_list(cells):
            for task in cell if isinstance(cell, list | np.ndarray | set | frozenset) else [cell]:
                if task is not None and task == task:
                    tasks[int(task) if isinstance(task, float) and task.is_integer() else task] = None
    return [task for task in tasks if not means_no_answer(text_of(task))]


def set_pairs(call: Call, name: str, value: Table) -> None:
    layout = call.left.get("format")
    value = _choices_by_row(value) if layout == "choices" and not is_sparse(value) else value
    if is_path(value):
        call.set_table("file", name, value)
    elif isinstance(value, np.ndarray) and layout != "list" or is_sparse(value):
        _PairTable(call, name).set_matrix(value)
    elif is_frame(value) or isinstance(value, Mapping) or is_records(value):
        _PairTable(call, name).set_frame(frame_of(value, name))
    elif layout == "list" and len(value) > 0:
        _PairTable(call, name).set_frame(_list_of_rows(value, name))
    else:
        _PairTable(call, name).set_matrix(value)
