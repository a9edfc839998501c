"""`teams`, and the options of `match`, on synthetic cases but for `scores`."""

import argparse
import json
import math
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from harness import (
    ROOT,
    Result,
    allotter,
    data_folder,
    environment,
    generate,
    keep_to_one_core,
    print_header,
    print_row,
)
from match_cases import REAL
from match_race import run_peer


def peer(package: str, *arguments: object) -> Result:
    command = [environment(package), ROOT / "bench/match_options_peer.py", *arguments]
    result: Result = json.loads(subprocess.check_output(list(map(str, command))))
    return result


def papers(folder: Path) -> None:
    """How often the paper's methods are optimal, on values from 1 to 100, maximising."""
    print_header("n", "`sda` optimal", "Mean gap", "Dead ends", "`dsa` optimal", "Mean gap", "Dead ends")
    random = np.random.default_rng(1)
    for n in (3, 5, 7, 10, 20, 50, 100):
        runs: dict[str, list[Result]] = {"sda": [], "dsa": []}
        for _ in range(300):
            np.save(folder / "values.npy", random.integers(1, 101, (n, n)))
            for method, results in runs.items():
                results.append(allotter("match", folder / "values.npy", "--maximize", "--method", method))
        cells = []
        for results in runs.values():
            rows = [(run["status"] == "optimal", run["gap"], run["details"]["dead_end"]) for run in results]
            cells += [f"{share:.1%}" for share in np.mean(rows, axis=0)]
        print_row(n, *cells)


def teams(folder: Path) -> None:
    """Values from 1 to 1000, maximising, with 10 s and every core for each solver."""
    print_header("Tasks × groups", "Seed", "Worst team", "Bound", "Seconds", "CP-SAT", "Its bound", "Seconds")
    for tasks, groups in ((10, 3), (50, 4), (200, 5)):
        for seed in (1, 2, 3):
            sizes = ("--tasks", tasks, "--groups", groups, "--groups-file", folder / "groups.csv")
            values = generate(folder / "values.csv", "teams", *sizes, "--seed", seed)
            ours = allotter("teams", values, "--agents", folder / "groups.csv", "--maximize", "-t", 10)
            other = peer("ortools", "teams", values, 10)
            print_row(
                f"{tasks} × {groups}",
                seed,
                *(ours["objective"], ours["bound"], f"{ours['seconds']['solve']:.2f}"),
                *(other["objective"], other["bound"], f"{other['seconds']:.2f}"),
            )


def points(folder: Path) -> None:
    """Two sets of points, uniform in a square."""
    print_header("Points", "Status", "Seconds", "Peak, MB", "scipy, s", "Ratio")
    files = folder / "agents.npy", folder / "tasks.npy"
    for n in (10_000, 50_000):
        for file, cloud in zip(files, np.random.default_rng(1).random((2, n, 2)), strict=True):
            np.save(file, cloud)
        ours = allotter("match", *files)
        seconds, cells = ours["seconds"]["solve"], ["", ""]
        if n <= 10_000:
            other = peer("scipy", "points", *files)
            if abs(other["objective"] - ours["objective"]) > 1e-9 * ours["objective"]:
                raise SystemExit("the sums differ")
            cells = [f"{other['seconds']:.1f}", f"{other['seconds'] / seconds:.0f}×"]
        print_row(n, ours["status"], f"{seconds:.2f}", f"{ours['peak_bytes'] / 1e6:.0f}", *cells)


