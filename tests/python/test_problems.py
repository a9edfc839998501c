import datetime
import json
import os
import pickle
import signal
import subprocess
import sys
import threading
import tracemalloc

import allotter as package
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from examples import COMMANDS, EXAMPLES, clean

COSTS = np.array([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
REPEATING = {"work_limit": 5_000_000, "threads": 1}
SHIFT = {
    "agents": 2,
    "horizon": "30min",
    "step": datetime.timedelta(minutes=5),
    "speed": "12/h",
    "period": "30d",
}


def pairs(result):
    return [(row["agent"], row["task"]) for row in result.plan]


def solve_example(problem, load):
    if problem == "match":
        return package.match(load("workshop.csv"), maximize=True)
    if problem == "teams":
        return package.teams(load("crews.csv"), agents=load("crews-trades.csv"), maximize=True)
    if problem == "cover":
        return package.cover(load("search.csv"), tasks=load("search-sectors.csv"))
    if problem == "patrol":
        return package.patrol(load("harbour.csv"), **SHIFT, **REPEATING)
    return package.schedule(load("outages"), **REPEATING)


def frames(name, **options):
    if (EXAMPLES / name).is_dir():
        return {path.stem: pd.read_csv(path, **options) for path in (EXAMPLES / name).iterdir()}
    return pd.read_csv(EXAMPLES / name, **options)


def long_patrol(**options):
    random = np.random.default_rng(0)
    rates, travel = random.uniform(0.01, 0.2, 60), random.integers(1, 9, (60, 60))
    np.fill_diagonal(travel, 1)
    return package.patrol(rates, travel=travel, agents=4, horizon=200, time_limit=100, **options)


@pytest.mark.parametrize("load", [EXAMPLES.joinpath, frames, lambda name: frames(name, index_col=0)])
@pytest.mark.parametrize("problem", COMMANDS)
def test_paths_and_frames_give_the_commands_result(allotter, problem, load):
    expected = allotter.json(*clean(problem))
    result = solve_example(problem, load)
    assert (result.status, result.objective, result.plan) == (
        expected["status"],
        expected["objective"],
        expected["plan"],
    )
    assert json.loads(result.to_json()).keys() == expected.keys()
    assert result.to_frame().to_dict("records") == result.plan
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result and copy.to_html() == result.to_html() and str(copy) == str(result)
    assert "&lt;script" in copy._repr_html_()


@pytest.mark.parametrize(
    "costs",
    [
        *(
            COSTS,
            COSTS.tolist(),
            COSTS.astype(np.float32),
            np.asfortranarray(COSTS, float),
            COSTS.astype(np.uint8),
        ),
        *(COSTS[::-1].copy()[::-1], np.repeat(COSTS, 2, axis=1)[:, ::2], pd.DataFrame(COSTS)),
        *(scipy.sparse.csr_matrix(COSTS), scipy.sparse.coo_array(COSTS.astype(np.float32))),
        [{"agent": a, "task": t, "value": COSTS[a, t]} for a in range(3) for t in range(3)],
    ],
)
def test_positions_count_from_zero(costs):
    result = package.match(costs)
    assert (result.objective, pairs(result)) == (5, [(0, 1), (1, 0), (2, 2)])


def test_a_matrix_is_not_copied():
    costs = np.random.default_rng(0).random((1500, 1500))
    tracemalloc.start()
    package.match(costs.T)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < costs.nbytes / 3


def test_labels_come_back_as_they_were_given():
    days = pd.date_range("2027-01-01", periods=3)
    frame = pd.DataFrame(COSTS, index=[10, ("a", 1), "'=Total"], columns=days)
    result = package.match(frame, pin={"'=Total": days[0]}, why_not=(10, days[2]))
    assert pairs(result) == [(10, days[2]), (("a", 1), days[1]), ("'=Total", days[0])]
    assert result.details["why_not"]["loss"] == 0
    assert package.match(frame.iloc[:, :2]).details["unmatched_agents"] == ["'=Total"]
    assert package.match(frame.iloc[:, :1]).details["unmatched_agents"] == [10, "'=Total"]


def test_missing_masked_and_unlisted_cells_are_forbidden():
    big = 2**60 + COSTS
    hidden = np.eye(3, k=1, dtype=bool)
    for costs in (np.ma.array(big, mask=hidden), pd.DataFrame(big).astype("Int64").mask(hidden)):
        assert package.match(costs).objective == 3 * 2**60 + 6
    assert package.match(pd.DataFrame(COSTS).mask(hidden)).objective == 6
    zero_is_listed = scipy.sparse.csr_matrix(([0, 7, 1], ([0, 1, 1], [0, 1, 0])))
    assert package.match(zero_is_listed).objective == 7
    assert package.match(scipy.sparse.csr_matrix((2, 2))).status == "infeasible"


@pytest.mark.parametrize(
    "capacity", [[0, 3, 1], {0: 0, 1: 3}, pd.Series([0, 3, 1]), {"agent": [0, 1], "capacity": [0, 3]}]
)
def test_side_tables_take_many_forms(capacity):
    assert pairs(package.match(COSTS, agents=capacity)) == [(1, 0), (1, 1), (2, 2)]


def test_plans_take_many_forms(tmp_path):
    result = package.match(COSTS, maximize=True, output=tmp_path / "plan.xlsx", report=tmp_path / "plan.html")
    for plan in (
        result,
        result.plan,
        result.to_frame(),
        pairs(result),
        dict(pairs(result)),
        tmp_path / "plan.xlsx",
    ):
        checked = package.match(COSTS, check=plan)
        assert checked.details["valid"] and checked.objective == 11
    assert (tmp_path / "plan.html").read_text() == result.to_html()
    planned = solve_example("schedule", frames)
    for plan in (planned.to_frame(), {row["job"]: row["start_date"] for row in planned.plan}):
        assert package.schedule(frames("outages"), check=plan).objective == planned.objective


def test_points():
    left, right = np.array([[0, 0], [9, 9]]), np.array([[9, 8], [3, 4]])
    assert pairs(package.match(left, right)) == [(0, 1), (1, 0)]
    named = pd.DataFrame(left, columns=["x", "y"], index=[70, 80])
    result = package.match(named, {"shop": ["p", "q"], "x": [9, 3], "y": [8, 4]})
    assert (result.objective, pairs(result)) == (6, [(70, "q"), (80, "p")])


def test_uncertain_chances():
    low, high = np.array([[0.1, 0.6], [0.5, 0.1]]), np.array([[0.3, 0.8], [0.7, 0.3]])
    assert package.cover(package.Ranges(low, high), tasks=[1, 2]).objective == pytest.approx(2.0)
    assert package.cover(package.Scenarios(np.stack([low, high]), [3, 1])).objective == pytest.approx(1.2)


def test_a_schedule_in_the_shape_of_rte():
    path = EXAMPLES / "substation.json"
    assert package.schedule(json.loads(path.read_text())).objective == package.schedule(path).objective


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: package.match([[1, np.nan], [2, 3]]), package.InputError, "NaN"),
        (lambda: package.match([1, 2]), ValueError, "two dimensions"),
        (lambda: package.match([["a"]]), TypeError, "real numbers"),
        (lambda: package.match("missing.csv"), FileNotFoundError, "missing.csv"),
        (lambda: package.match(COSTS, time_limit=-1), ValueError, "^time_limit needs"),
        (lambda: package.match(COSTS, timelimit=1), TypeError, "timelimit"),
        (lambda: package.match(COSTS, agents=[1, 1]), ValueError, "2 values for 3 agents"),
        (lambda: package.match(COSTS, pin=[(0, 7)]), ValueError, "no task '7'"),
        (lambda: package.match(pd.DataFrame(COSTS, index=[1, "1", 2])), ValueError, "repeated"),
        (lambda: package.cover(COSTS), ValueError, "from 0 to 1"),
        (
            lambda: package.schedule({"job": ["a"], "duration": ["long"]}),
            ValueError,
            "^jobs: row 0, column 'duration': ",
        ),
    ],
)
def test_errors_are_ordinary_exceptions(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_a_guess_is_a_warning(allotter):
    allotter.write("costs.csv", "Costs for May\n\nagent,p,q\na,1,2\nb,2,1\n")
    with pytest.warns(UserWarning, match="begin at line 3"):
        package.match(allotter.folder / "costs.csv")


def test_a_callback_on_the_callers_thread_stops_the_run_or_raises():
    threads = set()

    def stop_at_a_plan(progress):
        threads.add(threading.current_thread())
        return progress.objective is not None

    result = long_patrol(on_progress=stop_at_a_plan)
    assert result.stopped_by == "interrupt" and result.plan
    assert threads == {threading.current_thread()}
    with pytest.raises(ZeroDivisionError):
        long_patrol(on_progress=lambda progress: 1 / 0)


def test_ctrl_c_from_a_thread_that_needs_the_gil_keeps_the_best_plan():
    timer = threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer.start()
    with pytest.raises(KeyboardInterrupt) as caught:
        long_patrol()
    signal.signal(signal.SIGINT, previous)
    assert caught.value.result.stopped_by == "interrupt" and caught.value.result.plan


def test_the_package_runs_as_the_command():
    environment = os.environ | {"PYTHONPATH": os.path.dirname(package.__path__[0])}
    done = subprocess.run(
        [sys.executable, "-m", "allotter", *clean("match"), "--json"], env=environment, capture_output=True
    )
    assert json.loads(done.stdout)["objective"] == 135


def test_a_switch_must_be_true_or_false():
    with pytest.raises(ValueError, match="maximize is true or false"):
        package.match(np.eye(2), maximize="yes")


def test_a_schedule_takes_the_sheets_of_a_workbook_in_any_case():
    jobs = pd.DataFrame({"Job": ["a"], "Duration": [1], "Risk": [2]})
    settings = pd.DataFrame({"Setting": ["periods"], "Value": [2]})
    assert package.schedule({"Jobs": jobs, "Settings": settings}).status == "optimal"
