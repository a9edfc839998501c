"""Arrays, sparse matrices and frames of numbers as the matrices that the commands read."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Number
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._frames import Frame, frame_of, is_frame, is_records, without_arrow
from ._native import InputError, PairTable
from ._options import Table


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


def is_sparse(value: object) -> bool:
    """Any of scipy's formats. Ask this before asking for a mapping, since DOK is a dict too."""
    return hasattr(type(value), "tocoo")


def is_array(value: Table) -> bool:
    """Neither a path nor a table with titles."""
    is_table = is_frame(value) or isinstance(value, Mapping) or is_records(value)
    return is_sparse(value) or not (is_path(value) or is_table)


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


def _masked_matrix(cells: NDArray[Any], forbidden: Any, name: str) -> PairTable:
    if cells.ndim != 2:
        raise InputError(f"{name} must have two dimensions, not {cells.ndim}")
    cells = _solvable(cells, name)
    return _with_forbidden(cells, forbidden) if np.any(forbidden) else PairTable.dense(cells)


def _frame_matrix(frame: Frame, name: str) -> Matrix:
    agents, titles, columns = frame.labels(), frame.titles, frame.columns
    has_names = columns and isinstance(columns[0], list) and all(isinstance(one, str) for one in columns[0])
    # Arrow has no index, so the names are a column.
    if has_names and not frame.has_labels():
        agents, titles, columns = columns[0], titles[1:], columns[1:]
    cells = frame.block
    forbidden: Any = False
    if cells is None:
        columns = [
            _numbers_in(cells, f"{name}: column {title!r}")
            for title, cells in zip(titles, columns, strict=True)
        ]
        cells = np.array(columns).T if columns else np.zeros((len(frame), 0))
        if any(map(np.ma.isMaskedArray, columns)):
            forbidden = np.stack(list(map(np.ma.getmaskarray, columns))).T
    if cells.dtype.kind == "f":
        forbidden = np.isnan(cells) if forbidden is False else forbidden | np.isnan(cells)
    return Matrix(_masked_matrix(cells, forbidden, name), agents, titles)


def _numbers_in(cells: Any, name: str) -> NDArray[Any]:
    if not isinstance(cells, list):
        return _solvable(cells, name) if cells.dtype.kind != "f" else cells
    if not all(cell is None or isinstance(cell, Number) for cell in cells):
        raise TypeError(f"{name} must hold real numbers")
    if any(cell != cell for cell in cells):
        raise InputError(f"{name} holds NaN")
    return np.array([np.nan if cell is None else float(cell) for cell in cells])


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
    if is_frame(value := without_arrow(value, name)):
        return _frame_matrix(frame_of(value, name), name)
    table = _masked_matrix(cells := np.asarray(value), np.ma.getmask(value), name)
    return Matrix(table, range(cells.shape[0]), range(cells.shape[1]))
