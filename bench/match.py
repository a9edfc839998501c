"""Allotter's `match` beside scipy, lap, lapx and lapjv, on one thread and on synthetic costs."""

import argparse
import json
import math
import signal
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from harness import ROOT, Result, allotter, environment, print_header, print_row

FAMILIES = ("uniform", "integers", "distances", "machol-wien", "rank-4")
LAPX = ("lapjvs", "lapjvh", "lapjvr", "lapjv", "lapjvx", "lapjvc")
PEERS = (*(f"lapx.{function}" for function in LAPX), "scipy", "lapjv", "lap")


def costs_of(family: str, n: int, seed: int) -> Any:
    random = np.random.default_rng(seed)
    if family == "uniform":
        return random.random((n, n))
    if family == "integers":
        return random.integers(1, 101, (n, n)).astype(float)
    if family == "distances":
        a, b = random.random((2, n, 2))
        return np.hypot(a[:, :1] - b[:, 0], a[:, 1:] - b[:, 1])
    if family == "machol-wien":
        return np.outer(np.arange(1.0, n + 1), np.arange(1.0, n + 1))
    return random.random((n, 4)) @ random.random((n, 4)).T


def run_peer(name: str, matrix: Path, cap: float) -> Result | None:
    """None if the peer passed the cap."""
    package = "scipy" if name == "bisection" else name.partition(".")[0]
    command = [environment(package), ROOT / "bench/match_peer.py", name, matrix, cap]
    done = subprocess.run(list(map(str, command)), stdout=subprocess.PIPE)
    if done.returncode == -signal.SIGALRM:
        return None
    done.check_returncode()
    result: Result = json.loads(done.stdout)
    return result


def ours(matrix: Path, *flags: str) -> Result:
    runs = [allotter("match", matrix, "--threads", 1, *flags) for _ in range(5)]
    return min(runs, key=lambda run: run["seconds"]["solve"])


def excess_over_prices(costs: Any, result: Result, columns: list[int]) -> float:
    """How far a plan lies above the bound that our prices give, after checking those on every cell."""
    agents, tasks = (
        np.array(list(result["details"][side].values())) for side in ("agent_prices", "task_prices")
    )
    slack = costs - agents[:, None] - tasks
    rounding = 1e-13 * (np.abs(agents).max() + np.abs(tasks).max())
    if slack.min() < -rounding:
        raise SystemExit("Allotter's prices are not valid")
    if sorted(columns) != list(range(len(costs))):
        return math.inf
    excess = float(slack[np.arange(len(costs)), columns].sum())
    return excess if excess > len(costs) * rounding else 0


def compare_sum(family: str, costs: Any, matrix: Path, cap: float) -> float:
    result = ours(matrix)
    if excess_over_prices(costs, result, [int(row["task"]) - 1 for row in result["plan"]]):
        raise SystemExit("Allotter's plan does not meet its prices")
    fastest, cells = cap, []
    for name in PEERS:
        limit = min(cap, max(1.2 * fastest, 1))
        peer = run_peer(name, matrix, limit)
        if peer is None:
            cells.append(f">{1e3 * limit:.0f}")
            continue
        excess = excess_over_prices(costs, result, peer["columns"])
        cells.append(f"{1e3 * peer['seconds']:.0f}" + (f" (wrong by {excess:.1g})" if excess else ""))
        fastest = min(fastest, peer["seconds"])
    seconds: float = result["seconds"]["solve"]
    print_row(
        family,
        len(costs),
        f"{1e3 * seconds:.1f}",
        *cells,
        f"{'>' * (fastest == cap)}{fastest / seconds:.1f}×",
    )
    return fastest / seconds


def compare_bottleneck(family: str, costs: Any, matrix: Path, cap: float) -> float:
    result = ours(matrix, "--bottleneck")
    seconds: float = result["details"]["seconds_to_value"]
    peer = run_peer("bisection", matrix, cap)
    if peer and costs[np.arange(len(costs)), peer["columns"]].max() != result["objective"]:
        raise SystemExit("the bottleneck values differ")
    other: float = peer["seconds"] if peer else cap
    mark = "" if peer else ">"
    times = f"{1e3 * seconds:.1f}", f"{1e3 * result['seconds']['solve']:.1f}", f"{mark}{1e3 * other:.0f}"
    print_row(family, len(costs), *times, f"{mark}{other / seconds:.0f}×")
    return other / seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[1000, 4000])
    parser.add_argument("--cap", type=float, default=15, help="seconds after which a peer is stopped")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    print("Milliseconds. '>' marks a peer stopped at the cap, or once it had lost to another peer.")
    tables = (
        (compare_sum, options.sizes, ("Allotter", *PEERS, "Ratio to the fastest")),
        (
            compare_bottleneck,
            options.sizes[-1:],
            ("Bottleneck value", "With best sum", "scipy bisection", "Ratio"),
        ),
    )
    with tempfile.TemporaryDirectory() as folder:
        matrix = Path(folder) / "costs.npy"
        for compare, sizes, titles in tables:
            print_header("Costs", "n", *titles)
            ratios = []
            for n in sizes:
                for family in FAMILIES:
                    costs = costs_of(family, n, options.seed)
                    np.save(matrix, costs)
                    ratios.append(compare(family, costs, matrix, options.cap))
            print(f"\nGeometric mean: {statistics.geometric_mean(ratios):.1f}×")


if __name__ == "__main__":
    main()
