"""The peak memory of `match` on a large dense case and on growing sparse ones, all synthetic."""

import multiprocessing
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from harness import allotter, print_header, print_row

PAIRS_EACH = 20


def write_dense(path: Path, n: int) -> None:
    costs = np.lib.format.open_memmap(path, "w+", np.float64, (n, n))
    np.random.default_rng(1).random(out=costs)
    costs.flush()


def write_sparse(path: Path, n: int) -> None:
    """Each agent's first task comes from one permutation, so that a full matching exists."""
    random = np.random.default_rng(1)
    steps = random.integers(1, n // PAIRS_EACH, (n, PAIRS_EACH))
    steps[:, 0] = random.permutation(n)
    tasks = random.permutation(n)[steps.cumsum(axis=1) % n] + 1
    costs = random.integers(1, 10**6, (n, PAIRS_EACH))
    with path.open("w") as file:
        file.write(f"{n}\n")
        for agent in range(n):
            pairs = zip(tasks[agent].tolist(), costs[agent].tolist(), strict=True)
            file.write("".join(f"{agent + 1} {task} {cost}\n" for task, cost in pairs))


def measure(write: Callable[[Path, int], None], path: Path, n: int, pairs: int) -> None:
    # A child inherits its parent's peak, so the data is made in a process of its own.
    writer = multiprocessing.Process(target=write, args=(path, n))
    writer.start()
    writer.join()
    result = allotter("match", path)
    peak, seconds = result["peak_bytes"], result["seconds"]["solve"]
    print_row(n, pairs, result["status"], f"{seconds:.1f}", f"{peak / 1e6:.0f}", f"{peak / pairs:.2f}")
    path.unlink()


def main() -> None:
    print_header("Agents", "Pairs", "Status", "Solve, s", "Peak, MB", "Bytes a pair")
    with tempfile.TemporaryDirectory() as folder:
        measure(write_dense, Path(folder) / "dense.npy", 20_000, 20_000**2)
        for n in (100_000, 1_000_000):
            measure(write_sparse, Path(folder) / "sparse.txt", n, n * PAIRS_EACH)


if __name__ == "__main__":
    main()
