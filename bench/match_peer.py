"""Times one peer on one matrix, in that peer's own environment: match_peer.py NAME MATRIX.npy CAP_SECONDS.

It prints the best time and each row's column as JSON. A call that passes the cap ends the process.
The matrix has no more rows than columns.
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


def transport(emd: Callable[..., Any], costs: Any) -> Any:
    """A dummy row takes the columns that are left over."""
    rows, columns = costs.shape
    supplies = np.ones(rows)
    if rows < columns:
        costs, supplies = np.vstack([costs, np.zeros(columns)]), np.append(supplies, columns - rows)
    return emd(supplies, np.ones(columns), costs, numItermax=2**62)[:rows]


def solver(name: str, is_wide: bool) -> Callable[[Any], Any]:
    """It gives each row's column, or for POT the matrix of flows."""
    if name == "bisection":
        importlib.import_module("scipy.sparse.csgraph")
        return bisect_bottleneck
    if name == "scipy":
        solve = importlib.import_module("scipy.optimize").linear_sum_assignment
        return lambda costs: solve(costs)[1]
    if name == "POT":
        solve = importlib.import_module("ot").emd
        return lambda costs: transport(solve, costs)
    if name == "lapjv":
        solve = importlib.import_module("lapjv").lapjv
        return lambda costs: solve(costs)[0]
    package, _, function = name.partition(".")
    solve = getattr(importlib.import_module("lap" if package == "lapx" else package), function or "lapjv")
    position = 1 if name in ("lap", "lapx.lapjv") else 2
    options = {"extend_cost": True} if is_wide and function != "lapjvc" else {}
    return lambda costs: solve(costs, **options)[position]


def main() -> None:
    costs, cap = np.load(sys.argv[2]), float(sys.argv[3])
    solve = solver(sys.argv[1], len(costs) < costs.shape[1])
    times: list[float] = []
    while len(times) < 5 and sum(times) < 0.5:
        signal.setitimer(signal.ITIMER_REAL, 0 if times else cap)
        start = time.perf_counter()
        answer = solve(costs)
        times.append(time.perf_counter() - start)
    signal.setitimer(signal.ITIMER_REAL, 0)
    columns = answer.argmax(axis=1) if np.ndim(answer) == 2 else np.asarray(answer)
    json.dump({"seconds": min(times), "columns": columns.tolist()}, sys.stdout)


if __name__ == "__main__":
    main()
