"""Every kind of table with titles as one kind, and its cells as the text that a file would hold."""

from __future__ import annotations

import datetime
import sys
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrow import as_list, is_arrow, read_arrow
from ._native import Input, InputError
from ._options import Table

# The readers judge a table by no more than its first rows: this many, or fewer if they are wide.
_HEAD_ROWS, _HEAD_CELLS, _LEAST_HEAD_ROWS = 200, 20_000, 8
_EDGE_COLUMNS = 60


def is_pandas(value: object, kind: str) -> bool:
    return "pandas" in sys.modules and isinstance(value, getattr(sys.modules["pandas"], kind))


def text_of(label: object) -> str:
    if isinstance(label, datetime.datetime):
        return label.isoformat(" ", "seconds")[:19].removesuffix(" 00:00:00")
    if isinstance(label, np.datetime64):
        return text_of(label.astype("datetime64[s]").item())
    if isinstance(label, list | np.ndarray | set | frozenset):
        items = [text_of(item) for item in label if item is not None]
        return ";".join(sorted(items) if isinstance(label, set | frozenset) else items)
    return "" if label is None else str(label)


def names_of(labels: list[Any], spell: Callable[[Any], str] = text_of) -> list[str]:
    kinds = set(map(type, labels))
    return labels if kinds == {str} else list(map(str if kinds == {int} else spell, labels))


def _cell_text(cell: object, is_name: Callable[[str], bool]) -> str:
    """A tuple is a list and a duration has a unit, unless they are someone's label."""
    if not isinstance(cell, tuple | datetime.timedelta | np.timedelta64) or is_name(str(cell)):
        return text_of(cell)
    if isinstance(cell, tuple):
        return text_of(list(cell))
    minutes = float(cell / np.timedelta64(60_000_000, "us"))
    return f"{minutes / 1440:.15g} d" if minutes % 1440 == 0 and minutes else f"{minutes:.15g} min"


def _native_cells(cells: Any, is_name: Callable[[str], bool]) -> list[str] | NDArray[Any]:
    if isinstance(cells, np.ndarray) and cells.dtype.kind == "f":
        return np.require(np.ma.filled(cells, np.nan), np.float64, "A")
    if type(cells) is np.ndarray and cells.dtype.kind in "iu" and cells.max(initial=0) < 2**63:
        return np.require(cells, np.int64, "A")
    return names_of(as_list(cells), lambda cell: _cell_text(cell, is_name))


