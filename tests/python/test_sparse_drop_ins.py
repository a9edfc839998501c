"""The sparse drop-ins beside scipy's and lap's originals."""

import subprocess
import sys
from pathlib import Path

import allotter
import lap
import numpy as np
import pytest
from allotter import lapmod
from allotter import min_weight_full_bipartite_matching as full_matching
from scipy import sparse
from scipy.sparse.csgraph import min_weight_full_bipartite_matching as scipy_matching

INF = np.inf
SHAPES = [(0, 0), (0, 4), (4, 0), (1, 1), (1, 6), (6, 1), (8, 8), (7, 15), (15, 7), (60, 60)]
DTYPES = [bool, np.uint8, np.int32, np.int64, np.uint64, np.float32, np.float64]
FORMATS = ["csr", "csc", "coo"]
array = np.array


def outcome(function, *arguments, **options):
    try:
        return function(*arguments, **options)
    except Exception as error:
        return type(error), str(error)


def layout(arrays):
    return [(type(one), one.shape, one.dtype) for one in arrays]


def feasible(shape, dtype, most=100):
    random = np.random.default_rng(shape)
    stored = random.random(shape) < 0.2
    stored[tuple(random.permutation(length)[: min(shape)] for length in shape)] = True
    return (random.integers(1, most, shape) * stored).astype(dtype)


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.csc_array, sparse.coo_array, sparse.csr_matrix])
def test_full_matching_matches_scipy(kind, dtype, maximize):
    for shape in SHAPES:
        cells = feasible(shape, dtype)
        ours, theirs = full_matching(kind(cells), maximize=maximize), scipy_matching(kind(cells), maximize)
        assert type(ours) is tuple and layout(ours) == layout(theirs)
        assert cells[ours].all() and cells[ours].sum() == cells[theirs].sum()
        assert (np.diff(ours[0]) > 0).all() and len(set(ours[1])) == len(ours[1])


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize(
    "given",
    [
        *(None, [[1]], np.ones((1, 1)), sparse.csr_array((2, 2)), sparse.csr_array([[1, 0], [2, 0]])),
        *(sparse.csr_array([[-1.5, 2, 0], [4, -3, 9]]).asformat(name) for name in FORMATS),
        sparse.csr_array([[1, 0], [2, 0], [3, 0]]),
        sparse.csr_array(([3.0, 1, 2], [2, 0, 1], [0, 3])),
        sparse.csr_array(([2, 2, 3], [0, 0, 1], [0, 3])),
        sparse.coo_array(([2.0, 2, 3], ([0, 0, 0], [0, 0, 1]))),
        sparse.csr_array((array([2.0, 1]), array([0, 1], np.int64), array([0, 2], np.int64))),
    ],
)
def test_odd_input_ends_as_in_scipy(given, maximize):
    np.testing.assert_equal(outcome(full_matching, given, maximize), outcome(scipy_matching, given, maximize))


@pytest.mark.parametrize("sign", [1, -1])
def test_the_worst_infinity_forbids_a_pair_and_the_best_is_refused(sign):
    for cells in ([[INF, 5], [9, 1]], [[INF, INF], [2, 1]]):
        graph = sparse.csr_array(sign * array(cells))
        np.testing.assert_equal(
            outcome(full_matching, graph, sign < 0), outcome(scipy_matching, graph, sign < 0)
        )
    for cell in (np.nan, -sign * INF):
        with pytest.raises(ValueError, match="invalid numeric entries"):
            full_matching(sparse.csr_array([[cell, 1.0]]), sign < 0)


@pytest.mark.parametrize("solve", [full_matching, scipy_matching])
def test_a_stored_zero_is_no_pair(solve):
    graph = sparse.csr_array(([0.0, 5, 7, 1], [0, 1, 0, 1], [0, 2, 4]))
    with pytest.warns(UserWarning, match="explicit zero weights are removed before matching"):
        assert solve(graph)[1].tolist() == [1, 0]
    assert graph.nnz == 4


