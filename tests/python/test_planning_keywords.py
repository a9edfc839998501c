"""The keywords for forbidden pairs, projects and logs take Python's own values."""

import datetime

import allotter
import numpy as np
import pytest

VALUES = np.array([[0.9, 0.1], [0.1, 0.8]])


@pytest.mark.parametrize(
    ("solve", "objective"),
    [
        (lambda **more: allotter.match(VALUES, maximize=True, **more), 0.2),
        (lambda **more: allotter.teams(VALUES, size=1, maximize=True, **more), 0.1),
        (lambda **more: allotter.cover(VALUES, **more), 0.82),
        (lambda **more: allotter.cover(allotter.Ranges(VALUES - 0.05, VALUES + 0.05), **more), 0.82),
    ],
)
def test_a_forbidden_pair_is_left_out(solve, objective):
    assert solve().objective > objective + 0.1
    assert solve(forbid=[(0, 0)]).objective == pytest.approx(objective)


def test_a_project():
    jobs = {"job": ["a", "b", "c"], "duration": [4, 2, 1], "crew": [1, 1, 1], "after": [None, None, "a, b"]}
    result = allotter.schedule(
        jobs, limit={"crew": 1}, soonest=True, first=datetime.date(2027, 3, 1), step="working day"
    )
    assert (result.status, result.objective, result.plan[2]["end_date"]) == ("optimal", 7, "2027-03-09")


def test_a_log_with_streets_and_a_depot_by_its_place():
    log = {"time": [0, 10], "x": [99.0, 101.0], "y": [0.0, 1.0]}
    streets = {"type": "LineString", "coordinates": [[0, 0], [50, 120], [100, 0]]}
    result = allotter.patrol(log, roads=streets, depot=(0, 0), speed=100, horizon=3)
    assert [(row["site"], row["time"]) for row in result.plan] == [("100 0", 3)]
