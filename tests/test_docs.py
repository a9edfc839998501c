"""Runs the commands and snippets of the README and the manual, each page in a folder of its own."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
# The first is running now. scripts/check-wheel runs the others, which take too long for here.
RUN_ELSEWHERE = {"make test", "scripts/install-packages wheel", "pip install ."}


def blocks_of(page):
    return re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


def output_of(command, folder):
    variables = os.environ | {
        "PATH": f"{ROOT / 'build/release'}:{os.environ['PATH']}",
        "PYTHONPATH": str(ROOT / "build/release/python"),
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        "OMPI_MCA_rmaps_base_oversubscribe": "1",
    }
    done = subprocess.run(
        command,
        cwd=folder,
        env=variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=200,
    )
    assert done.returncode == 0, f"{command}\n{done.stdout}"
    return done.stdout


def run_commands(block, folder):
    for line in block.replace("\\\n", "").splitlines():
        if line not in RUN_ELSEWHERE and ("ALLOTTER_DATA" not in line or os.environ.get("ALLOTTER_DATA")):
            # On a busy machine, a short time limit could end before there is a plan.
            line = re.sub(r" -t (\d+)", r" --work-limit \g<1>000000", line)
            output_of(["bash", "-ec", line], ROOT if line.startswith("make ") else folder)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page)], ids=lambda page: page.name)
def test_the_page_runs(page, allotter):
    folder = allotter.folder
    for name in ("examples", "build"):
        (folder / name).symlink_to(ROOT / name)
    python = ""
    for language, block in blocks_of(page):
        if language == "sh":
            run_commands(block, folder)
        elif language == "console":
            command, _, shown = block.removeprefix("$ ").partition("\n")
            # Among equally good plans, only these options fix the choice.
            repeatable = f"{command} --threads 1 --work-limit 10000000"
            assert output_of(["bash", "-c", repeatable], folder) == shown
        elif language == "python":
            python += block
        elif language in ("cpp", "cmake"):
            assert any(block in file.read_text() for file in (ROOT / "examples/cpp").iterdir())
        elif language == "json":
            result = allotter.json("match", allotter.write("a.csv", ",Lathe\nAna,31\n"), "--maximize")
            assert json.loads(block) | {key: result[key] for key in ("seconds", "details")} == result
        else:
            assert language == "slurm"
    if python:
        output_of([sys.executable, "-W", "error", "-c", python], folder)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]