@dataclass(frozen=True)
class Frame:
    titles: list[Any]
    # Each is a list, or an array of numbers or truth values in which NaN or a masked cell is empty.
    columns: list[Any]
    # A pandas index, or positions. The rows of a dict or a list have no labels, like those of a file.
    index: Any = None
    # All the columns as one array, where the caller has them so.
    block: NDArray[Any] | None = None

    def __len__(self) -> int:
        return len(self.index if self.index is not None else self.columns[0] if self.columns else ())

    def kinds(self) -> set[str]:
        """NumPy's kind of each column, and "O" for a list."""
        columns = self.columns if self.block is None else [self.block]
        return {"O" if isinstance(cells, list) else cells.dtype.kind for cells in columns}

    def labels(self) -> Sequence[Hashable]:
        labels: Sequence[Hashable] = self.index.tolist() if self.has_labels() else range(len(self))
        return labels

    def has_labels(self) -> bool:
        """Whether the index is more than the positions from 0."""
        if not is_pandas(self.index, "Index"):
            return False
        is_counted = self.index.dtype.kind in "iu" and np.array_equal(self.index, np.arange(len(self)))
        return any(self.index.names) or not is_counted

    def with_first(self, title: str, cells: Any) -> Frame:
        return Frame([title, *self.titles], [cells, *self.columns], self.index)

    def with_index(self, title: str | None) -> Frame:
        """An index with names gives columns, and so does one under `title` that is more than row numbers."""
        frame = self
        if not is_pandas(self.index, "Index"):
            return frame
        if not any(self.index.names):
            is_wanted = title is not None and title not in self.titles and self.index.dtype.kind not in "iu"
            return self.with_first(title or "", _series_cells(self.index)) if is_wanted else self
        for level, name in reversed(list(enumerate(self.index.names))):
            if name not in self.titles:
                frame = frame.with_first(name, _series_cells(self.index.get_level_values(level)))
        return frame

    def head(self, rows: int | None = None) -> Frame:
        rows = rows or max(_LEAST_HEAD_ROWS, min(_HEAD_ROWS, _HEAD_CELLS // max(len(self.titles), 1) + 1))
        return Frame(
            self.titles,
            [cells[:rows] for cells in self.columns],
            None if self.index is None else self.index[:rows],
            None if self.block is None else self.block[:rows],
        )

    def edges(self) -> Frame:
        """Without the middle of a very wide table, since names and totals stand at its ends."""
        if len(self.titles) <= 2 * _EDGE_COLUMNS:
            return self
        titles, columns = (one[:_EDGE_COLUMNS] + one[-_EDGE_COLUMNS:] for one in (self.titles, self.columns))
        return Frame(titles, columns, self.index)

    def positions_of(self, titles: Iterable[str]) -> list[int]:
        """Of the columns that a reader has reported under these titles."""
        wanted = {title.strip() for title in titles}
        return (
            [at for at, title in enumerate(names_of(self.titles)) if title.strip() in wanted]
            if wanted
            else []
        )

    def with_gaps_in(self, positions: list[int]) -> Frame:
        """NaN in these columns is an empty cell."""
        columns = [_with_gaps(one) if at in positions else one for at, one in enumerate(self.columns)]
        return replace(self, columns=columns)

    def input(self, is_name: Callable[[str], bool] = lambda _: False) -> Input:
        has_labels = self.has_labels() and self.index.nlevels == 1
        return Input.columns(
            names_of(self.titles),
            [_native_cells(cells, is_name) for cells in self.columns],
            _native_cells(_row_labels(self.index), lambda _: True) if has_labels else [],
        )


def _row_labels(index: Any) -> Any:
    return (
        index.to_numpy() if isinstance(index.dtype, np.dtype) and index.dtype.kind == "i" else index.tolist()
    )


def _series_cells(series: Any) -> Any:
    if series.dtype.kind in "biuf" and isinstance(series.dtype, np.dtype):
        return series.to_numpy()
    gaps = (
        np.asarray(series.isna()) if getattr(series, "nlevels", 1) == 1 else np.zeros(len(series), np.bool_)
    )
    if series.dtype.kind in "biuf":
        dtype = {"b": np.bool_, "i": np.int64, "u": np.uint64, "f": np.float64}[series.dtype.kind]
        numbers = series.fillna(dtype(0).item()).to_numpy(dtype)
        return np.ma.array(numbers, mask=gaps) if gaps.any() else numbers
    cells = series.tolist()
    for row in np.flatnonzero(gaps).tolist():
        cells[row] = None
    return cells


def _is_nan(cell: object) -> bool:
    return isinstance(cell, float | np.floating) and bool(cell != cell)


def _with_gaps(cells: Any) -> Any:
    return [None if _is_nan(cell) else cell for cell in cells] if isinstance(cells, list) else cells


def _with_nan_as_text(cells: Any) -> Any:
    """Outside pandas, NaN among numbers is no empty cell, and the readers must see it to refuse it."""
    has_nan = not isinstance(cells, list) and cells.dtype.kind == "f" and np.isnan(cells).any()
    return as_list(cells) if has_nan else cells


def _given_cells(column: Any, name: str) -> Any:
    if is_pandas(column, "Series") or is_pandas(column, "Index"):
        return _series_cells(column)
    if not isinstance(column, np.ndarray | list) and is_arrow(column):
        column = read_arrow(column, name)[1][0]
    if not (isinstance(column, np.ndarray) and column.ndim == 1 and column.dtype.kind in "biuf"):
        column = list(column)
        kinds = set(map(type, column))
        if kinds == {str}:
            return column
        if kinds not in ({int}, {float}):
            if gaps := {kind for kind in kinds if kind.__name__ in ("NAType", "NaTType")}:
                column = [None if type(cell) in gaps else cell for cell in column]
            return _with_gaps(column) if any(issubclass(kind, str) for kind in kinds) else column
        numbers = np.asarray(column)
        if numbers.dtype.kind != ("i" if kinds == {int} else "f"):
            return column
        column = numbers
    return _with_nan_as_text(column)


def without_arrow(value: Any, name: str) -> Any:
    """An Arrow table as a Frame, and an Arrow array as a list. A stream can be read only once."""
    if (
        type(value) is np.ndarray
        or not is_arrow(value)
        or is_pandas(value, "DataFrame")
        or is_pandas(value, "Series")
    ):
        return value
    titles, columns = read_arrow(value, name)
    if titles is None:
        return as_list(columns[0])
    rows = len(columns[0]) if columns else 0
    return Frame(titles, list(map(_with_nan_as_text, columns)), range(rows))


def is_frame(value: object) -> bool:
    return isinstance(value, Frame) or is_pandas(value, "DataFrame")


def is_records(value: object) -> bool:
    return isinstance(value, Sequence) and len(value) > 0 and isinstance(value[0], Mapping)


def _pandas_frame(value: Any) -> Frame:
    # To take out a single column costs more than to solve it, so those of one type come together.
    by_type: dict[Any, list[int]] = {}
    for at, dtype in enumerate(value.dtypes.tolist()):
        by_type.setdefault(
            dtype if isinstance(dtype, np.dtype) and dtype.kind in "biuf" else None, []
        ).append(at)
    columns = {at: _series_cells(value.iloc[:, at]) for at in by_type.pop(None, [])}
    if len(by_type) == 1 and not columns:
        block = value.to_numpy()
        return Frame(value.columns.tolist(), list(block.T), value.index, block)
    for positions in by_type.values():
        columns.update(zip(positions, value.iloc[:, positions].to_numpy().T, strict=True))
    return Frame(value.columns.tolist(), [columns[at] for at in range(len(columns))], value.index)


def frame_of(value: Table, name: str) -> Frame:
    """A frame, an Arrow table, a mapping of columns, or a list of mappings."""
    if isinstance(value := without_arrow(value, name), Frame):
        return value
    if is_pandas(value, "DataFrame"):
        return _pandas_frame(value)
    if isinstance(value, Mapping) and not any(map(np.isscalar, value.values())):
        columns = [_given_cells(column, f"{name}: column {title!r}") for title, column in value.items()]
        if len(set(map(len, columns))) > 1:
            raise InputError(f"{name}: the columns differ in length")
        return Frame(list(value), columns)
    if isinstance(value, Sequence) and all(isinstance(row, Mapping) for row in value):
        titles = list(dict.fromkeys(title for row in value for title in row))
        return Frame(titles, [_given_cells([row.get(title) for row in value], name) for title in titles])
    raise TypeError(f"{name} must be a path, a frame, a dict of columns or a list of dicts")
