"""The drop-ins as the work of a process pool, and results that an earlier release pickled."""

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


def test_a_result_from_before_unread_loads_and_can_be_made():
    stored = pickle.loads(
        b"\x80\x04\x95\x04\x01\x00\x00\x00\x00\x00\x00\x8c\x10allotter._result\x94\x8c\x06Result\x94\x93\x94)"
        b"\x81\x94}\x94(\x8c\x07problem\x94\x8c\x05match\x94\x8c\x06method\x94\x8c\x04auto\x94\x8c\x05sense"
        b"\x94\x8c\x08minimize\x94\x8c\x06status\x94\x8c\x07optimal\x94\x8c\nstopped_by\x94\x8c\x05proof\x94"
        b"\x8c\tobjective\x94K\x05\x8c\x05bound\x94K\x05\x8c\x03gap\x94K\x00\x8c\x04seed\x94K\x00\x8c\x07seconds"
        b"\x94}\x94\x8c\x04plan\x94]\x94\x8c\x07details\x94}\x94\x8c\x05notes\x94]\x94\x8c\x08_columns\x94]\x94"
        b"\x8c\x05_json\x94\x8c\x00\x94\x8c\x05_text\x94h\x1e\x8c\x05_page\x94h\x1eub."
    )
    made = allotter.Result(**{name: one for name, one in vars(stored).items() if name != "unread"})
    assert (stored.objective, stored.unread, made.unread) == (5, [], []) and made == stored
