"""Allotter's `cover`: the public files beside HiGHS, the papers' tables, sampling, and large cases."""

import argparse
import json
import multiprocessing
import statistics
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from harness import (
    ROOT,
    Result,
    allotter,
    built,
    data_folder,
    environment,
    generate,
    print_header,
    print_row,
    read_table,
)

CASES = 10
# Gwang Kim, "Multi Agents-Multi Tasks Assignment Problem using Hybrid Cross-Entropy Algorithm", Table 2:
# the values of greedy, ce and hybrid-ce, and the seconds of hybrid-ce.
CROSS_ENTROPY = {
    (10, 5): (4.16, 4.07, 4.48, 0.32),
    (30, 7): (6.88, 6.79, 6.96, 3.98),
    (50, 10): (9.95, 9.89, 9.99, 18.4),
    (100, 25): (24.7, 24.4, 24.9, 223),
}
# Gwang Kim, "Sample Average Approximation Method for Task Assignment with Uncertainty", Tables 2 and 3:
# UB, LB, variance and seconds, for N = 5, 10, 20 and within each M = 5, 10, 20. Table 3 is labelled 10 agents
# and 4 tasks, but its figures are those of 3 tasks.
SAA = {
    (7, 3): "2.47 2.39 .0035 .54; 2.48 2.42 .0016 1.08; 2.49 2.43 .0013 2.16; 2.46 2.39 .0024 1.04; "
    "2.46 2.40 .0014 2.22; 2.46 2.40 .0009 4.39; 2.43 2.37 .0007 2.18; 2.43 2.36 .0007 4.33; "
    "2.43 2.37 .0005 8.69",
    (10, 3): "2.78 2.65 .0039 19.13; 2.76 2.66 .0023 38.70; 2.77 2.67 .0019 77.93; 2.75 2.66 .0032 38.49; "
    "2.75 2.66 .0025 76.36; 2.74 2.67 .0020 152.54; 2.74 2.66 .0019 75.95; 2.74 2.66 .0012 151.02; "
    "2.74 2.66 .0011 318.64",
}
# Its Table 4: the gap and its variance, by the low end of the range.
SAA_RANGES = {0.1: (0.17, 0.0061), 0.2: (0.10, 0.0036), 0.3: (0.06, 0.0014), 0.4: (0.04, 0.0003)}


def public(options: argparse.Namespace, _: Path) -> None:
    folder = data_folder("cover")
    cases = [case for case in read_table(folder / "reference.csv") if case["file"].startswith("wta")]
    results = [allotter("cover", folder / case["file"], "-t", 10) for case in cases]
    print(f"HiGHS is stopped at {options.cap:g} times Allotter's time, and at no less than 5 s.")
    print_header(
        "File", "Status", "Shortfall", "Over the reference", "Solve, s", "HiGHS, s", "Its gap", "Ratio"
    )
    for case, result in zip(cases, results, strict=True):
        seconds, shortfall = result["seconds"]["solve"], result["details"]["shortfall"]
        cap = max(options.cap * seconds, 5)
        command = [environment("highspy"), ROOT / "bench/cover_peer.py", folder / case["file"], str(cap)]
        try:
            peer = json.loads(subprocess.check_output(list(map(str, command)), timeout=1.1 * cap + 5))
        except subprocess.TimeoutExpired:
            peer = {"seconds": cap, "bound": 0, "shortfall": 1}
        gap = 1 - peer["bound"] / peer["shortfall"]
        mark, other = (">", cap) if gap > 1e-6 else ("", peer["seconds"])
        print_row(
            case["file"],
            result["status"],
            f"{shortfall:.6f}",
            f"{shortfall / float(case['optimal_shortfall']) - 1:.0e}",
            f"{seconds:.2f}",
            f"{mark}{other:.1f}",
            f"{100 * gap:.2f}%",
            f"{mark}{other / seconds:.0f}×",
        )


def mean(results: list[Result], *keys: str) -> float:
    return statistics.fmean(
        result[keys[0]][keys[1]] if len(keys) > 1 else result[keys[0]] for result in results
    )


def saa_runs(
    folder: Path, size: tuple[int, int], low: float, samples: int, replications: int
) -> list[Result]:
    sizes = "--agents", size[0], "--tasks", size[1]
    path = generate(folder / "ranges.csv", "cover", *sizes, "--low", low, "--high", 1 - low, "--ranges")
    flags = "--method", "saa", "--samples", samples, "--evaluation", samples, "--replications", replications
    return [allotter("cover", path, *flags, "-s", seed) for seed in range(CASES)]


