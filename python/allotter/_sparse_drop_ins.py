"""The drop-ins for lap's and scipy's sparse solvers."""

import sys
import warnings
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import NDArray

from ._native import best_entries

_Array = NDArray[Any]
_Partners = NDArray[np.int32]

_LAP_LARGE = 1_000_000


def _indices(given: _Array) -> NDArray[np.int64]:
    return np.require(given, np.int64, ["C", "A"])


def _values(given: _Array) -> _Array:
    is_whole = given.dtype.kind in "bi" or (given.dtype.kind == "u" and given.max(initial=0) < 2**63)
    return np.require(given, np.int64 if is_whole else np.float64, ["C", "A"])


def _canonical_rows(graph: Any) -> Any:
    if hasattr(graph, "to_scipy_sparse"):
        graph = graph.to_scipy_sparse()
    # Whoever holds a sparse matrix has imported scipy already.
    if "scipy.sparse" not in sys.modules or not sys.modules["scipy.sparse"].issparse(graph):
        raise TypeError("graph must be sparse")
    if len(graph.shape) != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {len(graph.shape)} array")
    graph = graph.tocsr()
    if not graph.has_canonical_format:
        graph = graph.copy()
        graph.sum_duplicates()
    return graph


def min_weight_full_bipartite_matching(biadjacency: Any, maximize: bool = False) -> tuple[_Array, _Array]:
    """The rows and columns of the best sum, as from the function of this name in scipy.sparse.csgraph."""
    graph = _canonical_rows(biadjacency)
    height, width = graph.shape
    values, chosen = _values(graph.data), np.empty(height, np.int64)
    if not values.all():
        warnings.warn("explicit zero weights are removed before matching", stacklevel=2)
    starts, indices = _indices(graph.indptr), _indices(graph.indices)
    if not best_entries(width, starts, indices, values, chosen, bool(maximize), skip_zeros=True):
        raise ValueError("no full matching exists")
    rows = np.flatnonzero(chosen >= 0)
    columns = indices[chosen[rows]]
    # scipy gives the longer side 32 bits.
    return (rows.astype(np.int32), columns) if height > width else (rows, columns.astype(np.int32))


def _check_as_lap(n: int, cc: _Array, ii: _Array, kk: _Array, fast: bool) -> None:
    if n == 0:
        raise ValueError("Cost matrix has zero rows.")
    if len(kk) == 0:
        raise ValueError("Cost matrix has zero columns.")
    if cc.min() < 0:
        raise ValueError("Cost matrix values must be non-negative.")
    if float(cc.max()) >= _LAP_LARGE:
        raise ValueError(f"Cost matrix values must be less than {_LAP_LARGE}")
    for name, given in (("ii", ii), ("kk", kk)):
        if fast is True and not isinstance(given, np.ndarray):
            kind = type(given).__name__
            raise TypeError(f"Argument '{name}' has incorrect type (expected numpy.ndarray, got {kind})")


def _total(cells: _Array) -> Any:
    """In the cells' own type, as from lap, unless it would overflow."""
    total = cells.sum()
    fits = cells.dtype.kind in "iu" and total <= np.iinfo(cells.dtype).max
    return cells.dtype.type(total) if fits else total


@overload
def lapmod(
    n: int,
    cc: _Array,
    ii: _Array,
    kk: _Array,
    fast: bool = True,
    return_cost: Literal[True] = True,
    fp_version: int = 3,
) -> tuple[float, _Partners, _Partners]: ...
@overload
def lapmod(
    n: int,
    cc: _Array,
    ii: _Array,
    kk: _Array,
    fast: bool = True,
    *,
    return_cost: Literal[False],
    fp_version: int = 3,
) -> tuple[_Partners, _Partners]: ...
@overload
def lapmod(
    n: int,
    cc: _Array,
    ii: _Array,
    kk: _Array,
    fast: bool = True,
    return_cost: bool = True,
    fp_version: int = 3,
) -> tuple[float, _Partners, _Partners] | tuple[_Partners, _Partners]: ...
def lapmod(
    n: int,
    cc: _Array,
    ii: _Array,
    kk: _Array,
    fast: bool = True,
    return_cost: bool = True,
    fp_version: int = 3,
) -> tuple[float, _Partners, _Partners] | tuple[_Partners, _Partners]:
    """The least sum, each row's column and each column's row, as from lap.lapmod.

    `cc`, `ii` and `kk` are the values, row starts and column indices of an n by n matrix. `fast` and
    `fp_version` choose among lap's methods, and do not change the answer here.
    """
    _check_as_lap(n, cc, ii, kk, fast)
    indices, chosen = _indices(kk), np.empty(n, np.int64)
    is_full = best_entries(n, _indices(ii), indices, _values(cc), chosen, partial=True)
    x, y = indices[chosen].astype(np.int32), np.empty(n, np.int32)
    if not is_full:
        # As in lap, the rows that are left over take the columns that are, at an infinite cost.
        x[chosen < 0] = np.setdiff1d(np.arange(n), x[chosen >= 0], assume_unique=True)
    y[x] = np.arange(n)
    if return_cost is not True:
        return x, y
    return _total(cc[chosen]) if is_full else np.inf, x, y
