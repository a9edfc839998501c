"""The rules of `match`, against OR-Tools' min-cost flow, HiGHS's LP, and the plain solve."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from harness import Result, allotter, data_folder, environment, keep_to_one_core, print_header, print_row
from numpy.typing import NDArray

REPEATS = 5
PEER = Path(__file__).with_name("match_rules_peer.py")


class Case(NamedTuple):
    """The agents are filled, unless `balance` is set: then the tasks are."""

    name: str
    # A row for each pair: agent, task, cost.
    pairs: NDArray[np.int64]
    agent_limits: tuple[int, int]
    task_limits: tuple[int, int]
    balance: bool = False


def best_of(*arguments: object) -> Result:
    return min(
        (allotter("match", *arguments) for _ in range(REPEATS)), key=lambda one: one["seconds"]["solve"]
    )


def bids() -> NDArray[np.int64]:
    """A bid costs 1 for yes, 2 for maybe, 3 for no answer and 4 for no. A conflict is forbidden."""
    lines = (data_folder("match") / "real/00037-00000001.cat").read_text().splitlines()
    rows = [
        json.loads("[" + line.split(":")[1].translate(str.maketrans("{}", "[]")) + "]")
        for line in lines
        if line[0] != "#"
    ]
    return np.array(
        [
            (reviewer, paper - 1, bid + 1)
            for reviewer, row in enumerate(rows)
            for bid, papers in enumerate(row)
            for paper in np.ravel(papers)
        ]
    )


def students(count: int, classes: int, skew: float) -> NDArray[np.int64]:
    """Synthetic. Ten choices each, where the k-th class is chosen in proportion to k^-skew."""
    random = np.random.default_rng(1)
    keys = random.exponential(size=(count, classes)) * np.arange(1, classes + 1) ** skew
    chosen = np.argsort(keys, axis=1)[:, :10]
    return np.column_stack(
        [np.repeat(np.arange(count), 10), chosen.ravel(), np.tile(np.arange(1, 11), count)]
    )


def cases() -> Iterator[Case]:
    yield Case("AAMAS 2015 bids, 3 a paper, 5 to 15 a reviewer, `--balance`", bids(), (5, 15), (3, 3), True)
    yield Case(
        "20,000 students, 500 classes of 30 to 50, even demand", students(20_000, 500, 0), (1, 1), (30, 50)
    )
    yield Case("The same, with skewed demand", students(20_000, 500, 0.7), (1, 1), (30, 50))


def files_of(case: Case, folder: Path) -> list[object]:
    np.savetxt(folder / "pairs.csv", case.pairs, "%d", ",", header="agent,task,value", comments="")
    for side, (title, (least, most)) in enumerate(
        [("agent,min,capacity", case.agent_limits), ("task,min,needs", case.task_limits)]
    ):
        rows = [(member, least, most) for member in np.unique(case.pairs[:, side])]
        np.savetxt(folder / f"{side}.csv", rows, "%d", ",", header=title, comments="")
    return [
        folder / "pairs.csv",
        "--agents",
        folder / "0.csv",
        "--tasks",
        folder / "1.csv",
        *["--balance"] * case.balance,
    ]


def peer(package: str, case: Case, folder: Path) -> Any:
    np.savez(folder / "case.npz", **case._asdict())
    return json.loads(subprocess.check_output([environment(package), PEER, package, folder / "case.npz"]))


def flows(folder: Path) -> None:
    print_header("Case", "Sum", "Seconds", "OR-Tools", "Ratio", "HiGHS's LP", "Ratio")
    for case in cases():
        own = best_of(*files_of(case, folder))
        seconds = own["seconds"]["solve"]
        cells = []
        for package in ("ortools", "highspy"):
            other = peer(package, case, folder)
            if (other["sum"], other["squares"]) != (
                own["objective"],
                own["details"].get("sum_of_squares", 0),
            ):
                raise SystemExit(f"{case.name}: {package} has {other}, and Allotter {own['objective']}")
            cells += [f"{other['seconds']:.3g}", f"{seconds / other['seconds']:.2g}"]
        print_row(case.name, own["objective"], f"{seconds:.3g}", *cells)


def matrices(size: int) -> Iterator[tuple[str, NDArray[Any]]]:
    random = np.random.default_rng(1)
    yield "Uniform reals", random.random((size, size))
    yield "Whole numbers to 1,000", random.integers(0, 1000, (size, size))
    yield "Whole numbers to 10", random.integers(0, 10, (size, size))
    points = random.random((2, size, 2))
    yield "Distances in a square", np.linalg.norm(points[0][:, None] - points[1][None], axis=2)
    yield "Products i × j", np.outer(np.arange(1, size + 1), np.arange(1, size + 1))


def lexicographic(folder: Path) -> None:
    print_header("Synthetic, 1000 × 1000", "`--lexicographic`, seconds", "`--bottleneck`", "Ratio")
    for name, matrix in matrices(1000):
        np.save(folder / "a.npy", matrix)
        own, plain = (
            best_of(folder / "a.npy", flag)["seconds"]["solve"]
            for flag in ("--lexicographic", "--bottleneck")
        )
        print_row(name, f"{own:.3g}", f"{plain:.3g}", f"{own / plain:.3g}")


def openings(folder: Path) -> None:
    print_header("Students", "Classes", "Size if used", "Status", "Gap", "Seconds")
    sizes = [
        (100, 30, 4, 8),
        (300, 60, 5, 8),
        (1000, 100, 10, 15),
        (3000, 300, 10, 15),
        (20_000, 500, 40, 50),
    ]
    for count, classes, least, most in sizes:
        arguments = files_of(Case("", students(count, classes, 0.7), (1, 1), (least, most)), folder)
        (folder / "1.csv").write_text((folder / "1.csv").read_text().replace("min", "min_if_used"))
        own = allotter("match", *arguments, "-t", 15)
        print_row(
            count,
            classes,
            f"{least} to {most}",
            own["status"],
            f"{own['gap']:.1%}",
            f"{own['seconds']['solve']:.2g}",
        )


def main() -> None:
    keep_to_one_core()
    with tempfile.TemporaryDirectory() as folder:
        for table in (flows, lexicographic, openings):
            if table.__name__ in sys.argv[1:] or len(sys.argv) == 1:
                table(Path(folder))


if __name__ == "__main__":
    main()
