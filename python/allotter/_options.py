"""The options that every problem takes."""

import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias, TypedDict

Path: TypeAlias = str | os.PathLike[str]
# A path, an array, a frame, a mapping or a list of rows. Neither pandas nor scipy need be installed.
Table: TypeAlias = Any


class Progress(NamedTuple):
    """The state of a running solve."""

    seconds: float
    phase: str
    objective: float | None
    bound: float | None


class _BaseOptions(TypedDict, total=False):
    """The options of the command line, and `on_progress`, which stops the run by returning True."""

    method: str | None
    time_limit: float | None
    work_limit: int | None
    gap: float | None
    seed: int | None
    threads: int | None
    output: Path | None
    report: Path | None
    title: str | None
    check: Table
    start: Table
    pin: Table
    format: str | None
    sheet: str | None
    encoding: str | None
    decimal: str | None
    dates: str | None
    totals: str | None
    ignore: Hashable | Iterable[Hashable] | None
    keep: Hashable | Iterable[Hashable] | None
    strict: bool
    show_input: bool
    on_progress: Callable[[Progress], bool | None] | None


class CommonOptions(_BaseOptions, total=False):
    """In `values`, None forbids a pair."""

    values: Mapping[str, float | None] | str | None


class TeamsOptions(_BaseOptions, total=False):
    """`teams` has `values` in its own signature."""

    columns: Mapping[str, str] | str | None


class Options(CommonOptions, total=False):
    """`patrol` has `columns` in its own signature."""

    columns: Mapping[str, str] | str | None
