"""One call of a command: its arguments in, and its result out."""

import datetime
import json
import os
import re
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ._native import InputError, Job, PairTable
from ._options import Options, Progress, Table
from ._result import Result, relabelled
from ._tables import (
    Columns,
    Matrix,
    columns_of,
    csv_of,
    is_matrix,
    is_pandas,
    is_path,
    matrix_of,
    text_of,
    title_of,
)

_PLAN_COLUMNS = {"patrol": ("agent", "site", "time"), "schedule": ("job", "start")}


def _flag(option: str) -> str:
    return option if option.isupper() else "--" + option.replace("_", "-")


class Call:
    def __init__(self, problem: str) -> None:
        self.problem = problem
        self.job = Job(problem)
        # For each kind of name, such as "agent", the caller's own label by its text.
        self.labels: dict[str, dict[str, Hashable]] = {}
        # The start of paths that the caller should not see in a message.
        self.scratch = ""

    def set(self, **values: object) -> None:
        """Sets flags by their Python names, leaving out None and False."""
        for option, value in values.items():
            if value is None or value is False or value is np.False_:
                continue
            if isinstance(value, datetime.timedelta):
                value = f"{value.total_seconds()}s"
            if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
                value = int(value)
            text = (
                "1"
                if value is True or value is np.True_
                else value
                if isinstance(value, os.PathLike)
                else str(value)
            )
            try:
                self.job.set(_flag(option), os.fsencode(text))
            except InputError as error:
                raise InputError(self._in_python_words(str(error))) from None

    def set_path(self, option: str, path: Any) -> None:
        if os.fspath(path) != "-" and ".xlsx#" not in os.fspath(path).lower():
            os.stat(path)
        self.set(**{option: path})

    def set_bytes(self, option: str, name: str, content: bytes) -> None:
        self.job.attach_bytes(name, content)
        self.set(**{option: name})

    def remember(self, kind: str, labels: Iterable[Hashable]) -> list[str]:
        """Returns the labels' names."""
        labels = list(labels)
        names = [text_of(label) for label in labels]
        self.labels[kind] = dict(zip(names, labels, strict=True))
        return names

    def remember_columns(self, columns: Columns, **titles: Sequence[str]) -> None:
        for kind, wanted in titles.items():
            for title in reversed(wanted):
                for column in (column for column in columns if title_of(column) == title):
                    self.remember(kind, columns[column])

    def named(self, matrix: Matrix) -> PairTable:
        return matrix.table.with_names(
            self.remember("agent", matrix.agents), self.remember("task", matrix.tasks)
        )

    def set_table(self, option: str, name: str, value: Table, index_title: str | None = None) -> Columns:
        """Returns the table's columns, unless it is a file."""
        if value is None:
            return {}
        if is_path(value):
            self.set_path(option, value)
            return {}
        columns = columns_of(value, name, index_title)
        self.set_bytes(option, name, csv_of(columns))
        return columns

    def set_pairs(self, name: str, value: Table) -> None:
        if is_matrix(value):
            self.job.attach_table(name, self.named(matrix_of(value, name)))
            self.set(FILE=name)
        else:
            titles = {title_of(title) for title in getattr(value, "columns", ())}
            columns = self.set_table("FILE", name, value, None if titles & {"agent", "worker"} else "agent")
            self.remember_columns(columns, agent=["agent", "worker"], task=["task", "job", "machine"])
            if "task" not in self.labels and is_pandas(value, "DataFrame"):
                self.remember("task", value.columns)

    def set_side(self, kind: str, title: str, value: Table) -> None:
        """`agents` or `tasks`: a table, a mapping by name, a value for each in order, or one for all."""
        option = kind + "s"
        is_columns = isinstance(value, Mapping) and not any(map(np.isscalar, value.values()))
        is_records = isinstance(value, list) and any(isinstance(row, Mapping) for row in value)
        if value is None or is_path(value) or is_pandas(value, "DataFrame") or is_columns or is_records:
            self.set_table(option, option, value, kind)
            return
        if not hasattr(value, "items"):
            if kind not in self.labels:
                raise TypeError(f"{option} must be given by name when the problem is a file")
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
            self.set_path(option, plan)
            return
        titles = _PLAN_COLUMNS.get(self.problem, ("agent", "task"))
        if isinstance(plan, Result):
            self.set_bytes(option, option, plan.to_json().encode())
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
        columns = columns_of(plan, option) or {title: [] for title in titles}
        # A name that begins with an apostrophe would lose it as CSV.
        rows = [
            dict(zip(map(title_of, columns), map(text_of, row), strict=True))
            for row in zip(*columns.values(), strict=True)
        ]
        has_dates = self.problem == "schedule" and any(not row.get("start", "").isdigit() for row in rows)
        self.set_bytes(option, option, csv_of(columns) if has_dates else json.dumps({"plan": rows}).encode())

    def run(self, options: Options) -> Result:
        for option, value in options.items():
            if option not in Options.__annotations__:
                raise TypeError(f"{self.problem}() got an unexpected keyword argument {option!r}")
            if option in ("check", "start", "pin") and value is not None:
                self.set_plan(option, value)
            elif option != "on_progress":
                self.set(**{option: value})
        on_progress = options.get("on_progress")
        self.job.start(on_progress is not None)
        try:
            self._wait(on_progress)
        except BaseException as error:
            self.job.stop()
            self._wait(None)
            if isinstance(error, KeyboardInterrupt):
                vars(error)["result"] = self._result()
            raise
        return self._result()

    def _wait(self, on_progress: Callable[[Progress], bool | None] | None) -> None:
        has_ended = False
        while not has_ended:
            has_ended, events = self.job.wait(0.02)
            for event in events:
                if on_progress is not None and on_progress(Progress(*event)):
                    self.job.stop()
                    on_progress = None

    def _result(self) -> Result:
        try:
            as_json, text, page, columns, notes = self.job.finish()
        except InputError as error:
            raise InputError(self._in_python_words(str(error))) from None
        for note in notes:
            warnings.warn(self._in_python_words(note), stacklevel=4)
        fields = json.loads(as_json)
        del fields["format"]
        fields = relabelled(fields, self.labels) if self.labels else fields
        return Result(**fields, _columns=columns, _json=as_json, _text=text, _page=page)

    def _in_python_words(self, message: str) -> str:
        flags = self.job.flag_names()

        def option(found: re.Match[str]) -> str:
            name = found[0][2:].replace("-", "_").replace("return", "must_return")
            return name if found[0] in flags else found[0]

        return re.sub(
            r"--[a-z][a-z-]*", option, message.replace(self.scratch, "") if self.scratch else message
        )
