"""The scripts that cache or wait, run against stand-ins for the tools that they call."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).resolve().parents[1] / "scripts"


@pytest.fixture
def run(tmp_path):
    """Runs a script, with a stand-in for each of `tools`. Returns its status and the stand-ins' calls."""
    (tmp_path / "bin").mkdir()
    calls = tmp_path / "calls"

    def run_script(command, tools, folder=tmp_path):
        calls.write_text("")
        for name, body in tools.items():
            (tmp_path / "bin" / name).write_text(f"#!/bin/sh\nCALLS='{calls}'\n{body}\n")
            (tmp_path / "bin" / name).chmod(0o755)
        variables = {"PATH": f"{tmp_path / 'bin'}:{os.environ['PATH']}", "ALLOTTER_CACHE": tmp_path / "cache"}
        done = subprocess.run([SCRIPTS / command[0], *command[1:]], cwd=folder, env=variables, timeout=60)
        return done.returncode, calls.read_text().split()

    return run_script


def test_apt_is_tried_again_only_while_it_is_locked(run):
    tools = {"dpkg-query": "exit 1", "sudo": 'exec "$@"'}
    locked_once = (
        'echo $2 >>$CALLS; [ $(grep -c $2 $CALLS) = 2 ] || { echo "E: Could not get lock" >&2; exit 100; }'
    )
    calls = ["update", "update", "install", "install"]
    assert run(["install-packages", "fuzz"], tools | {"apt-get": locked_once}) == (0, calls)
    assert run(["install-packages", "fuzz"], tools | {"apt-get": "echo $2 >>$CALLS; exit 100"}) == (
        1,
        ["update"],
    )


@pytest.mark.skipif(not shutil.which("clang++-19"), reason="run scripts/install-packages lint")
def test_only_a_clean_verdict_on_the_same_text_is_reused(run, tmp_path):
    def tidy(clone, header="int f();  // NOLINT", checks="*", flags=(), status=0):
        folder = tmp_path / clone
        folder.mkdir(exist_ok=True)
        (folder / "unit.cpp").write_text('#include "a.hpp"\n')
        (folder / "a.hpp").write_text(header + "\n")
        (folder / ".clang-tidy").write_text(f"Checks: '{checks}'\n")
        (tmp_path / "status").write_text(str(status))
        tool = f"echo checked >>$CALLS; exit $(cat '{tmp_path}/status')"
        return run(["tidy", "unit.cpp", *flags], {"clang-tidy-19": tool}, folder)

    assert tidy("one", status=1) == tidy("one", status=1) == (1, ["checked"])
    assert tidy("one") == (0, ["checked"])
    assert tidy("two") == (0, [])
    assert tidy("two", header="int f();") == (0, ["checked"])
    assert tidy("two", checks="bugprone-*") == (0, ["checked"])
    assert tidy("two", flags=["-DNDEBUG"]) == (0, ["checked"])
