"""Whether a run under a work limit always gives the same plan and bound, with the machine overloaded."""

import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import ROOT, allotter, generate, print_header, print_row

RUNS = 200


def commands(folder: Path) -> dict[str, tuple[object, ...]]:
    """Small synthetic cases, with limits that leave time for HiGHS where a method uses it."""
    costs = generate(folder / "costs.csv", "match", "--agents", 300, "--tasks", 300)
    chances = generate(folder / "chances.csv", "cover", "--agents", 14, "--tasks", 5, "--scenarios", 12)
    sites = generate(folder / "sites.csv", "patrol", "--sites", 12)
    jobs = generate(folder / "jobs.json", "schedule", "--jobs", 20, "--periods", 12, "--scenarios", 8)
    teams = ROOT / "tests/cases/proofs/teams-repeat.csv"
    patrol = ("patrol", sites, "--agents", 2, "--horizon", 20)
    return {
        "match": ("match", costs, "--work-limit", 800),
        "teams": ("teams", teams, "--size", 5, "--seed", 23, "--work-limit", 20_000),
        "cover": ("cover", chances, "--cvar", 0.2, "--work-limit", 60_000),
        "patrol": (*patrol, "--work-limit", 30_000),
        "patrol, mip": (*patrol, "--method", "mip", "--work-limit", 30_000),
        "schedule": ("schedule", jobs, "--work-limit", 100_000),
    }


def outcome(command: tuple[object, ...]) -> str:
    result = allotter(*command, "--threads", 2)
    return repr((result["status"], result["plan"], result["bound"]))


def main() -> None:
    print_header("Problem", "Runs", "Different results")
    most = 0
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(4 * (os.cpu_count() or 1)) as pool:
        for title, command in commands(Path(name)).items():
            different = len(set(pool.map(outcome, [command] * RUNS)))
            most = max(most, different)
            print_row(title, RUNS, different)
    sys.exit(most > 1)


if __name__ == "__main__":
    main()
