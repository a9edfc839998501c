import allotter
import numpy as np
import pandas as pd
import pytest

COSTS = pd.DataFrame([[1, 1, 1, 1], [5, 6, 7, 8]], index=["Ana", "Bo"], columns=["a", "b", "c", "d"])


def test_minimums_and_balance():
    limits = pd.DataFrame({"capacity": [4, 4], "min": [0, 1]}, index=COSTS.index)
    assert allotter.match(COSTS, agents=limits).objective == 3 + 5
    even = allotter.match(COSTS, agents=4, balance=True)
    assert (even.objective, even.details["loads"]) == (2 + 5 + 6, {"Ana": 2, "Bo": 2})


def test_groups_of_an_arrays_tasks():
    tasks = {"task": [0, 1, 2, 3], "group": ["Mon", "Mon", "Tue", "Tue"]}
    assert allotter.match(COSTS.to_numpy(), agents=4, tasks=tasks, per_group=1).objective == 2 + 5 + 7
    assert allotter.match(COSTS.to_numpy(), tasks=tasks, groups={"Mon": 0}).objective == 1 + 7


def test_the_other_objectives():
    assert allotter.match(np.array([[0.1, 0.65], [0.68, 5]]), unmatched_cost=0.35).objective == pytest.approx(
        0.8
    )
    assert allotter.match(COSTS, lexicographic=True).objective == 5
    draws = {str(allotter.match(np.ones((4, 4)), lottery=True, seed=seed).plan) for seed in range(9)}
    assert len(draws) > 1


@pytest.mark.filterwarnings("ignore")
def test_choices_in_a_frame():
    form = pd.DataFrame({"Name": ["Ana", "Bo"], "1st choice": ["Bees", "Bees"], "2nd choice": ["Dams", None]})
    assert allotter.match(form, unranked=9).details["rank_counts"] == [1, 1]


@pytest.mark.filterwarnings("ignore")
def test_choices_by_person_keep_their_labels():
    plan = allotter.match({"Ana": [10, 20], "Bo": [10]}, format="choices").plan
    assert [(row["agent"], row["task"]) for row in plan] == [("Ana", 20), ("Bo", 10)]


@pytest.mark.parametrize("form", [list, np.array, pd.Series, lambda one: dict(zip("wxyz", one, strict=True))])
def test_ratings_in_any_form(form):
    assert allotter.teams(form([1, 4, 6, 8]), teams=2, maximize=True).objective == 9
