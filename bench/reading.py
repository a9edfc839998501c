"""Reading a synthetic matrix from CSV, against pandas.read_csv, and at ten times the cells."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from harness import allotter, environment, print_header, print_row

PANDAS = """
import sys, time, pandas
begin = time.perf_counter()
pandas.read_csv(sys.argv[1], index_col=0)
print(time.perf_counter() - begin)
"""
REPEATS = 3


def write(path: Path, size: int, form: str) -> None:
    random = np.random.default_rng(size)
    with path.open("w") as file:
        print("agent", *(f"t{task}" for task in range(size)), sep=",", file=file)
        for agent in range(size):
            print(f"a{agent}" + f",{form}" * size % tuple(random.uniform(1, 1000, size).tolist()), file=file)


def pandas_seconds(path: Path) -> float:
    return float(subprocess.check_output([environment("pandas"), "-c", PANDAS, path]))


def main() -> None:
    print_header("Cells", "n", "Seconds", "pandas", "Ratio", "Peak, MB")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "costs.csv"
        for name, form, size in (
            ("Whole numbers", "%d", 2000),
            ("17 digits", "%.17g", 2000),
            ("Two decimals", "%.2f", 2000),
            ("Two decimals", "%.2f", 6325),
        ):
            write(path, size, form)
            runs = [allotter("match", path, "--threads", 1) for _ in range(REPEATS)]
            ours = min(run["seconds"]["read"] for run in runs)
            peer = min(pandas_seconds(path) for _ in range(REPEATS))
            peak = runs[0]["peak_bytes"] / 1e6
            print_row(name, size, f"{ours:.2f}", f"{peer:.2f}", f"{peer / ours:.1f}×", f"{peak:.0f}")


if __name__ == "__main__":
    main()
