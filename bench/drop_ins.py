"""The Python drop-ins against scipy, lap and lapx on small synthetic matrices, call overhead included."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from harness import PROGRAM, environment, print_header, print_row
from numpy.typing import NDArray

Costs = NDArray[np.float64]
CASES = [(kind, size) for kind in ("Uniform", "Box overlap") for size in (10, 50, 200)]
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


def main() -> None:
    pythons = {"allotter": sys.executable} | {
        name: str(environment(name)) for name in ("scipy", "lap", "lapx")
    }
    variables = os.environ | {"PYTHONPATH": str(PROGRAM.parent / "python")}
    times: dict[str, list[float]] = {}
    for package, python in list(pythons.items()) * ROUNDS:
        for name, row in json.loads(
            subprocess.check_output([python, __file__, package], env=variables)
        ).items():
            times[name] = list(map(min, row, times.get(name, row)))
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


if __name__ == "__main__":
    print(json.dumps(measure(sys.argv[1]))) if len(sys.argv) > 1 else main()
