"""Allotter's drop-in and its exact `match` beside the fastest peer on PyPI, on one thread."""

import argparse
import math
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from harness import data_folder, keep_to_one_core, package, print_header, print_row
from match_cases import GROUPS, REAL, SYNTHETIC, Costs
from match_race import PEERS, race, run_peer
from match_totals import Plan, excess


class Case(NamedTuple):
    name: str
    n: int | None

    def costs(self, seed: int) -> Costs:
        random = np.random.default_rng(seed)
        if self.n is None:
            return REAL[self.name](data_folder("match") / "real", random)
        return SYNTHETIC[self.name](random, self.n)

    def __str__(self) -> str:
        return self.name if self.n is None else f"{self.name} at n = {self.n}"


class Row(NamedTuple):
    ratio: float
    exact_over_drop_in: float
    cells: list[str]


def wants_another(times: list[float]) -> bool:
    return len(times) < 5 and sum(times) < 0.5


def drop_in(costs: Costs) -> tuple[float, Plan]:
    solve = package().linear_sum_assignment
    times: list[float] = []
    while wants_another(times):
        start = time.perf_counter()
        plan = solve(costs)
        times.append(time.perf_counter() - start)
    return min(times), plan


def exact(costs: Costs, bottleneck: bool = False) -> Any:
    runs: list[Any] = []
    while wants_another([run.seconds["solve"] for run in runs]):
        runs.append(package().match(costs, bottleneck=bottleneck, threads=1))
    return min(runs, key=lambda run: run.seconds["solve"])


def proved_plan(costs: Costs, result: Any) -> tuple[Plan, float]:
    """Our plan, after checking its prices on every cell, and the rounding error to which that proves it."""
    agents, tasks = (
        np.array(list(result.details[side].values())) for side in ("agent_prices", "task_prices")
    )
    plan = np.array([pair["agent"] for pair in result.plan]), np.array([pair["task"] for pair in result.plan])
    rounding = 1e-13 * (np.abs(agents).max() + np.abs(tasks).max())
    may_go_unused = len(tasks) > len(agents)
    if (costs - agents[:, None] - tasks).min() < -rounding or (may_go_unused and tasks.max() > rounding):
        raise SystemExit("Allotter's prices are not valid")
    if excess(costs, plan, plan) or math.fsum([*costs[plan], *-agents, *-tasks]) > len(costs) * rounding:
        raise SystemExit("Allotter's plan does not meet its prices")
    return plan, len(costs) * rounding


def compare_sum(costs: Costs, matrix: Path, options: argparse.Namespace) -> Row:
    result = exact(costs)
    best, rounding = proved_plan(costs, result)
    seconds, plan = drop_in(costs)
    if excess(costs, plan, best) > rounding:
        raise SystemExit("the drop-in's plan is not optimal")
    np.save(matrix, costs)
    entries = race(options.peers, matrix, len(costs) == costs.shape[1], options.cap, options.patience)
    notes = []
    for name, peer_seconds, columns in entries:
        fault = 0 if columns is None else excess(costs, (np.arange(len(costs)), np.array(columns)), best)
        shown = f" {'>' * (columns is None)}{1e3 * peer_seconds:.1f}" * options.every_peer
        if shown or fault > rounding:
            notes.append(name + shown + f" is wrong by {fault:.1g}" * bool(fault > rounding))
    finished = [(entry.seconds, entry.name) for entry in entries if entry.columns is not None]
    peer_seconds, peer = min(finished, default=(options.cap, "none"))
    exact_seconds, mark = result.seconds["solve"], ">" * (not finished)
    ratio, slowdown = peer_seconds / seconds, exact_seconds / seconds
    cells = [f"{len(costs)} × {costs.shape[1]}", f"{1e3 * seconds:.1f}", f"{1e3 * exact_seconds:.1f}", peer]
    cells += [f"{mark}{1e3 * peer_seconds:.1f}", f"{mark}{ratio:.2f}×", f"{slowdown:.1f}", "; ".join(notes)]
    return Row(ratio, slowdown, cells)


