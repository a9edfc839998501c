"""What the benchmarks share: running Allotter, and Python environments for its peers."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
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


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print("|" + "---|" * len(titles))
