"""Hunts for synthetic costs on which `linear_sum_assignment` loses to scipy's, on one thread."""

import argparse
import statistics
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

from harness import keep_to_one_core, package, print_header, print_row
from match_sweep_cases import LARGEST, Case, case, size_of
from match_totals import Plan, excess
from scipy.optimize import linear_sum_assignment


class Outcome(NamedTuple):
    ratio: float
    number: int
    seconds: float
    scipy_seconds: float
    excess: float
    description: str


def timed(solve: Callable[..., Plan], given: Case) -> tuple[float, Plan]:
    times: list[float] = []
    while len(times) < 5 and sum(times) < 0.1:
        start = time.perf_counter()
        plan = solve(given.costs, given.maximize)
        times.append(time.perf_counter() - start)
    return min(times), plan


def compare(solve: Callable[..., Plan], seed: int, number: int) -> Outcome:
    given = case(seed, number)
    try:
        seconds, plan = timed(solve, given)
    except ValueError as error:
        raise SystemExit(f"case {number} ({given.description}): {error}") from None
    scipy_seconds, scipy_plan = timed(linear_sum_assignment, given)
    worse_by = excess(given.costs, plan, scipy_plan, given.maximize)
    return Outcome(scipy_seconds / seconds, number, seconds, scipy_seconds, worse_by, given.description)


def print_titles() -> None:
    print_header("Case", "Ours, ms", "scipy, ms", "Ratio", "Costs")


def print_outcome(outcome: Outcome) -> None:
    times = (f"{1e3 * seconds:.2f}" for seconds in (outcome.seconds, outcome.scipy_seconds))
    print_row(outcome.number, *times, f"{outcome.ratio:.2f}×", outcome.description)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=600, metavar="N", help="run cases 0 to N - 1")
    parser.add_argument("--case", type=int, nargs="+", metavar="K", help="run only these")
    parser.add_argument(
        "--largest", type=int, default=LARGEST, metavar="N", help="skip cases with a larger n"
    )
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--worst", type=int, default=10, metavar="N", help="how many ratios to list")
    parser.add_argument("--verbose", action="store_true", help="print each case as it ends")
    options = parser.parse_args()
    numbers = options.case or [k for k in range(options.cases) if size_of(options.seed, k) <= options.largest]
    if not numbers:
        parser.error("no case is left to run")
    keep_to_one_core()
    solve, outcomes = package().linear_sum_assignment, []
    if options.verbose:
        print_titles()
    for number in numbers:
        outcomes.append(compare(solve, options.seed, number))
        if options.verbose:
            print_outcome(outcomes[-1])
    ratios = [outcome.ratio for outcome in outcomes]
    mean = statistics.geometric_mean(ratios)
    print(
        f"\n{len(ratios)} cases. Geometric mean of scipy's time over ours: {mean:.2f}×."
        f"\nscipy is faster on {sum(ratio < 1 for ratio in ratios)},"
        f" and more than 1.2 times as fast on {sum(ratio < 1 / 1.2 for ratio in ratios)}."
    )
    print_titles()
    for outcome in sorted(outcomes)[: options.worst]:
        print_outcome(outcome)
    wrong = [f"case {one.number} is worse than scipy's by {one.excess:.3g}" for one in outcomes if one.excess]
    if wrong:
        sys.exit("\n".join(wrong))


if __name__ == "__main__":
    main()
