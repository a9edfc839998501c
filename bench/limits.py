"""How long each command runs past its time limit, on large synthetic inputs. Exits with 1 if one is late."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from harness import PROGRAM, generate, print_header, print_row

Case = tuple[str, float, tuple[object, ...]]


def counts(path: Path, agents: int, copies: int) -> Path:
    path.write_text("agent,count\n" + "".join(f"A{k + 1},{copies}\n" for k in range(agents)))
    return path


def array(path: Path, values: np.ndarray) -> Path:
    np.save(path, values)
    return path


def match_cases(folder: Path) -> Iterator[Case]:
    random = np.random.default_rng(1)
    products = array(folder / "products.npy", np.outer(*[np.arange(1.0, 8001)] * 2))
    yield "match, 8,000², products", 1, ("match", products)
    yield "the same, bottleneck", 1, ("match", products, "--bottleneck")
    cents = array(folder / "cents.npy", np.round(50 * (random.random((6000, 1)) + random.random(6000)), 2))
    yield "match, 6,000², cents", 1, ("match", cents)
    line = array(folder / "line.npy", np.abs(random.random((2000, 1)) - random.random(2000) - 0.3))
    yield "match, 2,000², --best 50", 1, ("match", line, "--best", 50)
    clouds = [array(folder / f"cloud{k}.npy", random.random((100_000, 2))) for k in range(2)]
    yield "match, 100,000 points", 2, ("match", *clouds)


def cover_cases(folder: Path) -> Iterator[Case]:
    size = ("cover", "--agents", 1000, "--tasks", 200)
    known, ranges = generate(folder / "known.csv", *size), generate(folder / "ranges.csv", *size, "--ranges")
    scenarios = generate(
        folder / "scenarios.csv", "cover", "--agents", 200, "--tasks", 50, "--scenarios", 200
    )
    many, most = counts(folder / "many.csv", 1000, 5), counts(folder / "most.csv", 1000, 1000)
    tail = ("--correlation", 0.5, "--cvar", 0.1)
    yield "cover, 1,000 × 200 ranges, correlated", 1, ("cover", ranges, "--correlation", 0.5)
    yield "the same, CVaR", 1, ("cover", ranges, *tail)
    yield "the same, 500 samples", 1, ("cover", ranges, *tail, "--samples", 500)
    yield (
        "the same, saa",
        1,
        ("cover", ranges, *tail, "--method", "saa", "--samples", 2000, "--evaluation", 10**6),
    )
    yield "the same, 5,000 copies", 2, ("cover", ranges, *tail, "--agents", many)
    yield "cover, 200 scenarios, CVaR", 2, ("cover", scenarios, "--cvar", 0.1)
    for method in ("auto", "greedy", "hybrid-ce"):
        yield f"cover, a million copies, {method}", 2, ("cover", known, "--agents", most, "--method", method)
    yield "the same, correlated ranges", 2, ("cover", ranges, "--correlation", 0.5, "--agents", most)


def other_cases(folder: Path) -> Iterator[Case]:
    groups = folder / "groups.csv"
    teams = generate(folder / "teams.csv", "teams", "--tasks", 1000, "--groups", 5, "--groups-file", groups)
    yield "teams, 1,000 × 5", 1, ("teams", teams, "--agents", groups)
    sites = generate(folder / "sites.csv", "patrol", "--sites", 2000, "--side", 100)
    for method in ("auto", "greedy"):
        yield (
            f"patrol, 2,000 sites, {method}",
            1,
            ("patrol", sites, "--agents", 10, "--horizon", 2000, "--method", method),
        )
    square = "--sites", 1000, "--side", 60, "--low", 0.001, "--high", 0.01
    sparse = generate(folder / "sparse.csv", "patrol", *square)
    yield "patrol, 1,000 sites × 3,000 steps", 6, ("patrol", sparse, "--agents", 20, "--horizon", 3000)
    jobs = generate(folder / "jobs.json", "schedule", "--jobs", 300, "--periods", 100, "--scenarios", 100)
    for method in ("auto", "mip", "hmpha"):
        yield f"schedule, 300 jobs, {method}", 3, ("schedule", jobs, "--method", method)
    few = generate(folder / "few.json", "schedule", "--jobs", 14, "--periods", 4, "--scenarios", 100_000)
    yield "schedule, 100,000 scenarios", 3, ("schedule", few)


def main() -> None:
    print_header("Case", "Limit, s", "Over by, s", "")
    is_late = False
    with tempfile.TemporaryDirectory() as name:
        groups = {"match": match_cases, "cover": cover_cases, "other": other_cases}
        for group in sys.argv[1:] or groups:
            for title, limit, arguments in groups[group](Path(name)):
                command = [str(PROGRAM), *map(str, arguments), "-t", str(limit), "--json", "-q"]
                begin = time.perf_counter()
                done = subprocess.run(command, stdout=subprocess.DEVNULL, check=False)
                over = time.perf_counter() - begin - limit
                fault = (
                    "failed"
                    if done.returncode not in (0, 1)
                    else "late"
                    if over > max(0.02 * limit, 0.2)
                    else ""
                )
                is_late |= bool(fault)
                print_row(title, limit, f"{over:.2f}" if over > 0 else "", fault)
    sys.exit(is_late)


if __name__ == "__main__":
    main()
