"""`teams`, and the options of `match`, on synthetic cases."""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from harness import ROOT, Result, allotter, environment, generate, print_header, print_row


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


def main() -> None:
    tables = {table.__name__: table for table in (papers, teams, points, capacities)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    with tempfile.TemporaryDirectory() as folder:
        tables[parser.parse_args().table](Path(folder))


if __name__ == "__main__":
    main()
