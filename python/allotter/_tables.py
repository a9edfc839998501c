"""Arrays, sparse matrices and frames as the tables that the commands read."""

import datetime
import os
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._native import Input, InputError, PairTable, meaning_of
from ._options import Table

# A column is a list, or an array of int64 or float64 in which NaN is an empty cell.
Columns = dict[str, Any]


@dataclass(frozen=True)
class Ranges:
    """For `cover`: each chance is uniform from `low` to `high`, two matrices of one shape."""

    low: Table
    high: Table


@dataclass(frozen=True)
class Scenarios:
    """For `cover`: a matrix of chances for each scenario, with their relative likelihoods."""

    tables: Iterable[Table]
    weights: Iterable[float] | None = None


class Matrix(NamedTuple):
    table: PairTable
    agents: Sequence[Hashable]
    tasks: Sequence[Hashable]


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def is_pandas(value: object, kind: str) -> bool:
    return "pandas" in sys.modules and isinstance(value, getattr(sys.modules["pandas"], kind))


def is_sparse(value: object) -> bool:
    """Any of scipy's formats. Ask this before asking for a mapping, since DOK is a dict too."""
    return hasattr(type(value), "tocoo")


def title_of(column: object) -> str:
    return str(column).strip().lower().removesuffix("s")


def is_matrix(value: Table) -> bool:
    """Not a path, nor a table that has to be read by its titles as a file would be."""
    if isinstance(value, np.ndarray) or is_sparse(value):
        return True
    if is_pandas(value, "DataFrame"):
        titles = {title_of(column) for column in (*value.columns, *value.index.names)}
        is_list = titles & {"agent", "worker"} and titles & {"task", "job", "machine"}
        return not is_list and all(dtype.kind in "biuf" for dtype in set(value.dtypes))
    is_records = isinstance(value, Sequence) and len(value) > 0 and isinstance(value[0], Mapping)
    return not (is_path(value) or isinstance(value, Mapping) or is_records)


def needs_reading(value: Table, layout: str | None) -> bool:
    """A frame of numbers that is no plain matrix: a list, choices, ticks, or names in a column."""
    if not is_pandas(value, "DataFrame"):
        return False
    meanings = [meaning_of(title) for title in value.columns[:50] if isinstance(title, str)]
    is_named = value.index.dtype.kind == "O"
    has_ticks = is_named and all(dtype.kind == "b" for dtype in set(value.dtypes))
    has_keys = not is_named and ("agent" in meanings[:2] or meanings[:1] == ["id"])
    has_keys = has_keys or (meanings[:1] == ["task"] and not value.index.is_unique)
    return layout in ("list", "choices") or has_ticks or has_keys or meanings.count("choice") > 1


def choices_by_row(value: Table) -> Table:
    """A mapping from each person to their choices, as a table. Any other is one already."""
    if not isinstance(value, Mapping) or any(meaning_of(str(key)) for key in value):
        return value
    return [
        {"agent": person} | {f"choice {rank}": task for rank, task in enumerate(tasks, 1)}
        for person, tasks in value.items()
    ]


def _solvable(cells: NDArray[Any], name: str) -> NDArray[Any]:
    """As float32, float64 or int64, and with no copy if it is one of those."""
    if cells.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {cells.dtype}")
    if cells.dtype.kind == "u" and cells.max(initial=0) > np.iinfo(np.int64).max:
        raise InputError(f"{name}: an integer is past 2^63")
    dtype = np.int64 if cells.dtype.kind != "f" else np.float32 if cells.itemsize == 4 else np.float64
    return cells if cells.dtype == dtype and cells.flags.aligned else np.require(cells, dtype, "A")


def _with_forbidden(cells: NDArray[Any], forbidden: NDArray[np.bool_]) -> PairTable:
    if cells.dtype.kind == "f":
        return PairTable.dense(np.where(forbidden, np.inf, cells))
    rows, columns = (side.astype(np.int32) for side in np.nonzero(~forbidden))
    return PairTable.sparse(len(cells), cells.shape[1], rows, columns, cells[rows, columns])


