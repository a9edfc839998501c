"""What `allotter.match` costs over the drop-in, on synthetic uniform costs, and what a long frame costs."""

import sys
import timeit
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from harness import PROGRAM, print_header, print_row

sys.path.insert(0, str(PROGRAM.parent / "python"))
import allotter  # noqa: E402


def best_seconds(calls: list[Callable[[], Any]], rounds: int) -> list[float]:
    """The calls take turns, so that a slow moment of the machine hits them alike."""
    laps = [[timeit.timeit(call, number=1) for call in calls] for _ in range(rounds)]
    return list(np.median(laps, axis=0))


def main() -> None:
    random = np.random.default_rng(0)
    print_header("n", "`linear_sum_assignment`, µs", "`match`, µs", "Ratio")
    for size in (10, 100, 1000):
        costs = random.random((size, size))
        calls: list[Callable[[], Any]] = [
            partial(allotter.linear_sum_assignment, costs),
            partial(allotter.match, costs),
        ]
        drop_in, whole = best_seconds(calls, 100_000 // size)
        print_row(size, f"{drop_in * 1e6:.0f}", f"{whole * 1e6:.0f}", f"{whole / drop_in:.2f}")
    agents, tasks = np.divmod(np.arange(200_000), 500)
    columns = {"agent": agents, "task": tasks, "value": random.random(len(agents))}
    print(f"\n200,000 rows of columns: {best_seconds([partial(allotter.match, columns)], 5)[0] * 1e3:.0f} ms")


if __name__ == "__main__":
    main()
