"""Allotter's `patrol`: the public cases, proofs beside `mip`, the paper's tables, and a large case."""

import argparse
import statistics
import tempfile
from pathlib import Path

from harness import allotter, data_folder, generate, print_header, print_row, read_table

CASES = 10
# Gwang Kim, "Agent-target Detection Problem Considering Change in Probability of Event Occurrence",
# by agents, sites and horizon. Table 2: greedy's gap, and the seconds of the exact model and of greedy.
TABLE_2 = {
    (2, 5, 10): (0.001, 4.48, 0.002),
    (2, 7, 15): (0.019, 86.4, 0.006),
    (3, 7, 20): (0.021, 136.5, 0.014),
    (3, 10, 25): (0.033, 1380.5, 0.031),
}
# Table 3: greedy's seconds.
TABLE_3 = {(4, 10, 25): 0.16, (5, 15, 25): 0.46, (6, 20, 30): 1.34, (7, 25, 30): 2.43}


def public_cases() -> list[tuple[dict[str, str], list[str]]]:
    folder = data_folder("patrol")
    cases = []
    for case in read_table(folder / "reference.csv"):
        stem = folder / case["case"]
        files = [f"{stem}.sites.csv", "--travel", f"{stem}.travel.csv"]
        cases.append((case, [*files, "--agents", case["agents"], "--horizon", case["horizon"]]))
    return cases


def public(options: argparse.Namespace, _: Path) -> None:
    print_header("Case", "Status", "Utility", "Over the best known", "Gap", "Bound over the LP's", "Solve, s")
    for case, flags in public_cases():
        plan = ["-o", options.plans / f"{case['case']}.json"] if options.plans else []
        result = allotter("patrol", *flags, "-t", options.limit or 30, "-s", options.seed, *plan)
        print_row(
            case["case"],
            result["status"],
            f"{result['objective']:.6f}",
            f"{100 * (result['objective'] / float(case['best_known']) - 1):+.3f}%",
            f"{100 * result['gap']:.2f}%",
            f"{100 * (result['bound'] / float(case['lp_bound']) - 1):+.2f}%" if case["lp_bound"] else "",
            f"{result['seconds']['solve']:.2f}",
        )


def proofs(options: argparse.Namespace, _: Path) -> None:
    print_header("Case", "auto, s", f"mip, s, capped at {options.cap:g}", "Ratio")
    for case, flags in public_cases():
        if not case["case"].startswith("case"):
            continue
        ours, mip = (
            allotter("patrol", *flags, "--method", method, "-t", options.cap) for method in ("auto", "mip")
        )
        seconds, other = ours["seconds"]["solve"], mip["seconds"]["solve"]
        mark = "" if mip["status"] == "optimal" else ">"
        ratio = f"{mark}{other / seconds:.0f}×" if ours["status"] == "optimal" else "not proved"
        print_row(case["case"], f"{seconds:.3f}", f"{mark}{other:.2f}", ratio)


def drawn(folder: Path, size: tuple[int, int, int], seed: int) -> list[object]:
    travel = folder / "travel.csv"
    sites = generate(folder / "sites.csv", "patrol", "--sites", size[1], "-s", seed, "--travel", travel)
    return [sites, "--travel", travel, "--agents", size[0], "--horizon", size[2]]


def papers(options: argparse.Namespace, folder: Path) -> None:
    print(f"Means of {CASES} synthetic cases, with the paper's figure in brackets.")
    print_header("Agents, sites, T", "Gap of greedy", "Gap of greedy-rate", "Proved", "Exact, s", "greedy, s")
    for size, (gap, exact_seconds, greedy_seconds) in TABLE_2.items():
        best, greedy, by_rate = (
            [
                allotter("patrol", *drawn(folder, size, seed), "--method", method, "-t", options.cap)
                for seed in range(CASES)
            ]
            for method in ("auto", "greedy", "greedy-rate")
        )
        gaps = [
            statistics.fmean(
                1 - one["objective"] / top["objective"] for one, top in zip(runs, best, strict=True)
            )
            for runs in (greedy, by_rate)
        ]
        seconds = [statistics.fmean(run["seconds"]["solve"] for run in runs) for runs in (best, greedy)]
        print_row(
            size,
            f"{gaps[0]:.3f} ({gap})",
            f"{gaps[1]:.3f}",
            sum(run["status"] == "optimal" for run in best),
            f"{seconds[0]:.2f} ({exact_seconds})",
            f"{seconds[1]:.5f} ({greedy_seconds})",
        )
    print_header("Agents, sites, T", "greedy, s")
    for size, printed in TABLE_3.items():
        runs = [allotter("patrol", *drawn(folder, size, seed), "--method", "greedy") for seed in range(CASES)]
        print_row(size, f"{statistics.fmean(run['seconds']['solve'] for run in runs):.5f} ({printed})")


def large(options: argparse.Namespace, folder: Path) -> None:
    square = "--sites", 1000, "--side", 60, "--low", 0.001, "--high", 0.01, "-s", options.seed
    flags = generate(folder / "sites.csv", "patrol", *square), "--agents", 20, "--horizon", 1000
    greedy = allotter("patrol", *flags, "--method", "greedy-rate")["objective"]
    result = allotter("patrol", *flags, "-t", options.limit or 60)
    print_header("greedy-rate", "auto", "Margin", "Gap", "Peak, MB")
    print_row(
        f"{greedy:.1f}",
        f"{result['objective']:.1f}",
        f"{100 * (result['objective'] / greedy - 1):.1f}%",
        f"{100 * result['gap']:.1f}%",
        f"{result['peak_bytes'] / 1e6:.0f}",
    )


def main() -> None:
    tables = {"public": public, "proofs": proofs, "papers": papers, "large": large}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    parser.add_argument("--cap", type=float, default=20, help="seconds after which a proof is given up")
    parser.add_argument("--limit", type=float, help="seconds for a case: 30 for public, and 60 for large")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--plans", type=Path, help="a folder to save the public cases' plans in")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        tables[options.table](options, Path(folder))


if __name__ == "__main__":
    main()
