"""The Python drop-ins against scipy, lap and lapx on synthetic matrices, call overhead included."""

import argparse
import json
import os
import subprocess
import sys
import time
import timeit
from collections.abc import Callable
from typing import Any

import numpy as np
from harness import PROGRAM, environment, keep_to_one_core, print_header, print_row
from numpy.typing import NDArray

Costs = NDArray[np.float64]
CASES = [(kind, size) for kind in ("Uniform", "Box overlap") for size in (10, 50, 200)]
SPARSE_SIZES = (10, 200, 5000)
ROUNDS = 3


def overlap_costs(size: int, random: np.random.Generator) -> Costs:
    """One less the overlap of boxes in two frames of a video. A tenth of them are replaced."""
    before = np.hstack([random.uniform(0, 1000, (size, 2)), random.uniform(30, 120, (size, 2))])
    after = random.permutation(before + random.normal(0, 5, before.shape))
    after[: size // 10, :2] = random.uniform(0, 1000, (size // 10, 2))
    one, other = before[:, None], after[None]
    far = np.minimum(one[..., :2] + one[..., 2:], other[..., :2] + other[..., 2:])
    shared = np.clip(far - np.maximum(one[..., :2], other[..., :2]), 0, None).prod(axis=2)
    return np.asarray(1 - shared / (one[..., 2:].prod(axis=2) + other[..., 2:].prod(axis=2) - shared))


def solvers(package: str) -> dict[str, Callable[[Costs], Any]]:
    if package == "scipy":
        from scipy.optimize import linear_sum_assignment

        return {"scipy": linear_sum_assignment}
    module = __import__("allotter" if package == "allotter" else "lap")
    names = ["lapjv", "linear_sum_assignment", "lapjvx", "lapjvxa", "lapjvc", "lapjvs", "lapjvsa"]
    found = {f"{package}.{name}": getattr(module, name) for name in names if hasattr(module, name)}
    return found | {f"{package} limited": lambda costs: module.lapjv(costs, extend_cost=True, cost_limit=0.7)}


def measure(package: str) -> dict[str, list[float]]:
    """Microseconds a call, over 50 different matrices."""
    times: dict[str, list[float]] = {}
    for kind, size in CASES:
        random = np.random.default_rng(size)
        matrices = [
            random.random((size, size)) if kind == "Uniform" else overlap_costs(size, random)
            for _ in range(50)
        ]
        for name, solve in solvers(package).items():
            laps = []
            for _ in range(1000 // size):
                begin = time.perf_counter()
                for costs in matrices:
                    solve(costs)
                laps.append((time.perf_counter() - begin) / len(matrices) * 1e6)
            times.setdefault(name, []).append(min(laps))
    return times


def sparse_rows(size: int) -> tuple[Costs, NDArray[np.int32], NDArray[np.int32]]:
    """Values, row starts and columns. A row has up to ten pairs, one of them from a full matching."""
    random = np.random.default_rng(size)
    columns = np.column_stack([random.permutation(size), random.integers(size, size=(size, 9))])
    cells = np.unique(columns + size * np.arange(size)[:, None])
    starts = np.searchsorted(cells, size * np.arange(size + 1))
    values = random.integers(1, 1000, len(cells)).astype(float)
    return values, starts.astype(np.int32), (cells % size).astype(np.int32)


def sparse_calls(package: str, size: int) -> dict[str, Callable[[], Any]]:
    rows, calls = sparse_rows(size), dict[str, Callable[[], Any]]()
    if package != "scipy":
        lapmod = __import__("allotter" if package == "allotter" else "lap").lapmod
        calls["lapmod"] = lambda: lapmod(size, *rows)
    if package in ("allotter", "scipy"):
        from scipy.sparse import csgraph, csr_array

        graph = csr_array((rows[0], rows[2], rows[1]), shape=(size, size))
        solve = (csgraph if package == "scipy" else __import__(package)).min_weight_full_bipartite_matching
        calls["min_weight_full_bipartite_matching"] = lambda: solve(graph)
    return calls


def measure_sparse(package: str) -> dict[str, list[float]]:
    times: dict[str, list[float]] = {}
    for size in SPARSE_SIZES:
        for name, call in sparse_calls(package, size).items():
            laps = timeit.repeat(call, number=1, repeat=max(3, 2000 // size))
            times.setdefault(f"{package}.{name}", []).append(min(laps) * 1e6)
    return times


def print_sparse(times: dict[str, list[float]]) -> None:
    print_header("Sparse drop-in", *(f"n = {size}: the original's µs, and ratio" for size in SPARSE_SIZES))
    for name, peers in (("lapmod", ("lap", "lapx")), ("min_weight_full_bipartite_matching", ("scipy",))):
        fastest = np.min([times[f"{peer}.{name}"] for peer in peers], axis=0)
        pairs = zip(fastest, times[f"allotter.{name}"], strict=True)
        print_row(f"`{name}`", *(f"{peer:.0f}, {peer / ours:.1f}×" for peer, ours in pairs))


def best_times(table: str) -> dict[str, list[float]]:
    """Each package is timed in a process of its own."""
    pythons = {"allotter": sys.executable} | {
        name: str(environment(name)) for name in ("scipy", "lap", "lapx")
    }
    variables = os.environ | {"PYTHONPATH": str(PROGRAM.parent / "python")}
    times: dict[str, list[float]] = {}
    for package, python in list(pythons.items()) * ROUNDS:
        for name, row in json.loads(
            subprocess.check_output([python, __file__, table, package], env=variables)
        ).items():
            times[name] = list(map(min, row, times.get(name, row)))
    return times


def print_dense(times: dict[str, list[float]]) -> None:
    print_header(
        "Costs", "n", "Fastest peer, µs", "`linear_sum_assignment`", "`lapjv`", "`lapjv` with a limit"
    )
    for at, (kind, size) in enumerate(CASES):
        peers = sorted((row[at], name) for name, row in times.items() if not name.startswith("allotter"))
        plain, name = next(peer for peer in peers if "limited" not in peer[1])
        limited = next(peer[0] for peer in peers if "limited" in peer[1])
        ours = [(plain, ".linear_sum_assignment"), (plain, ".lapjv"), (limited, " limited")]
        print_row(
            kind,
            size,
            f"{plain:.1f}, {name}",
            *(f"{peer / times['allotter' + one][at]:.1f}×" for peer, one in ours),
        )


def main() -> None:
    tables = {"dense": (measure, print_dense), "sparse": (measure_sparse, print_sparse)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", choices=tables, help="only this one")
    parser.add_argument("package", nargs="?", help="print only its times, as JSON")
    options = parser.parse_args()
    keep_to_one_core()
    for table in [options.table] if options.table else tables:
        times_of, print_table = tables[table]
        if options.package:
            print(json.dumps(times_of(options.package)))
        else:
            print_table(best_times(table))


if __name__ == "__main__":
    main()
