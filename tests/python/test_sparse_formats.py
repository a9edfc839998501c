"""Each of scipy's formats, in each place that takes a sparse matrix."""

import allotter
import numpy as np
import pytest
from scipy import sparse

FORMATS = ["csr", "csc", "coo", "bsr", "dia", "dok", "lil"]
COSTS = np.array([[4, 1, 0], [2, 0, 5], [0, 2, 2]])
TRAVEL = np.array([[1, 2, 0], [2, 1, 1], [0, 1, 1]])
LIMITS = {"work_limit": 100_000, "threads": 1}
CALLS = {
    "match": lambda kind: allotter.match(kind(COSTS), agents=[1, 2, 1]),
    "points": lambda kind: allotter.match(kind(COSTS + 1), kind(COSTS + 2)),
    "teams": lambda kind: allotter.teams(kind(COSTS), size=1, **LIMITS),
    "cover": lambda kind: allotter.cover(kind(COSTS / 10), **LIMITS),
    "ranges": lambda kind: allotter.cover(allotter.Ranges(kind(COSTS / 10), kind(COSTS / 8)), **LIMITS),
    "scenarios": lambda kind: allotter.cover(
        allotter.Scenarios([kind(COSTS / 10), kind(COSTS / 8)]), **LIMITS
    ),
    "travel": lambda kind: allotter.patrol([0.0, 0.3, 0.1], travel=kind(TRAVEL), horizon=8, **LIMITS),
}


@pytest.fixture(params=[f"{name}_{kind}" for name in FORMATS for kind in ("array", "matrix")])
def kind(request):
    # Larger blocks would be filled with zeros, which are pairs.
    options = {"blocksize": (1, 1)} if request.param.startswith("bsr") else {}
    return lambda cells: getattr(sparse, request.param)(cells, **options)


@pytest.mark.parametrize("call", CALLS)
def test_every_format_gives_the_result_of_csr(kind, call):
    result = CALLS[call](kind)
    assert result.plan and result == CALLS[call](sparse.csr_array)


def test_the_drop_in_takes_every_format(kind):
    assert COSTS[allotter.min_weight_full_bipartite_matching(kind(COSTS))].sum() == 5


@pytest.mark.parametrize("name", ["coo", "csr", "dok"])
def test_one_dimension_is_refused(name):
    with pytest.raises(allotter.InputError, match="costs must have two dimensions, not 1"):
        allotter.match(sparse.coo_array(np.array([1, 2])).asformat(name))


def test_a_stored_zero_is_a_pair_in_bsr_and_none_in_dia():
    crossed = np.array([[0, 5], [5, 0]])
    assert allotter.match(sparse.bsr_array(crossed, blocksize=(2, 2))).objective == 0
    assert (
        allotter.match(sparse.dia_array(([[0, 0], [5, 5], [5, 5]], [0, 1, -1]), shape=(2, 2))).objective == 10
    )
