"""An empty array is an empty problem, as a tracker meets in a frame with no detections."""

import json
import pickle
import re

import allotter
import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array

SHAPES = [(0, 0), (3, 0), (0, 3)]


def assert_empty(result, status="optimal"):
    assert (result.status, result.plan) == (status, [])
    assert result.objective == (0 if status == "optimal" else None)
    assert json.loads(result.to_json())["plan"] == []
    assert result.to_frame().empty
    assert re.search(f'<header class="({status}|doubtful)">', result.to_html())
    assert "<iframe" in result._repr_html_()
    assert status in repr(result)
    assert str(pickle.loads(pickle.dumps(result))) == str(result) != ""


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "form", [np.asarray, np.int64, csr_array, pd.DataFrame], ids=lambda form: form.__name__
)
def test_no_agents_or_no_tasks(shape, form):
    table = form(np.zeros(shape))
    assert_empty(allotter.match(table))
    assert_empty(allotter.match(table, bottleneck=True))
    assert_empty(allotter.teams(table, size=1), "infeasible" if shape[1] else "optimal")
    assert_empty(allotter.cover(table))
    assert_empty(allotter.cover(allotter.Ranges(table, table), correlation=0.5))
    assert_empty(allotter.cover(allotter.Scenarios([table, table]), cvar=0.5))


@pytest.mark.parametrize(("agents", "tasks"), SHAPES)
def test_no_points(agents, tasks):
    result = allotter.match(np.zeros((agents, 2)), np.zeros((tasks, 2)))
    assert_empty(result)
    assert result.details["unmatched_agents"] == list(range(agents))
    assert result.details["unmatched_tasks"] == list(range(tasks))


@pytest.mark.parametrize("shape", SHAPES)
def test_the_drop_ins_assign_nothing(shape):
    rows, columns = allotter.linear_sum_assignment(np.zeros(shape))
    assert len(rows) == len(columns) == 0


def test_no_jobs():
    parts = {part: {} for part in ("Resources", "Seasons", "Interventions", "Exclusions")}
    assert_empty(allotter.schedule(parts | {"T": 1, "Scenarios_number": [1], "Quantile": 0.5, "Alpha": 0.5}))


def test_a_patrol_with_no_sites_has_nowhere_to_start():
    with pytest.raises(allotter.InputError, match="^sites: "):
        allotter.patrol([], travel=np.zeros((0, 0)), horizon=3)
