"""Finds the fastest peer on a matrix. Each runs in a process of its own, and is stopped once it has lost."""

import json
import signal
import subprocess
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from harness import ROOT, Result, environment

LAPX = ("lapjvs", "lapjvh", "lapjvr", "lapjv", "lapjvx", "lapjvc")
# POT is seldom far behind, so it sets a short limit for the others.
PEERS = ("POT", "lapcpp", "laprust", "scipy", *(f"lapx.{function}" for function in LAPX), "lapjv", "lap")


class Entry(NamedTuple):
    """A peer that was stopped has its limit as `seconds`, and no columns."""

    name: str
    seconds: float
    columns: list[int] | None


def run_peer(name: str, matrix: Path, cap: float) -> Result | None:
    """None if the peer passed the cap."""
    package = "scipy" if name == "bisection" else name.partition(".")[0]
    command = [environment(package), ROOT / "bench/match_peer.py", name, matrix, cap]
    done = subprocess.run(list(map(str, command)), stdout=subprocess.PIPE)
    if done.returncode == -signal.SIGALRM:
        return None
    done.check_returncode()
    result: Result = json.loads(done.stdout)
    return result


def race(names: Iterable[str], matrix: Path, is_square: bool, cap: float, patience: float) -> list[Entry]:
    if not is_square:
        # lapjv takes only squares, and several others pad to one, which scipy's time cuts short.
        names = sorted((name for name in names if name != "lapjv"), key=lambda name: name != "scipy")
    entries, limit = [], cap
    for name in names:
        peer = run_peer(name, matrix, limit)
        entries.append(Entry(name, peer["seconds"], peer["columns"]) if peer else Entry(name, limit, None))
        # The limit is on the first call, which the tenth of a second lets warm up.
        limit = min(limit, patience * entries[-1].seconds + 0.1)
    return entries