def sum_table(cases: list[Case], rows: dict[Case, Row], matrix: Path, options: argparse.Namespace) -> None:
    """`rows` keeps what is measured, as a case may be in two groups."""
    print_header(
        "Costs",
        "Size",
        "Drop-in",
        "`match`",
        "Fastest peer",
        "Its time",
        "Ratio",
        "`match` / drop-in",
        "Notes",
    )
    for case in cases:
        if case not in rows:
            rows[case] = compare_sum(case.costs(options.seed), matrix, options)
        print_row(case.name, *rows[case].cells)
    worst = min(cases, key=lambda case: rows[case].ratio)
    slowest = max(cases, key=lambda case: rows[case].exact_over_drop_in)
    print(f"\nGeometric mean: {statistics.geometric_mean(rows[case].ratio for case in cases):.2f}×")
    print(f"Worst: {rows[worst].ratio:.2f}×, on {worst}")
    print(f"Greatest `match` / drop-in: {rows[slowest].exact_over_drop_in:.1f}, on {slowest}")


def bottleneck_table(cases: list[Case], matrix: Path, options: argparse.Namespace) -> None:
    print_header("Costs", "n", "Bottleneck value", "With best sum", "scipy bisection", "Ratio")
    ratios = []
    for case in cases:
        costs = case.costs(options.seed)
        result = exact(costs, bottleneck=True)
        seconds = result.details["seconds_to_value"]
        np.save(matrix, costs)
        peer = run_peer("bisection", matrix, options.cap)
        if peer and costs[np.arange(len(costs)), peer["columns"]].max() != result.objective:
            raise SystemExit("the bottleneck values differ")
        other, mark = (peer["seconds"], "") if peer else (options.cap, ">")
        times = f"{1e3 * seconds:.1f}", f"{1e3 * result.seconds['solve']:.1f}", f"{mark}{1e3 * other:.0f}"
        ratios.append(other / seconds)
        print_row(case.name, case.n, *times, f"{mark}{ratios[-1]:.0f}×")
    print(f"\nGeometric mean: {statistics.geometric_mean(ratios):.1f}×")


def chosen_cases(options: argparse.Namespace) -> Iterator[tuple[str, list[Case]]]:
    for group in options.groups:
        names = [name for name in GROUPS.get(group, GROUPS["families"]) if name in options.cases]
        sizes = {"real": [None], "bottleneck": options.sizes[-1:]}.get(group, options.sizes)
        if not names:
            continue
        if group == "real" and not (
            os.environ.get("ALLOTTER_DATA") and (data_folder("match") / "real").is_dir()
        ):
            print("\nThe real cases are skipped: they need $ALLOTTER_DATA/match/real.", file=sys.stderr)
            continue
        yield group, [Case(name, n) for n in sizes for name in names]


def parsed_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    for flag, names in (
        ("groups", [*GROUPS, "bottleneck"]),
        ("cases", [*SYNTHETIC, *REAL]),
        ("peers", PEERS),
    ):
        parser.add_argument(
            f"--{flag}", nargs="+", choices=names, default=names, metavar="NAME", help=", ".join(names)
        )
    parser.add_argument("--sizes", type=int, nargs="+", default=[1000, 4000], help="n of the synthetic cases")
    parser.add_argument("--cap", type=float, default=15, help="seconds after which any peer is stopped")
    parser.add_argument(
        "--patience", type=float, default=1.3, help="stop a peer at this many times the fastest so far"
    )
    parser.add_argument("--every-peer", action="store_true", help="list each peer's time in the notes")
    parser.add_argument("--seed", type=int, default=1)
    return parser.parse_args()


def main() -> None:
    options = parsed_options()
    keep_to_one_core()
    print("Milliseconds. A ratio is the peer's time over ours. '>' marks a peer that was stopped.")
    rows: dict[Case, Row] = {}
    with tempfile.TemporaryDirectory() as folder:
        matrix = Path(folder) / "costs.npy"
        for group, cases in chosen_cases(options):
            print(f"\n## {group.capitalize()}")
            if group == "bottleneck":
                bottleneck_table(cases, matrix, options)
            else:
                sum_table(cases, rows, matrix, options)


if __name__ == "__main__":
    main()
