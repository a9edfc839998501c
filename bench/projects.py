"""`schedule --soonest` beside OR-Tools' CP-SAT, on PSPLIB's projects or on larger synthetic ones."""

import argparse
import json
import math
import random
import statistics
import subprocess
import tempfile
from pathlib import Path

from harness import Result, allotter, data_folder, environment, print_header, print_row, read_table


def synthetic_project(path: Path, jobs: int, seed: int) -> Path:
    """In PSPLIB's format and with its ranges: four resources, and durations and requests up to 10."""
    draw = random.Random(seed)
    lines = ["PRECEDENCE RELATIONS:"]
    for job in range(1, jobs + 1):
        later = range(job + 1, min(job + jobs // 3, jobs) + 1)
        after = draw.sample(later, min(draw.randint(1, 2), len(later)))
        lines.append(" ".join(map(str, [job, 1, len(after), *after])))
    lines.append("REQUESTS/DURATIONS:")
    for job in range(1, jobs + 1):
        requests = [draw.randint(1, 10) * (draw.random() < 0.6) for _ in range(4)]
        lines.append(" ".join(map(str, [job, 1, draw.randint(1, 10), *requests])))
    lines += ["RESOURCEAVAILABILITIES:", " ".join(str(draw.randint(18, 30)) for _ in range(4))]
    path.write_text("\n".join(lines) + "\n")
    return path


def race(files: list[Path], limit: float) -> dict[str, list[Result]]:
    peer = [str(environment("ortools")), str(Path(__file__).with_name("projects_peer.py")), str(limit)]
    ours = [allotter("schedule", file, "--soonest", "-t", limit) for file in files]
    theirs = [json.loads(subprocess.check_output([*peer, file])) for file in files]
    return {"Allotter": [one | {"seconds": sum(one["seconds"].values())} for one in ours], "CP-SAT": theirs}


def public(limit: float) -> None:
    folder = data_folder("schedule") / "psplib"
    known = {folder / row["file"]: int(row["least_makespan"]) for row in read_table(folder / "reference.csv")}
    print_header("Solver", "At the optimum", "Proved", "False bounds", "Seconds in all", "Median", "Longest")
    raced = race(list(known), limit)
    for name, results in raced.items():
        pairs = list(zip(results, known.values(), strict=True))
        seconds = [result["seconds"] for result in results]
        print_row(
            name,
            sum(result["objective"] == best for result, best in pairs),
            sum(result["objective"] == result["bound"] for result in results),
            sum(result["bound"] > best for result, best in pairs),
            *(f"{summed(seconds):.3f}" for summed in (sum, statistics.median, max)),
        )
    ratios = [theirs["seconds"] / ours["seconds"] for ours, theirs in zip(*raced.values(), strict=True)]
    mean = math.exp(statistics.mean(map(math.log, ratios)))
    print(f"\nCP-SAT's time over ours: geometric mean {mean:.1f}, least {min(ratios):.2f}")


def large(limit: float) -> None:
    print_header("Jobs", "Allotter: end", "Bound", "CP-SAT: end", "Bound")
    with tempfile.TemporaryDirectory() as folder:
        for jobs in (60, 120, 300):
            raced = race([synthetic_project(Path(folder) / "project.sm", jobs, jobs)], limit)
            print_row(jobs, *(result[key] for [result] in raced.values() for key in ("objective", "bound")))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["public", "large"])
    parser.add_argument("--limit", type=float, default=10)
    options = parser.parse_args()
    {"public": public, "large": large}[options.table](options.limit)
