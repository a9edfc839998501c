"""One call of a command: its arguments in, and its result out."""

import datetime
import functools
import os
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ._native import Input, InputError, Job, PairTable, meaning_of, options_of
from ._options import Options, Progress, Table
from ._result import Labels, Result, result_of
from ._tables import (
    Columns,
    Matrix,
    choices_by_row,
    columns_of,
    input_of,
    is_matrix,
    is_pandas,
    is_path,
    matrix_of,
    names_of,
    needs_reading,
    title_of,
)

_PLAN_COLUMNS = {"patrol": ("agent", "site", "time"), "schedule": ("job", "start")}
# How often a waiting caller lets Python handle its signals.
_POLL_SECONDS = 0.02


@functools.cache
def _table_options(problem: str) -> set[str]:
    return {option for option, (is_table, _) in options_of(problem).items() if is_table}


class Call:
    def __init__(self, problem: str, arguments: dict[str, Any]) -> None:
        """`arguments` is the function's locals(). run() passes on those that it does not take."""
        self.problem = problem
        self.job = Job(problem)
        self.left = {name: one for name, one in arguments.items() if one is not None and one is not False}
        for option, value in self.left.pop("options").items():
            if option not in Options.__annotations__:
                raise TypeError(f"{problem}() got an unexpected keyword argument {option!r}")
            self.left[option] = value
        # For each kind of name, such as "agent".
        self.labels: dict[str, Labels] = {}

    def take(self, name: str) -> Any:
        return self.left.pop(name, None)

    def set(self, option: str, value: object) -> None:
        if value is None or value is False or value is np.False_:
            return
        if isinstance(value, datetime.timedelta):
            value = f"{value.total_seconds()}s"
        if (
            value is True
            or value is np.True_
            or (isinstance(value, float) and value.is_integer() and abs(value) < 2**53)
        ):
            value = int(value)
        self.job.set(option, os.fsencode(value if isinstance(value, os.PathLike) else str(value)))

    def remember(self, kind: str, labels: Iterable[Hashable]) -> list[str]:
        """Returns the labels' names."""
        labels = list(labels)
        names = names_of(labels)
        self.labels[kind] = dict(zip(names, labels, strict=True))
        return names

    def remember_columns(self, columns: Columns, **titles: Sequence[str]) -> None:
        for kind, wanted in titles.items():
            for title in reversed(wanted):
                for cells in (cells for column, cells in columns.items() if title_of(column) == title):
                    self.remember(kind, cells if isinstance(cells, list) else dict.fromkeys(cells.tolist()))

    def named(self, matrix: Matrix) -> PairTable:
        if isinstance(matrix.agents, range) and isinstance(matrix.tasks, range):
            self.labels.update(agent=matrix.agents, task=matrix.tasks)
            return matrix.table.with_positions()
        return matrix.table.with_names(
            self.remember("agent", matrix.agents), self.remember("task", matrix.tasks)
        )

    def set_table(self, option: str, name: str, value: Table, index_title: str | None = None) -> Columns:
        """Returns the table's columns, unless it is a file."""
        if is_path(value) and os.fspath(value) != "-" and ".xlsx#" not in os.fspath(value).lower():
            os.stat(value)
        if value is None or is_path(value):
            self.set(option, value)
            return {}
        columns = columns_of(value, name, index_title)
        self.job.hold(option, name, input_of(columns))
        return columns

    def set_pairs(self, name: str) -> None:
        value = self.take(name)
        if self.left.get("format") == "choices":
            value = choices_by_row(value)
        if is_matrix(value) and not needs_reading(value, self.left.get("format")):
            self.job.hold("file", name, Input.pairs(self.named(matrix_of(value, name))))
        else:
            has_names = any(meaning_of(str(title)) == "agent" for title in getattr(value, "columns", ()))
            columns = self.set_table("file", name, value, None if has_names else "agent")
            given = self.left.get("columns")
            for kind in ("agent", "task"):
                own = [given[kind]] if isinstance(given, Mapping) and kind in given else []
                titles = own + [title for title in columns if meaning_of(title) == kind]
                self.remember_columns(columns, **{kind: [title_of(title) for title in titles]})
            if choices := [cells for title, cells in columns.items() if meaning_of(title) == "choice"]:
                self.remember(
                    "task", {one for cells in choices for one in np.asarray(cells, object).tolist()}
                )
            if "task" not in self.labels and is_pandas(value, "DataFrame"):
                self.remember("task", value.columns)
        if self.left.get("transpose"):
            self.labels = {"task" if kind == "agent" else "agent": one for kind, one in self.labels.items()}

    def set_side(self, kind: str, title: str) -> None:
        """A table, a mapping by name, a value for each in order, or one for all."""
        option = kind + "s"
        if (value := self.take(option)) is None:
            return
        is_columns = isinstance(value, Mapping) and not any(map(np.isscalar, value.values()))
        is_records = isinstance(value, list) and any(isinstance(row, Mapping) for row in value)
        if is_path(value) or is_pandas(value, "DataFrame") or is_columns or is_records:
            self.set_table(option, option, value, kind)
            return
        if not hasattr(value, "items"):
            if kind not in self.labels:
                raise TypeError(f"{option} must be given by name, since their order is not known")
            names = self.labels[kind]
            values = [value] * len(names) if np.isscalar(value) else list(value)
            if len(values) != len(names):
                raise InputError(f"{option} has {len(values)} values for {len(names)} {option}")
            value = dict(zip(names, values, strict=True))
        listed = list(value.items())
        self.set_table(
            option, option, {kind: [name for name, _ in listed], title: [one for _, one in listed]}
        )

    def set_plan(self, option: str, plan: Table) -> None:
        """A path, a Result, a table, a list of tuples, or a mapping of agent to task or job to start."""
        if is_path(plan):
            self.set_table(option, option, plan)
            return
        titles = _PLAN_COLUMNS.get(self.problem, ("agent", "task"))
        if isinstance(plan, Result):
            self.job.hold(option, option, Input.json(plan.to_json()))
            return
        if isinstance(plan, Mapping) and not set(titles) <= set(plan):
            plan = plan.items()
        if not isinstance(plan, Mapping) and not is_pandas(plan, "DataFrame"):
            plan = list(plan)
            if any(
                isinstance(row, str)
                or np.isscalar(row)
                or (not isinstance(row, Mapping) and len(row) != len(titles))
                for row in plan
            ):
                raise InputError(f"each row of {option} must be ({', '.join(titles)})")
            plan = [row if isinstance(row, Mapping) else dict(zip(titles, row, strict=True)) for row in plan]
        self.job.hold(option, option, input_of(columns_of(plan, option) or {title: [] for title in titles}))

    def run(self, is_quick: bool = False) -> Result:
        """`is_quick` promises an end so soon that a thread of its own is not worth starting."""
        on_progress = self.take("on_progress")
        for option, value in self.left.items():
            if option in ("check", "start", "pin", "forbid") and value is not None:
                self.set_plan(option, value)
            elif option in ("columns", "limit") and isinstance(value, Mapping):
                self.set(option, ",".join(f"{role}={title}" for role, title in value.items()) or None)
            elif option in ("ignore", "keep") and value is not None:
                is_one = isinstance(value, str) or not isinstance(value, Iterable)
                self.set(option, ",".join(names_of([value] if is_one else list(value))))
            elif option in _table_options(self.problem):
                self.set_table(option, option, value)
            else:
                self.set(option, value)
        is_inline = is_quick and on_progress is None
        if not is_inline:
            self.job.start(on_progress is not None)
        try:
            self.job.run() if is_inline else self._wait(on_progress)
        except BaseException as error:
            self.job.stop()
            if not is_inline:
                self._wait(None)
            if isinstance(error, KeyboardInterrupt):
                vars(error)["result"] = self._result()
            raise
        return self._result()

    def _wait(self, on_progress: Callable[[Progress], bool | None] | None) -> None:
        has_ended = False
        while not has_ended:
            has_ended, events = self.job.wait(_POLL_SECONDS)
            for event in events:
                if on_progress is not None and on_progress(Progress(*event)):
                    self.job.stop()
                    on_progress = None

    def _result(self) -> Result:
        document = self.job.finish()
        for warning in self.job.warnings():
            warnings.warn(warning, stacklevel=4)
        return result_of(document, self.labels)
