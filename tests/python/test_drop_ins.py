"""The drop-ins beside scipy's and lap's originals."""

import itertools
from fractions import Fraction

import lap
import numpy as np
import pytest
from allotter import lapjv, linear_sum_assignment, linear_sum_assignment_batch
from scipy.optimize import linear_sum_assignment as scipy_assignment

INF = np.inf
SHAPES = [(0, 0), (0, 5), (5, 0), (1, 1), (1, 9), (7, 7), (6, 13), (13, 6), (40, 40), (30, 90)]
DTYPES = [bool, np.int8, np.uint16, np.int32, np.int64, np.uint64, np.float16, np.float32, np.float64, ">f8"]


def unaligned(cells):
    room = np.zeros(cells.nbytes + 1, np.uint8)[1:].view(cells.dtype).reshape(cells.shape)
    room[...] = cells
    return room


def forms(dtype):
    random = np.random.default_rng(1)
    for rows, columns in [*SHAPES, (460, 450)]:
        cells = (
            random.random((rows, columns)) < 0.5 if dtype is bool else random.uniform(0, 99, (rows, columns))
        ).astype(dtype)
        yield from (cells, cells.T, cells[::2, 1::3], cells[::-1, ::-1], unaligned(cells))
        yield np.broadcast_to(cells[:1], (len(cells[:1]) * 3, columns))


def outcome(function, *arguments, **options):
    try:
        return function(*arguments, **options)
    except Exception as error:
        return type(error), str(error)


def layout(arrays):
    return [(array.shape, array.dtype) for array in arrays]


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("dtype", DTYPES)
def test_linear_sum_assignment_matches_scipy(dtype, maximize):
    for cells in forms(dtype):
        before = cells.copy()
        ours, theirs = linear_sum_assignment(cells, maximize=maximize), scipy_assignment(cells, maximize)
        assert type(ours) is tuple and layout(ours) == layout(theirs)
        assert cells[ours].sum(dtype=float) == pytest.approx(cells[theirs].sum(dtype=float), rel=1e-12)
        assert (np.diff(ours[0]) > 0).all() and len(set(ours[1])) == len(ours[1])
        assert (cells == before).all()


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize(
    "given",
    [
        *([1, 2], [], None, np.ones((2, 2, 2)), [[1, 2], [3]], [[1j]], [["a"]], [[None]], np.array([["1"]])),
        *(np.array([[1j]]), np.array([[1]], object), np.ones((1, 1), np.longdouble)),
        *([[np.nan, 1]], [[-INF, 1]], [[INF, 1]], [[INF]], [[1, INF, INF], [2, INF, INF], [3, 4, 5]]),
        *([[]], [[2, 1], [1, 3]], [[2**70, 1]], np.ones((9, 9)), np.full((500, 500), np.nan)),
        *(np.where(np.eye(500), sign * INF, np.roll(np.eye(500), 1, 0) * -sign) for sign in (1, -1)),
        np.ones((500, 500)),
    ],
)
def test_odd_input_ends_as_in_scipy(given, maximize):
    np.testing.assert_equal(
        outcome(linear_sum_assignment, given, maximize), outcome(scipy_assignment, given, maximize)
    )


@pytest.mark.parametrize("limit", [INF, 0.5, 7.3, 60.1])
@pytest.mark.parametrize("dtype", DTYPES)
def test_lapjv_matches_lap(dtype, limit):
    for cells in forms(dtype):
        total, x, y = lapjv(cells, extend_cost=True, cost_limit=limit)
        if cells.shape == (0, 0):
            # lap writes outside its arrays on this one.
            assert total == 0 and layout([x, y]) == [((0,), np.int32)] * 2
            continue
        their_total, their_x, their_y = lap.lapjv(cells, extend_cost=True, cost_limit=limit)
        assert isinstance(total, float) and layout([x, y]) == layout([their_x, their_y])
        rows = np.flatnonzero(x >= 0)
        assert (y[x[rows]] == rows).all() and (y >= 0).sum() == len(rows)
        assert total == pytest.approx(cells[rows, x[rows]].sum(dtype=float))
        extra = len(rows) - (their_x >= 0).sum()
        assert total == pytest.approx(their_total + (extra * limit if extra else 0))
        np.testing.assert_equal(lapjv(cells, True, limit, False), (x, y))


@pytest.mark.parametrize(
    ("given", "options"),
    [
        *(
            (given, {})
            for given in ([[1.0]], None, np.ones(3), np.ones((2, 3)), np.ones((0, 3)), np.array([["a"]]))
        ),
        (np.array([[0.5, 1]]), {"cost_limit": 0.7}),
        (np.array([[1, 0.5]]), {"cost_limit": 0.5, "extend_cost": True}),
        (np.array([[1.0]]), {"cost_limit": None}),
        (np.array([[INF, INF], [1, 2]]), {"cost_limit": 5}),
        (np.array([[INF, INF], [2, 1]]), {}),
        (np.array([[1, 2], [3, 1]], object), {}),
    ],
)
def test_odd_input_ends_as_in_lap(given, options):
    np.testing.assert_equal(outcome(lapjv, given, **options), outcome(lap.lapjv, given, **options))


@pytest.mark.parametrize("limit", [INF, 5])
def test_lapjv_refuses_nan_where_lap_gives_some_plan(limit):
    with pytest.raises(ValueError, match="invalid numeric entries"):
        lapjv(np.array([[np.nan, 1], [1, 2]]), cost_limit=limit)


@pytest.mark.parametrize(
    "cells",
    [
        1e6 * np.array([[1, 3, 4], [2, 9, 5], [1, 4, 7]]),
        1e9 + np.array([[2, 1], [1, 3]]),
        2**60 + np.array([[1, 0], [0, 1]]),
        np.array([[2**63 + 1, 2**63 - 1], [2**63, 2**63 + 1]], np.uint64),
        1e-12 * np.array([[5, 1], [2, 7]]),
        np.array([[1e18, 1e18, 1e18], [4, 1, 9], [3, 2, 8]]),
        np.array([[-1e18, 4, 1], [-1e18, 2, 3], [-1e18, 9, 9]]),
        np.array([[1e308, -1e308], [1e308, -1.5e308]]),
        np.array([[INF, 6, 4], [5, INF, 3]]),
        np.array([[-4, -9, -1], [-6, -8, -2]]),
    ],
)
def test_hard_numbers_get_the_exact_optimum(cells):
    def exact_sum(columns):
        chosen = [cells[row, column].item() for row, column in enumerate(columns)]
        return INF if INF in chosen else sum(map(Fraction, chosen))

    best = min(map(exact_sum, itertools.permutations(range(cells.shape[1]), len(cells))))
    assert exact_sum(linear_sum_assignment(cells)[1]) == best
    assert exact_sum(linear_sum_assignment(list(cells))[1]) == best
    assert exact_sum(lapjv(cells, extend_cost=True)[1]) == best


def test_a_batch_equals_single_calls_and_names_the_matrix_at_fault():
    stack = np.random.default_rng(2).random((300, 12, 20))
    for matrices in (stack, [stack[0].T, [[1, 2]], np.ones((0, 0))], []):
        expected = [linear_sum_assignment(matrix, True) for matrix in matrices]
        np.testing.assert_equal(linear_sum_assignment_batch(matrices, maximize=True, threads=3), expected)
    stack[17, 3] = INF
    with pytest.raises(ValueError, match="matrix 17: cost matrix is infeasible"):
        linear_sum_assignment_batch(stack)
