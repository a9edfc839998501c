"""One call of a command: its arguments in, and its result out."""

import datetime
import functools
import os
import re
import sys
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ._arrow import as_list
from ._frames import Frame, frame_of, is_frame, names_of, without_arrow
from ._native import Input, InputError, Job, PairTable, options_of
from ._options import Options, Progress, Table
from ._result import Labels, Result, result_of
from ._tables import Matrix, is_path

_PLAN_COLUMNS = {"patrol": ("agent", "site", "time"), "schedule": ("job", "start")}
_NUMBER_WITH_WORTH = re.compile(rb"(^|,)\s*[-+.\d]+\s*=")
# How often a waiting caller lets Python handle its signals.
_POLL_SECONDS = 0.02


@functools.cache
def _table_options(problem: str) -> set[str]:
    return {option for option, (is_table, _) in options_of(problem).items() if is_table}


@functools.cache
def _plain_options(problem: str) -> set[str]:
    return options_of(problem).keys() - _table_options(problem)


def _plain(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 2**53 else value


def _text_for(option: str, value: Any) -> bytes | None:
    """As the command line would have it. None leaves the option out."""
    if option == "values" and isinstance(value, Mapping):
        value = {_plain(word): "x" if worth is None else worth for word, worth in value.items()}
    if option in ("columns", "limit", "values") and isinstance(value, Mapping):
        value = ",".join(f"{key}={one}" for key, one in value.items()) or None
    elif option in ("ignore", "keep") and value is not None:
        is_one = isinstance(value, str) or not isinstance(value, Iterable)
        value = ",".join(names_of([value] if is_one else list(value)))
    if value is None or value is False or value is np.False_:
        return None
    if isinstance(value, datetime.timedelta):
        value = f"{value.total_seconds()}s"
    value = 1 if value is True or value is np.True_ else _plain(value)
    return os.fsencode(value if isinstance(value, os.PathLike) else str(value))


def _set(job: Job, option: str, value: object) -> None:
    if (text := _text_for(option, value)) is not None:
        job.set(option, text)


def _levels_to_caller() -> int:
    """The `stacklevel` that gives a warning the place of the call, for a function of this package."""
    frame, levels = sys._getframe(1), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, levels = frame.f_back, levels + 1
    return levels


class Trial(NamedTuple):
    """What the readers made of the first rows of a table, as far as they came."""

    refusal: str | None
    # The title that took each role, in a table that is read by its titles.
    found: dict[str, str]
    # The title and the role of each row and column, in the words of `show_input`.
    roles: list[tuple[str, str]]

    def titles_as(self, role: str) -> list[str]:
        return [title for title, taken in self.roles if taken == role]

    def names(self, kind: str) -> list[str]:
        """The title of the column that names the agents, the sites or the like, if any does."""
        return [self.found[kind]] if kind in self.found else self.titles_as(f"the {kind}s' names")

    def choices(self) -> list[str]:
        return [title for title, role in self.roles if role.startswith(("choice", "tick boxes"))]

    def is_list(self) -> bool:
        is_by_row = any(role.endswith("s' names") for _, role in self.roles)
        return bool(self.found.keys() & {"agent", "task"} or self.titles_as("value")) and not is_by_row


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
        for option, value in self.left.items():
            self.left[option] = without_arrow(value, option)
            if option in ("ignore", "keep") and isinstance(value, Iterator):
                self.left[option] = list(value)
        # The first rows of the problem, if it is ranked choices.
        self.choices: Input | None = None
        # For each kind of name, such as "agent".
        self.labels: dict[str, Labels] = {}

    def take(self, name: str) -> Any:
        return self.left.pop(name, None)

    def revalues_numbers(self) -> bool:
        """Whether `values` gives a number another worth, as in 0=x."""
        return "values" in self.left and bool(
            _NUMBER_WITH_WORTH.search(_text_for("values", self.left["values"]) or b"")
        )

    def try_reading(self, tables: Mapping[str, Input], **more: object) -> Trial:
        """With the call's options, but with these tables alone."""
        job = Job(self.problem)
        for option, value in (self.left | more).items():
            if option in _plain_options(self.problem):
                _set(job, option, value)
        for option, table in tables.items():
            job.hold(option, option, table)
        return Trial(*job.try_reading())

    def remember(self, kind: str, labels: Iterable[Hashable]) -> list[str]:
        """Returns the labels' names."""
        labels = list(labels)
        names = names_of(labels)
        self.labels[kind] = dict(zip(names, labels, strict=True))
        return names

    def remember_names(self, kind: str, frame: Frame, trial: Trial) -> None:
        """The labels in the column that the readers took for this kind's names, after any that are known."""
        for at in frame.positions_of(trial.names(kind))[:1]:
            cells = frame.columns[at]
            known = self.labels.get(kind, {})
            self.remember(kind, cells if isinstance(cells, list) else dict.fromkeys(as_list(cells)))
            if isinstance(known, dict) and isinstance(new := self.labels[kind], dict):
                self.labels[kind] = known | new | known

    def input_of(self, frame: Frame) -> Input:
        return frame.input(
            lambda text: any(isinstance(one, dict) and text in one for one in self.labels.values())
        )

    def hold(self, option: str, name: str, frame: Frame) -> None:
        self.job.hold(option, name, self.input_of(frame))

    def named(self, matrix: Matrix) -> PairTable:
        if self.revalues_numbers():
            raise InputError("values cannot change the numbers of a bare matrix; change them yourself")
        if isinstance(matrix.agents, range) and isinstance(matrix.tasks, range):
            self.labels.update(agent=matrix.agents, task=matrix.tasks)
            return matrix.table.with_positions()
        return matrix.table.with_names(
            self.remember("agent", matrix.agents), self.remember("task", matrix.tasks)
        )

    def set_table(self, option: str, name: str, value: Table, index_title: str | None = None) -> None:
        if is_path(value) and os.fspath(value) != "-" and ".xlsx#" not in os.fspath(value).lower():
            os.stat(value)
        if value is None or is_path(value):
            _set(self.job, option, value)
        else:
            self.hold(option, name, frame_of(value, name).with_index(index_title))

    def set_side(self, kind: str, title: str) -> None:
        """A table, a mapping by name, a value for each in order, or one for all."""
        option = kind + "s"
        if (value := self.take(option)) is None:
            return
        is_columns = isinstance(value, Mapping) and not any(map(np.isscalar, value.values()))
        is_records = isinstance(value, list) and any(isinstance(row, Mapping) for row in value)
        if is_path(value):
            self.set_table(option, option, value)
            return
        if is_frame(value) or is_columns or is_records:
            self._set_side_table(kind, frame_of(value, option).with_index(kind))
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
        columns = {kind: [name for name, _ in listed], title: [one for _, one in listed]}
        self._set_side_table(kind, frame_of(columns, option))

    def _set_side_table(self, kind: str, frame: Frame) -> None:
        if kind == "task" and self.choices is not None:
            # It may add tasks that nobody chose.
            trial = self.try_reading({"file": self.choices, "tasks": frame.head().input()})
            self.remember_names(kind, frame, trial)
        self.hold(kind + "s", kind + "s", frame)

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
        if not isinstance(plan, Mapping) and not is_frame(plan):
            plan = list(plan)
            if any(
                isinstance(row, str)
                or np.isscalar(row)
                or (not isinstance(row, Mapping) and len(row) != len(titles))
                for row in plan
            ):
                raise InputError(f"each row of {option} must be ({', '.join(titles)})")
            plan = [row if isinstance(row, Mapping) else dict(zip(titles, row, strict=True)) for row in plan]
        frame = frame_of(plan, option).with_index(None)
        self.hold(option, option, frame if frame.titles else Frame(list(titles), [[] for _ in titles]))

    def run(self, is_quick: bool = False) -> Result:
        """`is_quick` promises an end so soon that a thread of its own is not worth starting."""
        on_progress = self.take("on_progress")
        for option, value in self.left.items():
            if option in ("check", "start", "pin", "forbid") and value is not None:
                self.set_plan(option, value)
            elif option in _table_options(self.problem):
                self.set_table(option, option, value)
            else:
                _set(self.job, option, value)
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
            warnings.warn(warning, stacklevel=_levels_to_caller())
        return result_of(document, self.labels)