def papers(_: argparse.Namespace, folder: Path) -> None:
    print(f"Means of {CASES} synthetic cases, with the paper's figure in brackets.")
    print_header("Agents, tasks", "greedy", "ce", "hybrid-ce", "Its seconds", "auto", "Its seconds", "Proved")
    for size, paper in CROSS_ENTROPY.items():
        sizes = "--agents", size[0], "--tasks", size[1]
        paths = [generate(folder / f"{seed}.csv", "cover", *sizes, "-s", seed) for seed in range(CASES)]
        *theirs, ours = (
            [allotter("cover", path, "--method", method, "-t", 10) for path in paths]
            for method in ("greedy", "ce", "hybrid-ce", "auto")
        )
        print_row(
            size,
            *(f"{mean(runs, 'objective'):.2f} ({paper[at]})" for at, runs in enumerate(theirs)),
            f"{mean(theirs[2], 'seconds', 'solve'):.2f} ({paper[3]})",
            f"{mean(ours, 'objective'):.2f}",
            f"{mean(ours, 'seconds', 'solve'):.3f}",
            sum(result["status"] == "optimal" for result in ours),
        )

    print_header("Agents, tasks", "N1 = N2", "M", "UB", "LB", "Variance", "Seconds")
    settings = [(samples, replications) for samples in (5, 10, 20) for replications in (5, 10, 20)]
    figures = (("details", "upper"), ("details", "lower"), ("details", "gap_variance"), ("seconds", "solve"))
    for size, table in SAA.items():
        for setting, row in zip(settings, table.split(";"), strict=True):
            runs = saa_runs(folder, size, 0.3, *setting)
            cells = zip(figures, row.split(), strict=True)
            print_row(size, *setting, *(f"{mean(runs, *keys):.3g} ({printed})" for keys, printed in cells))

    print_header("Range", "Gap", "Variance")
    for low, (gap, variance) in SAA_RANGES.items():
        runs = saa_runs(folder, (7, 3), low, 10, 10)
        print_row(
            f"{low} to {1 - low}",
            f"{mean(runs, 'details', 'gap_estimate'):.2f} ({gap})",
            f"{mean(runs, 'details', 'gap_variance'):.4f} ({variance})",
        )


def race(_: argparse.Namespace, __: Path) -> None:
    lines = subprocess.check_output([built("saa_race")], text=True).splitlines()
    times = [[float(word) for word in line.split()] for line in lines]
    print_header("10 agents, 4 tasks, N1 = N2 = M = 20", "Milliseconds", "UB", "Ratio")
    for name, (seconds, upper) in zip(
        ("saa, one thread", "saa, all threads", "Brute force"), times, strict=True
    ):
        print_row(name, f"{1e3 * seconds:.2f}", f"{upper:.9f}", f"{times[2][0] / seconds:.0f}×")


def write_large(folder: Path, agents: int, tasks: int) -> None:
    random = np.random.default_rng(1)
    np.save(folder / "chances.npy", random.random((agents, tasks)))
    rows = "".join(f"{task + 1},{value}\n" for task, value in enumerate(random.integers(1, 101, tasks)))
    (folder / "values.csv").write_text("task,value\n" + rows)


def middle(_: argparse.Namespace, folder: Path) -> None:
    print_header("Agents × tasks", "Proved, of 3", "Seconds", "Greatest gap")
    for agents, tasks in ((400, 100), (600, 300), (1000, 500), (2000, 1000), (3000, 750)):
        results = []
        for seed in range(3):
            case = generate(
                folder / "case.csv", "cover", "--agents", agents, "--tasks", tasks, "--seed", seed
            )
            results.append(allotter("cover", case, "-t", 15))
        seconds = [result["seconds"]["solve"] for result in results]
        print_row(
            f"{agents} × {tasks}",
            sum(result["status"] == "optimal" for result in results),
            f"{min(seconds):.1f} to {max(seconds):.1f}",
            f"{max(result['gap'] for result in results):.1%}",
        )


def large(_: argparse.Namespace, folder: Path) -> None:
    print_header("Agents, tasks", "Status", "Shortfall", "Gap", "Solve, s", "Peak over the matrix")
    for size in ((10_000, 10_000), (6000, 3000)):
        # A child inherits its parent's peak, so the data is made in a process of its own.
        writer = multiprocessing.Process(target=write_large, args=(folder, *size))
        writer.start()
        writer.join()
        result = allotter("cover", folder / "chances.npy", "--tasks", folder / "values.csv", "-t", 60)
        print_row(
            size,
            result["status"],
            f"{result['details']['shortfall']:.7g}",
            f"{100 * result['gap']:.4f}%",
            f"{result['seconds']['solve']:.1f}",
            f"{result['peak_bytes'] / (8 * size[0] * size[1]):.2f}×",
        )


def main() -> None:
    tables = {"public": public, "papers": papers, "race": race, "middle": middle, "large": large}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    parser.add_argument("--cap", type=float, default=100, help="HiGHS's time, as a multiple of Allotter's")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        tables[options.table](options, Path(folder))


if __name__ == "__main__":
    main()
