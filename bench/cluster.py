"""SAA on one rank against two, and what ranks send each other. All cases are synthetic."""

import json
import re
import subprocess
import tempfile
import time
from pathlib import Path

from harness import PROGRAM, generate, print_header, print_row


def run(name: str, ranks: int, *arguments: object) -> float:
    """Prints a row, and returns the wall seconds of mpirun."""
    command = ["mpirun", "--allow-run-as-root", "-n", ranks, PROGRAM, *arguments, "--threads", 1, "--json"]
    begin = time.perf_counter()
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True)
    wall = time.perf_counter() - begin
    result = json.loads(done.stdout)
    traffic = re.search(r"swapped (\d+) bytes in (\d+)", done.stderr)
    solving = f"{result['seconds']['solve']:.2f}"
    print_row(
        name,
        ranks,
        f"{wall:.2f}",
        solving,
        f"{result['objective']:.6f}",
        *(traffic.groups() if traffic else ("", "")),
    )
    return wall


def main() -> None:
    print_header("Case", "Ranks", "Wall, s", "Solving, s", "Objective", "Bytes", "Rounds")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        ranges = generate(folder / "ranges.csv", "cover", "--agents", 20, "--tasks", 10, "--ranges")
        # A time limit that binds would make both runs last equally long.
        saa = ["cover", ranges, "--method", "saa", "--replications", 200, "-t", 3600]
        one, two = (run("`saa`, M = 200", ranks, *saa) for ranks in (1, 2))
        grid = generate(folder / "grid.json", "schedule", "--jobs", 200, "--periods", 52, "--scenarios", 60)
        run("`schedule`, 200 jobs", 2, "schedule", grid, "-t", 5)
        travel = ["--travel", folder / "travel.csv"]
        sites = generate(folder / "sites.csv", "patrol", "--sites", 100, *travel)
        run("`patrol`, 5 × 200 steps", 2, "patrol", sites, *travel, "--agents", 5, "--horizon", 200, "-t", 5)
    print(f"\nTwo ranks run SAA {one / two:.2f}× as fast as one.")


if __name__ == "__main__":
    main()
