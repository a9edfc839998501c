import copy
import dataclasses
import json
import pickle

import allotter
import numpy as np
import pandas as pd
import pytest

COSTS = np.array([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
LABELS = {
    "numbers": [30, 10, 20],
    "reals": [0.5, 1.0, 2.5],
    "dates": pd.date_range("2027-03-01", periods=3),
    "tuples": pd.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)]),
    "mixed": ["Ana", 7, 2.5],
}


@pytest.fixture(params=["array", "list", *LABELS])
def result(request):
    if request.param == "array":
        return allotter.match(COSTS)
    if request.param == "list":
        pairs = [{"agent": a + 5, "task": t + 9, "value": cost} for (a, t), cost in np.ndenumerate(COSTS)]
        return allotter.match(pairs)
    return allotter.match(
        pd.DataFrame(COSTS, index=LABELS[request.param], columns=LABELS[request.param][::-1])
    )


def test_prices_answer_to_the_plans_labels(result):
    for one in (result, pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        agents, tasks = one.details["agent_prices"], one.details["task_prices"].copy()
        for row in one.plan:
            assert row["agent"] in agents and row["task"] in tasks
            assert agents[row["agent"]] + tasks.get(row["task"]) == row["value"]
        assert 99 not in agents and agents.get(99, "none") == "none"
        with pytest.raises(KeyError, match="99"):
            agents[99]


def test_prices_keep_their_text_keys_and_no_others(result):
    as_text = json.loads(result.to_json())["details"]
    for side in ("agent_prices", "task_prices"):
        prices = result.details[side]
        assert isinstance(prices, dict) and prices == as_text[side]
        assert list(prices.items()) == list(as_text[side].items())
        assert all(prices[name] == prices.get(name) == price for name, price in as_text[side].items())
        assert json.dumps(prices, sort_keys=True) == json.dumps(as_text[side], sort_keys=True)
        assert dataclasses.asdict(result)["details"][side] == as_text[side]
        assert pd.Series(prices).equals(pd.Series(as_text[side]))
