"""What Python owes to the one table of options, and to tables that stay in memory."""

import inspect
import json
import re

import allotter
import numpy as np
import pandas as pd
import pytest

PROBLEMS = [allotter.match, allotter.teams, allotter.cover, allotter.patrol, allotter.schedule]


@pytest.mark.parametrize("function", PROBLEMS)
def test_keywords_are_the_commands_options_and_all_are_documented(function):
    first, *own, _ = inspect.signature(function).parameters
    keywords = {*own, *allotter._options.Options.__annotations__}
    declared = allotter._native.options_of(function.__name__).keys()
    assert keywords - {"on_progress"} == declared - {"file", "json", "quiet"}
    assert set(re.findall(r"^    (\w+): \w", function.__doc__, re.M)) == {first, *keywords}


def test_a_result_outlives_changes_to_its_array():
    costs = np.array([[4.0, 1.5], [2.5, 8.0]])
    result = allotter.match(costs)
    costs[:] = 7777
    assert [row["value"] for row in json.loads(result.to_json())["plan"]] == [1.5, 2.5]
    assert '"heat":[4,1.5,2.5,8]' in result.to_html() and "1.5" in str(result)


def test_values_are_those_of_the_json():
    frame = pd.DataFrame([[2**62, 3], [0, 2**62 + 1]], index=["a", "b"], columns=["p", "q"])
    for costs in (frame, frame / 7, frame * 1.0, frame * 0.0):
        result = allotter.match(costs, maximize=True, best=2)
        stored = json.loads(result.to_json())
        assert repr([result.objective, result.plan, result.details]) == repr(
            [stored["objective"], stored["plan"], stored["details"]]
        )


def test_a_long_frame_of_numbers_keeps_its_values_and_labels():
    count = 5000
    values = np.random.default_rng(0).random(count)
    frame = pd.DataFrame({"agent": np.arange(count) + 0.5, "task": np.arange(count)[::-1], "value": values})
    assert allotter.match(frame).to_frame().equals(frame)
    frame.loc[4000, "value"] = np.nan
    assert allotter.match(frame).status == "infeasible"
    with pytest.raises(allotter.InputError, match="row 4000, column 'value': the value is NaN"):
        allotter.match({title: column.to_numpy() for title, column in frame.items()})


def test_errors_name_keywords():
    with pytest.raises(allotter.InputError, match="cannot be used with method='sda'"):
        allotter.match(np.eye(2), method="sda", why_not=(0, 1))
