"""The drop-ins as the work of a process pool."""

import multiprocessing
import pickle

import allotter
import numpy as np
import pytest
from scipy.sparse import csr_array

COSTS = np.array([[4.0, 1, 3], [2, 6, 5], [3, 2, 2]])
GRAPH = csr_array(COSTS)
CALLS = [
    (allotter.linear_sum_assignment, (COSTS,)),
    (allotter.linear_sum_assignment_batch, ([COSTS, COSTS.T],)),
    (allotter.lapjv, (COSTS,)),
    (allotter.lapmod, (3, GRAPH.data, GRAPH.indptr, GRAPH.indices)),
    (allotter.min_weight_full_bipartite_matching, (GRAPH,)),
]


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_drop_in_is_pickled_by_name(protocol):
    for function, _ in CALLS:
        assert pickle.loads(pickle.dumps(function, protocol)) is function


def test_a_pool_of_new_processes_takes_every_drop_in():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        for function, arguments in CALLS:
            answers = pool.starmap_async(function, [arguments]).get(timeout=60)
            np.testing.assert_equal(answers, [function(*arguments)])
