"""Times one peer on one matrix, in that peer's own environment: match_peer.py NAME MATRIX.npy CAP_SECONDS.

It prints the best time and each row's column as JSON. A call that passes the cap ends the process.
"""

import importlib
import json
import signal
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np


def bisect_bottleneck(costs: Any) -> Any:
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import maximum_bipartite_matching

    values = np.unique(costs)
    low, high, best = 0, len(values), None
    while low < high:
        middle = (low + high) // 2
        columns = maximum_bipartite_matching(csr_matrix(costs <= values[middle]), perm_type="column")
        if (columns >= 0).all():
            high, best = middle, columns
        else:
            low = middle + 1
    return best


def solver(name: str) -> Callable[[Any], Any]:
    if name == "bisection":
        importlib.import_module("scipy.sparse.csgraph")
        return bisect_bottleneck
    if name == "scipy":
        solve = importlib.import_module("scipy.optimize").linear_sum_assignment
        return lambda costs: solve(costs)[1]
    if name == "lapjv":
        solve = importlib.import_module("lapjv").lapjv
        return lambda costs: solve(costs)[0]
    function = name.partition(".")[2] or "lapjv"
    solve = getattr(importlib.import_module("lap"), function)
    position = 1 if function == "lapjv" else 2
    return lambda costs: solve(costs)[position]


def main() -> None:
    solve, costs, cap = solver(sys.argv[1]), np.load(sys.argv[2]), float(sys.argv[3])
    times: list[float] = []
    while len(times) < 5 and sum(times) < 1:
        signal.setitimer(signal.ITIMER_REAL, 0 if times else cap)
        start = time.perf_counter()
        columns = solve(costs)
        times.append(time.perf_counter() - start)
    signal.setitimer(signal.ITIMER_REAL, 0)
    json.dump({"seconds": min(times), "columns": np.asarray(columns).tolist()}, sys.stdout)


if __name__ == "__main__":
    main()
