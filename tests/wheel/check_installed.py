"""An installed package. scripts/check-wheel runs this; the name keeps it out of the ordinary tests."""

import importlib.metadata
import itertools
import json
import re
import subprocess
import sys
from pathlib import Path

import allotter as package
import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
CASES = {
    "match": ("workshop.csv", {"maximize": True}),
    "teams": ("crews.csv", {"agents": EXAMPLES / "crews-trades.csv", "maximize": True}),
    "cover": ("search.csv", {"tasks": EXAMPLES / "search-sectors.csv"}),
    "patrol": ("harbour.csv", {"horizon": "30min", "step": "5min", "speed": "12/h", "period": "30d"}),
    "schedule": ("outages", {}),
}
SOLVES = {
    "allotter": f"""import allotter
assert allotter.schedule({str(EXAMPLES / "outages")!r}, method="mip").status == "optimal"
""",
    "scipy": """from scipy.optimize import milp
assert milp([-1], integrality=[1], bounds=(0, 2.5)).fun == -2""",
    "highspy": """import highspy
highs = highspy.Highs()
highs.maximize(1 * highs.addIntegral(0, 2.5))
assert highs.getObjectiveValue() == 2""",
    "ortools": """from ortools.sat.python import cp_model
model = cp_model.CpModel()
model.maximize(model.new_int_var(0, 2, "x"))
assert cp_model.CpSolver().solve(model) == cp_model.OPTIMAL""",
}


def runs(order):
    code = "\n".join(SOLVES[name] for name in [*order, *order])
    return subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


@pytest.mark.parametrize("problem", CASES)
def test_the_function_and_the_command_agree(problem):
    name, options = CASES[problem]
    result = getattr(package, problem)(EXAMPLES / name, **options)
    flags = [f"--{flag}" if value is True else f"--{flag}={value}" for flag, value in options.items()]
    printed = json.loads(subprocess.check_output(["allotter", problem, EXAMPLES / name, *flags, "--json"]))
    assert result.status == printed["status"] == "optimal"
    assert result.objective == pytest.approx(printed["objective"])


def test_it_is_typed_and_hides_its_highs():
    assert (Path(package.__file__).parent / "py.typed").exists()
    exported = subprocess.check_output(["nm", "-D", "--defined-only", package._native.__file__], text=True)
    assert "Highs" not in exported
    assert "libhighs" not in subprocess.check_output(["ldd", package._native.__file__], text=True)


def test_it_carries_the_licences_of_what_it_bundles():
    files = [str(path).lower() for path in importlib.metadata.files("allotter")]
    licences = " ".join(name for name in files if "/licenses/" in name)
    bundled = [re.search(r"/lib([a-z]+)", name)[1] for name in files if name.startswith("allotter.libs/lib")]
    for name in ["highs", "nanobind", "robin-map", "cli11", "fmt", "hwy", "rapidjson", *bundled]:
        assert {"crypto": "ssl"}.get(name, name) in licences


@pytest.mark.parametrize("order", list(itertools.permutations(SOLVES)), ids=" ".join)
def test_it_shares_a_process_with_other_solvers(order):
    assert runs(order)
