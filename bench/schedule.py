"""Allotter's `schedule`: value against time, the phases of the paper's method, and reading."""

import argparse
import subprocess
import tempfile
import time
from pathlib import Path

from harness import Result, allotter, built, data_folder, generate, print_header, print_row, read_table


def shown(result: Result, reference: float | None) -> str:
    if result["objective"] is None:
        return "no plan"
    text = f"{result['objective']:.9g}"
    if reference:
        text += f" ({100 * (result['objective'] / reference - 1):+.4f}%)"
    return text + (f", proved in {result['seconds']['solve']:.1f} s" if result["status"] == "optimal" else "")


def value_against_time(cases: dict[Path, float | None], options: argparse.Namespace) -> None:
    print_header(
        "Case", "Best known", *(f"{limit:g} s" for limit in options.times), "Bound", "Overrun, s", "Peak, MB"
    )
    for path, reference in cases.items():
        cells, overrun = [], 0.0
        for limit in options.times:
            begin = time.monotonic()
            plan = (
                ["-o", options.plans / f"{path.stem}-{limit:g}-{options.seed}.txt"] if options.plans else []
            )
            result = allotter("schedule", path, "-t", limit, "-s", options.seed, *plan)
            overrun = max(overrun, time.monotonic() - begin - limit)
            cells.append(shown(result, reference))
        bound = "none" if result["bound"] is None else f"{result['bound']:.9g}"
        print_row(
            path.stem, reference or "", *cells, bound, f"{overrun:.2f}", f"{result['peak_bytes'] / 1e6:.0f}"
        )


def phases(paper: dict[Path, float | None], options: argparse.Namespace) -> None:
    """As the paper's Tables 8 and 12: each phase's time and value, and what it gained."""
    titles = [f"{phase}: {what}" for phase in ("Linear", "Perturbed", "Annealed") for what in ("s", "value")]
    print_header("Case", *titles, "Time over linear", "Gain over linear", "Over the paper's value")
    for path, reference in paper.items():
        result = allotter("schedule", path, "--method", "hmpha", "-t", max(options.times), "-s", options.seed)
        ends = result["details"].get("phases")
        if not ends:
            print_row(path.stem, "no plan")
            continue
        first, later = ends[0], ends[1:]
        print_row(
            path.stem,
            *(cell for end in ends for cell in (f"{end['seconds']:.1f}", f"{end['objective']:.2f}")),
            ", ".join(f"{end['seconds'] / first['seconds']:.1f}×" for end in later),
            ", ".join(f"{100 * (1 - end['objective'] / first['objective']):.3f}%" for end in later),
            f"{100 * (result['objective'] / reference - 1):+.3f}%" if reference else "",
        )


def reading(cases: dict[Path, float | None], _: argparse.Namespace) -> None:
    print_header("Case", "MB", "Allotter, s", "Bare SAX pass, s", "Ratio")
    for path in cases:
        bare = float(subprocess.check_output([built("sax_pass"), path]))
        ours = allotter("schedule", path, "--work-limit", 0)["seconds"]["read"]
        print_row(
            path.stem, f"{path.stat().st_size / 1e6:.0f}", f"{ours:.2f}", f"{bare:.2f}", f"{ours / bare:.2f}"
        )


def correlated(options: argparse.Namespace) -> None:
    """Synthetic cases of the challenge's large sizes, whose risks move together."""
    print_header("Like", "Risk", "Bound", "Gap", "Peak, MB")
    with tempfile.TemporaryDirectory() as folder:
        for name in ("B_01", "B_10", "C_03", "C_11", "C_15"):
            path = generate(Path(folder) / "case.json", "schedule", "--like", name, "-s", options.seed)
            result = allotter("schedule", path, "-t", max(options.times))
            gap = "none" if result["gap"] is None else f"{100 * result['gap']:.2f}%"
            print_row(name, shown(result, None), result["bound"], gap, f"{result['peak_bytes'] / 1e6:.0f}")


def main() -> None:
    tables = {"value": value_against_time, "phases": phases, "reading": reading}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=[*tables, "correlated"])
    parser.add_argument("files", nargs="*", type=Path, help="by default, RTE's instances in ALLOTTER_DATA")
    parser.add_argument("--times", type=float, nargs="+", default=[1, 5, 30])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--plans", type=Path, help="a folder to save the plans in")
    options = parser.parse_args()
    if options.table == "correlated":
        correlated(options)
        return
    folder = data_folder("schedule")
    column = "paper_hmpha" if options.table == "phases" else "best_known"
    known = {row["file"]: float(row[column]) for row in read_table(folder / "reference.csv")}
    files = options.files or [folder / name for name in known]
    if options.table == "value":
        known |= {f"{row['shape']}.json": float(row[column]) for row in read_table(folder / "synthetic.csv")}
    tables[options.table]({path: known.get(path.name) for path in files}, options)


if __name__ == "__main__":
    main()
