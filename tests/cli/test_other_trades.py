"""Made-up sheets of many trades, model-written without sight of the readers. None may be misread."""

import json
import re
from pathlib import Path

import pytest

TRADES = Path(__file__).parents[1] / "cases/trades"


@pytest.mark.parametrize(
    "case", json.loads((TRADES / "expected.json").read_text()), ids=lambda case: case["arguments"][1]
)
def test_a_sheet_is_read_as_its_author_meant_or_is_refused(allotter, case):
    problem, file, *options = case["arguments"]
    process = allotter.start(problem, TRADES / file, *options, "--json")
    out, err = (stream.decode() for stream in process.communicate())
    if process.returncode == 2:
        assert case.get("may_be_refused"), err
        assert file in err.splitlines()[-1]
        return
    assert json.loads(out)["objective"] == pytest.approx(case["objective"])
    agents, tasks = map(int, re.search(r"(\d+) agents × (\d+) tasks", err).groups())
    assert (agents, tasks) == (case["agents"], case["tasks"])
