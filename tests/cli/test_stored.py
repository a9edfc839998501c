"""Problems, plans and results of format 1, which every later version must read. Never write them anew."""

import json
from pathlib import Path

import pytest

STORED = Path(__file__).resolve().parents[1] / "stored"
COMMANDS = json.loads((STORED / "commands.json").read_text())
PLANS = sorted(STORED.glob("*/plan.*"))


def command(problem):
    return [
        problem.split("-")[0],
        *(
            STORED / problem / word if (STORED / problem / word).exists() else word
            for word in COMMANDS[problem]
        ),
    ]


def stored_result(problem):
    return json.loads((STORED / problem / "plan.json").read_text())


def fields(value, path=""):
    """The path of every member, however deep."""
    if isinstance(value, list):
        return set().union(*(fields(item, path) for item in value))
    members = value.items() if isinstance(value, dict) else ()
    return {path}.union(*(fields(member, f"{path}.{key}") for key, member in members))


@pytest.mark.parametrize("plan", PLANS, ids=lambda plan: plan.parent.name + plan.suffix)
def test_a_stored_plan_opens_whole(allotter, plan):
    stored = stored_result(plan.parent.name)
    for flag in ("--check", "--pin", "--start"):
        result = allotter.json(*command(plan.parent.name), flag, plan)
        assert result["objective"] == pytest.approx(stored["objective"], rel=1e-9)
        assert flag == "--start" or result["plan"] == stored["plan"]


@pytest.mark.parametrize("problem", COMMANDS)
def test_a_result_keeps_its_fields(allotter, problem):
    stored, result = stored_result(problem), allotter.json(*command(problem))
    assert fields(stored) <= fields(result)
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(stored["objective"]))
