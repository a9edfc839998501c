"""HiGHS on a compact model of one of Andersen's files. Prints its seconds, shortfall and bound as JSON.

A task's shortfall is convex in the sum of its agents' -ln(1 - p), so tangents bound it from below.
Tangents are added at each solution until the bound meets it.
"""

import json
import sys
import time
from pathlib import Path

import highspy
import numpy as np

TANGENTS = 40


def main(path: Path, cap: float) -> None:
    numbers = np.array(path.read_text().split(), dtype=float)
    agents, tasks, copies = (int(size) for size in numbers[:3])
    values = numbers[3 : 3 + tasks]
    strength = -np.log1p(-numbers[3 + tasks + 2 :: 3].reshape(agents, tasks))
    begin = time.monotonic()
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 1e-6)
    pairs = np.arange(agents * tasks).reshape(agents, tasks)
    sums, shortfalls = pairs.size + np.arange(2 * tasks).reshape(2, tasks)
    highs.addVars(
        pairs.size + 2 * tasks, np.zeros(pairs.size + 2 * tasks), np.full(pairs.size + 2 * tasks, np.inf)
    )
    highs.changeColsIntegrality(pairs.size, pairs.ravel(), np.ones(pairs.size, np.uint8))
    highs.changeColsCost(tasks, shortfalls, np.ones(tasks))
    for row in pairs:
        highs.addRow(0, copies, tasks, row, np.ones(tasks))

    def add_tangent(task: int, at: float) -> None:
        slope = values[task] * np.exp(-at)
        highs.addRow(
            slope * (1 + at), np.inf, 2, np.array([shortfalls[task], sums[task]]), np.array([1, slope])
        )

    for task in range(tasks):
        highs.addRow(
            0, 0, agents + 1, np.append(pairs[:, task], sums[task]), np.append(strength[:, task], -1)
        )
        for at in np.linspace(0, 12, TANGENTS):
            add_tangent(task, at)

    best, bound = values.sum(), 0.0
    while best - bound > 1e-6 * best and (left := cap - (time.monotonic() - begin)) > 0:
        highs.setOptionValue("time_limit", left)
        highs.run()
        bound = max(bound, highs.getInfo().mip_dual_bound)
        if not highs.getSolution().value_valid:
            break
        sent = np.round(highs.getSolution().col_value[: pairs.size]).reshape(agents, tasks)
        reached = (sent * strength).sum(axis=0)
        best = min(best, (values * np.exp(-reached)).sum())
        for task in range(tasks):
            add_tangent(task, reached[task])
    print(json.dumps({"seconds": time.monotonic() - begin, "shortfall": best, "bound": bound}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), float(sys.argv[2]))