def capacities(folder: Path) -> None:
    """200 agents with room for 100 tasks each, and 20,000 tasks. Solve time alone."""
    print_header("Costs", "Seconds", "OR-Tools", "Ratio")
    random = np.random.default_rng(1)
    depots, customers = random.random((200, 2)), random.random((20_000, 2))
    families = {
        "Uniform": random.integers(1, 1001, (200, 20_000)),
        "Distances": (1e4 * np.linalg.norm(depots[:, None] - customers, axis=2)).astype(int),
        "Rank 4": (1e4 * random.random((200, 4)) @ random.random((4, 20_000))).astype(int),
    }
    (folder / "agents.csv").write_text("agent,capacity\n" + "".join(f"{k + 1},100\n" for k in range(200)))
    for name, costs in families.items():
        np.save(folder / "costs.npy", costs)
        ours = allotter("match", folder / "costs.npy", "--agents", folder / "agents.csv")
        other = peer("ortools", "flow", folder / "costs.npy", 100)
        if other["objective"] != ours["objective"]:
            raise SystemExit("the sums differ")
        seconds = ours["seconds"]["solve"]
        print_row(name, f"{seconds:.2f}", f"{other['seconds']:.2f}", f"{other['seconds'] / seconds:.1f}×")


def fastest(*arguments: object) -> Result:
    """The best of up to three runs of `match` on one thread."""
    runs: list[Result] = []
    while len(runs) < 3 and sum(run["seconds"]["solve"] for run in runs) < 3:
        runs.append(allotter("match", *arguments, "--threads", 1))
        if runs[-1]["status"] != "optimal":
            raise SystemExit("Allotter's plan is not proved")
    return min(runs, key=lambda run: run["seconds"]["solve"])


def limits(folder: Path, sizes: tuple[int, ...] = (2_000, 20_000, 200_000)) -> None:
    """Uniform points in a square and a cube, with a cost limit that keeps about four in reach of each."""
    print_header("Dimensions", "Points a side", "Limit", "Matched", "Seconds", "Times the row above")
    files = folder / "agents.npy", folder / "tasks.npy"
    for dimensions, unit_ball in ((2, math.pi), (3, 4 / 3 * math.pi)):
        before = None
        for n in sizes:
            for file, cloud in zip(files, np.random.default_rng(1).random((2, n, dimensions)), strict=True):
                np.save(file, cloud)
            limit = (4 / (n * unit_ball)) ** (1 / dimensions)
            ours = fastest(*files, "--cost-limit", limit)
            seconds = ours["seconds"]["solve"]
            growth = f"{seconds / before:.1f}×" if before else ""
            print_row(dimensions, n, f"{limit:.4f}", f"{len(ours['plan']) / n:.0%}", f"{seconds:.3f}", growth)
            before = seconds


def scores(folder: Path) -> None:
    """Real propensity scores, with several controls for each treated person. scipy gets repeated rows."""
    costs = REAL["scores"](data_folder("match") / "real", np.random.default_rng(1))
    np.save(folder / "costs.npy", costs)
    keep_to_one_core()
    print_header("Capacity", "Allotter, ms", "scipy, ms", "Ratio")
    for capacity in (2, 3):
        rows = "".join(f"{k + 1},{capacity}\n" for k in range(len(costs)))
        (folder / "agents.csv").write_text("agent,capacity\n" + rows)
        ours = fastest(folder / "costs.npy", "--agents", folder / "agents.csv")
        repeated = costs.repeat(capacity, axis=0)
        np.save(folder / "repeated.npy", repeated)
        other = run_peer("scipy", folder / "repeated.npy", 60)
        if other is None:
            raise SystemExit("scipy did not finish")
        total = math.fsum(repeated[np.arange(len(repeated)), other["columns"]])
        if not math.isclose(total, ours["objective"], rel_tol=1e-12):
            raise SystemExit("the sums differ")
        seconds = ours["seconds"]["solve"]
        ratio = other["seconds"] / seconds
        print_row(capacity, f"{1e3 * seconds:.1f}", f"{1e3 * other['seconds']:.1f}", f"{ratio:.2f}×")


def main() -> None:
    tables: dict[str, Callable[[Path], None]] = {
        table.__name__: table for table in (papers, teams, points, capacities, limits, scores)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    with tempfile.TemporaryDirectory() as folder:
        tables[parser.parse_args().table](Path(folder))


if __name__ == "__main__":
    main()