def test_repeated_entries_are_summed_in_a_copy():
    graph = sparse.csr_array(([3.0, 2, 2], [1, 0, 0], [0, 3]))
    assert full_matching(graph)[1].tolist() == [1]
    assert (graph.data.tolist(), graph.indices.tolist()) == ([3, 2, 2], [1, 0, 0])


def test_large_integers_stay_exact():
    assert full_matching(sparse.csr_array(2**60 + np.eye(2, dtype=np.int64)))[1].tolist() == [1, 0]


@pytest.mark.parametrize("fast", [True, False])
@pytest.mark.parametrize("dtype", DTYPES)
def test_lapmod_matches_lap(dtype, fast):
    for n in (1, 2, 9, 40):
        graph = sparse.csr_array(feasible((n, n), dtype, most=6))
        graph.data[::5] = 0
        given = n, graph.data, graph.indptr, graph.indices
        ours, theirs = lapmod(*given, fast=fast), lap.lapmod(*given)
        total, x, y = ours
        assert layout(ours) == layout(theirs) and total == theirs[0]
        assert (y[x] == np.arange(n)).all() and graph.toarray()[np.arange(n), x].sum() == total
        np.testing.assert_equal(lapmod(*given, fast, False, lap.FP_1), (x, y))


@pytest.mark.parametrize(
    "given",
    [
        (0, array([1.0]), array([0]), array([0])),
        (1, array([]), array([0, 0]), array([], int)),
        *((1, array([cell]), array([0, 1]), array([0])) for cell in (-1, 1e6, INF, 999_999.5)),
        (1, [1.0], array([0, 1]), array([0])),
        (1, array([1.0]), [0, 1], array([0])),
        (1, array([1.0]), array([0, 1]), [0]),
        (1, array([1.0]), [0, 1], [0], False),
        (2, array([4.0, 2, 3, 9])[::-1], array([0, 2, 4], np.uint8), array([0.0, 1, 0, 1])),
        (3, array([1.0, 2, 3, 4, 5]), array([0, 1, 2, 5]), array([0, 0, 0, 1, 2])),
    ],
)
def test_odd_input_ends_as_in_lap(given):
    ours, theirs = outcome(lapmod, *given), outcome(lap.lapmod, *given)
    if theirs[0] == INF:
        assert ours[0] == INF and ours[2][ours[1]].tolist() == list(range(given[0]))
    else:
        np.testing.assert_equal(ours, theirs)


def test_lapmod_takes_unsorted_and_repeated_columns():
    np.testing.assert_equal(
        lapmod(2, array([3.0, 5, 1, 3, 3]), array([0, 3, 5]), array([1, 0, 0, 1, 0])), (4, [0, 1], [0, 1])
    )


def test_lapmod_total_does_not_overflow():
    assert lapmod(2, array([200, 200], np.uint8), array([0, 1, 2]), array([0, 1]))[0] == 400


@pytest.mark.parametrize(
    ("values", "starts", "columns", "message"),
    [
        ([1, np.nan], [0, 1, 2], [0, 1], "invalid numeric entries"),
        ([1, 2], [0, 1], [0, 1], "one more row start"),
        *(([1, 2], starts, [0, 1], "row starts") for starts in ([0, 1, 3], [0, 2, 1], [-1, 1, 2])),
        ([1], [0, 1, 2], [0, 1], "row starts"),
        *(([1, 2], [0, 1, 2], [0, column], "out of range") for column in (2, -1, 2**32 + 1)),
    ],
)
def test_lapmod_refuses_broken_arrays(values, starts, columns, message):
    with pytest.raises(ValueError, match=message):
        lapmod(2, array(values), array(starts), array(columns))


def test_scipy_is_not_needed():
    script = """import sys, numpy, allotter
assert allotter.lapmod(1, numpy.ones(1), numpy.arange(2), numpy.arange(1))[0] == 1
assert "scipy" not in sys.modules"""
    subprocess.run([sys.executable, "-c", script], cwd=Path(allotter.__file__).parents[1], check=True)