def matrix_of(value: Table, name: str) -> Matrix:
    """Its agents and tasks are a frame's labels, or else positions from 0."""
    if type(value) is np.ndarray and value.ndim == 2:
        return Matrix(PairTable.dense(_solvable(value, name)), range(len(value)), range(value.shape[1]))
    if is_sparse(value):
        if len(value.shape) != 2:
            raise InputError(f"{name} must have two dimensions, not {len(value.shape)}")
        listed = value.tocoo(copy=not getattr(value, "has_canonical_format", False))
        if not getattr(value, "has_canonical_format", False):
            listed.sum_duplicates()
        values = _solvable(listed.data, name)
        values = values.astype(np.float64) if values.dtype == np.float32 else values
        agents, tasks = listed.shape
        table = PairTable.sparse(
            agents, tasks, listed.row.astype(np.int32), listed.col.astype(np.int32), values
        )
        return Matrix(table, range(agents), range(tasks))
    is_frame = is_pandas(value, "DataFrame")
    if is_frame:
        forbidden = value.isna().to_numpy(dtype=bool)
        whole = all(dtype.kind in "bi" for dtype in set(value.dtypes))
        cells = value.to_numpy()
        if cells.dtype.kind == "O" or (whole and forbidden.any()):
            cells = value.astype(object).where(~forbidden, 0).to_numpy(np.int64 if whole else np.float64)
    else:
        cells, forbidden = np.asarray(value), np.ma.getmask(value)
    if cells.ndim != 2:
        raise InputError(f"{name} must have two dimensions, not {cells.ndim}")
    cells = _solvable(cells, name)
    table = _with_forbidden(cells, forbidden) if np.any(forbidden) else PairTable.dense(cells)
    if is_frame:
        return Matrix(table, value.index.tolist(), value.columns.tolist())
    return Matrix(table, range(cells.shape[0]), range(cells.shape[1]))


def _cells(column: Any) -> Any:
    """An array if all are integers or all are reals, and else a list. Outside a frame, NaN is an error."""
    is_array = isinstance(column, np.ndarray) and column.ndim == 1 and not np.ma.isMaskedArray(column)
    column = column if is_array else list(column)
    if is_array or set(map(type, column)) in ({int}, {float}):
        numbers = np.asarray(column)
        is_real = numbers.dtype == np.float64 and (is_array or isinstance(column[0], float))
        if numbers.dtype.kind == "i" or (is_real and not np.isnan(numbers).any()):
            return np.require(numbers, np.float64 if is_real else np.int64, "A")
    return list(column)


def _series_cells(column: Any) -> Any:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "if":
        return column.to_numpy(np.int64 if column.dtype.kind == "i" else np.float64)
    return column.astype(object).where(column.notna(), None).tolist()


def columns_of(value: Table, name: str, index_title: str | None = None) -> Columns:
    """A frame, a mapping of columns, or a list of mappings.

    A frame's index is a column if it has a name, or else under `index_title` if it is more than row numbers.
    """
    if is_pandas(value, "DataFrame"):
        if any(value.index.names):
            value = value.reset_index(drop=set(value.index.names) <= set(value.columns))
        elif index_title is not None and value.index.dtype.kind not in "iu":
            value = value.rename_axis(index_title).reset_index()
        if value.columns.has_duplicates:
            raise InputError(f"{name}: a title is repeated")
        return {str(title): _series_cells(column) for title, column in value.items()}
    if isinstance(value, Mapping) and not any(map(np.isscalar, value.values())):
        columns = {str(title): _cells(column) for title, column in value.items()}
        if len({len(column) for column in columns.values()}) > 1:
            raise InputError(f"{name}: the columns differ in length")
        return columns
    if isinstance(value, Sequence) and all(isinstance(row, Mapping) for row in value):
        titles = dict.fromkeys(title for row in value for title in row)
        return {str(title): _cells([row.get(title) for row in value]) for title in titles}
    raise TypeError(f"{name} must be a path, a frame, a dict of columns or a list of dicts")


def text_of(cell: object) -> str:
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ", "seconds")[:19].removesuffix(" 00:00:00")
    if isinstance(cell, np.datetime64):
        return text_of(cell.astype("datetime64[s]").item())
    return "" if cell is None else str(cell)


def names_of(labels: list[Any]) -> list[str]:
    return labels if set(map(type, labels)) == {str} else list(map(text_of, labels))


def input_of(columns: Columns) -> Input:
    return Input.columns(
        {title: names_of(cells) if isinstance(cells, list) else cells for title, cells in columns.items()}
    )
