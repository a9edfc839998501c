"""What the benchmarks share: running Allotter, and Python environments for its peers."""

import csv
import functools
import importlib
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from types import ModuleType
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / "build/release/allotter"

Result = dict[str, Any]


def allotter(*arguments: object) -> Result:
    """The JSON result, with the process's peak memory added as "peak_bytes"."""
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen([PROGRAM, *map(str, arguments), "--json", "-q"], stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode > 1 or process.returncode < 0:
            raise SystemExit(f"allotter failed with status {process.returncode}")
        output.seek(0)
        result: Result = json.load(output)
    result["peak_bytes"] = usage.ru_maxrss * 1024
    return result


@functools.cache
def package() -> ModuleType:
    """Allotter's Python package: one on PYTHONPATH or installed, or else the one that `make test` builds."""
    sys.path.append(str(PROGRAM.parent / "python"))
    try:
        return importlib.import_module("allotter")
    except ModuleNotFoundError:
        raise SystemExit("the Python package is not built; run `make test` first") from None


def keep_to_one_core() -> None:
    """Child processes too. The drop-ins have no argument for threads, and take every core they may use."""
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def generate(path: Path, *arguments: object) -> Path:
    subprocess.run([PROGRAM, "generate", *map(str, arguments), "-o", path], check=True)
    return path


def environment(*packages: str) -> Path:
    """The interpreter of an environment that holds these packages, made on first use."""
    folder = ROOT / "build/peers" / "+".join(packages)
    if not (folder / "ready").exists():
        print(f"Installing {', '.join(packages)} into {folder.relative_to(ROOT)}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        pip = [str(folder / "bin/pip"), "install", "-q", "--disable-pip-version-check"]
        subprocess.run([*pip, *packages], check=True)
        (folder / "ready").touch()
    return folder / "bin/python"


def built(target: str) -> Path:
    """One of the benchmarks' own C++ programs."""
    subprocess.run(
        ["cmake", "--build", PROGRAM.parent, "--target", target], check=True, stdout=subprocess.DEVNULL
    )
    return PROGRAM.parent / "bench" / target


def data_folder(problem: str) -> Path:
    if not os.environ.get("ALLOTTER_DATA"):
        raise SystemExit("set ALLOTTER_DATA to the folder of public instances; see docs/benchmarks.md")
    return Path(os.environ["ALLOTTER_DATA"]) / problem


def read_table(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print("|" + "---|" * len(titles))
