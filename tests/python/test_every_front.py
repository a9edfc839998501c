"""A frame, a dict, a list of dicts and a file of one table give one answer, under the caller's own labels."""

import csv
import datetime
import json
import pickle
import re
import tracemalloc
from pathlib import Path

import allotter
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

pytestmark = pytest.mark.filterwarnings("ignore")

CASES = Path(__file__).parents[1] / "cases"
FRAMES = [pd.DataFrame, pl.DataFrame, pa.table]


def records(columns):
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


FRONTS = [*FRAMES, dict, records]
fronts = pytest.mark.parametrize("make", FRONTS)


def pairs(result):
    return [(row["agent"], row["task"]) for row in result.plan]


def typed(cells):
    """As numbers, if nothing is lost by that."""
    for kind in (int, float):
        try:
            numbers = [kind(cell) if cell else None for cell in cells]
        except ValueError:
            continue
        if not any(re.match(r"0\d|(?i:nan)", cell) for cell in cells):
            return numbers
    return [cell or None for cell in cells]


def columns_in(path):
    """None unless the file is what a frame can be: small and square-cut, under distinct titles in words."""
    try:
        lines = csv.reader(path.read_text(encoding="utf-8-sig").splitlines(keepends=True))
        titles, *rows = ([cell.strip() for cell in line] for line in lines)
    except ValueError:
        return None
    is_titled = len(set(titles)) == len(titles) > 1 and isinstance(typed(titles)[-1], str)
    if not is_titled or not 0 < len(rows) < 50 or any(len(row) != len(titles) for row in rows):
        return None
    return {title: typed(cells) for title, cells in zip(titles, zip(*rows, strict=True), strict=True)}


TABLES = {
    f"{path.parent.name}/{path.stem}": path for path in sorted(CASES.glob("*/*.csv")) if columns_in(path)
}


def outcome(solve, table):
    """A frame's unnamed rows count from 0 and a file's from 1, so numbers are compared by their order."""
    try:
        result = solve(table)
    except allotter.InputError as error:
        return re.sub(r"'[^']*'|[\d.]+|(line|row|column) |the header|,| ", "", str(error).split(": ")[-1])
    plan = json.loads(result.to_json())["plan"]
    agents = [row["agent"] for row in plan]
    if all(agent.isdigit() for agent in agents):
        agents = [int(agent) - int(agents[0]) for agent in agents]
    return result.status, result.objective, agents, [row["task"] for row in plan]


@pytest.mark.parametrize("name", TABLES)
def test_the_small_cases(name):
    for solve in (
        allotter.match,
        lambda table: allotter.match(table, transpose=True, maximize=True),
        lambda table: allotter.cover(table, method="greedy"),
    ):
        expected = outcome(solve, TABLES[name])
        for make in FRONTS:
            assert outcome(solve, make(columns_in(TABLES[name]))) == expected, make


def test_there_are_many_small_cases():
    assert len(TABLES) > 100


@fronts
def test_titles_are_read(make):
    listed = {"agent": [0, 0, 1, 1], "task": [0, 1, 0, 1], "cost": [30, 90, 80, 20]}
    result = allotter.match(make(listed))
    assert (result.objective, pairs(result)) == (50, [(0, 0), (1, 1)])
    result = allotter.match(make({"lat": [50.0], "lon": [0.0]}), make({"lat": [51.0], "lon": [0.0]}))
    assert result.objective == pytest.approx(111.2, abs=0.01)


TRACKS = {"track": [0, 0, 1, 1], "det": [0, 1, 0, 1], "dist": [0.3, 0.9, 0.8, 0.2]}


@pytest.mark.parametrize("make", [*FRONTS, lambda columns: pd.DataFrame(columns, index=[3, 5, 8, 9])])
def test_a_list_of_numbered_pairs_is_no_matrix(make):
    with pytest.raises(allotter.InputError, match="format='list' or format='matrix'"):
        allotter.match(make(TRACKS))
    result = allotter.match(make(TRACKS), format="list")
    assert (result.objective, repr(pairs(result))) == (0.5, "[(0, 0), (1, 1)]")


def test_a_list_with_no_titles():
    rows = list(zip(*TRACKS.values(), strict=True))
    for table in (rows, np.array(rows), pd.DataFrame(rows)):
        result = allotter.match(table, format="list")
        assert (result.objective, pairs(result)) == (0.5, [(0, 0), (1, 1)])


@pytest.mark.parametrize(
    ("frame", "plan"),
    [
        (pd.DataFrame(np.array(list(TRACKS.values())).T), [(0, 0), (2, 1), (3, 2)]),
        (
            pd.DataFrame({"saw": [1, 2, 3], "drill": [9, 8, 7]}, index=[70, 80, 90]),
            [(70, "saw"), (90, "drill")],
        ),
        (
            pd.DataFrame({"driver": [1, 1], "machine": [2, 5]}, index=["a", "b"]),
            [("a", "machine"), ("b", "driver")],
        ),
        (pd.DataFrame(TRACKS).pivot(index="track", columns="det", values="dist"), [(0, 0), (1, 1)]),
        (
            pd.DataFrame(1 - np.eye(3), columns=["1", "2", "3"]).rename_axis("track"),
            [(0, "1"), (1, "2"), (2, "3")],
        ),
        (
            pd.DataFrame({"team": "x", "name": ["a", "b"], "saw": [1, 2], "drill": [5, 9]}).set_index(
                ["team", "name"]
            ),
            [(("x", "a"), "drill"), (("x", "b"), "saw")],
        ),
        (pd.DataFrame({"saw": [True, True], "drill": [False, True]}), [(0, "drill"), (1, "saw")]),
        (pd.DataFrame({"saw": [1, 2], "drill": ["x", 9]}, index=[70, 80]), [(70, "saw"), (80, "drill")]),
        ({10: [1, 2], 20: [5, 9]}, [(0, 20), (1, 10)]),
    ],
)
def test_an_index_and_numbered_titles_are_the_names(frame, plan):
    assert pairs(allotter.match(frame)) == plan


def test_an_empty_array_is_an_empty_problem():
    for costs in (np.zeros((0, 3)), pd.DataFrame(np.zeros((0, 3)))):
        assert allotter.match(costs).objective == 0


def test_a_frame_of_numbers_is_not_copied():
    costs = np.random.default_rng(0).random((1500, 1500))
    frame = pd.DataFrame(costs, columns=[f"T{at}" for at in range(1500)])
    tracemalloc.start()
    result = allotter.match(frame)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < costs.nbytes / 2 and result.objective == allotter.match(costs).objective


@fronts
def test_labels_keep_their_types(make):
    def names(result, *keys):
        return repr([[row[key] for key in keys] for row in result.plan])

    grid = make({"Employee no": [11, 22], "saw": [1.5, 2.5], "drill": [5.5, 9.5]})
    assert names(allotter.match(grid), "agent") == "[[11], [22]]"
    assert names(allotter.match(grid, transpose=True), "task") == "[[22], [11]]"
    assert allotter.match(grid, agents=[2, 0], tasks=[1, 1]).objective == 7
    form = make({"Student ID": [11, 22], "1st choice": [1, 1], "2nd choice": [2, None]})
    result = allotter.match(form, format="choices", tasks={1: 1, 2: 1, 3: 1})
    assert names(result, "agent", "task") == "[[11, 2], [22, 1]]" and result.details["unmatched_tasks"] == [3]
    points = make({"x": [0], "y": [0], "code": [5]})
    assert names(allotter.match(points, points, columns={"agent": "code"}), "agent") == "[[5]]"
    jobs = make({"Work order": [7], "Days": [1]})
    assert names(allotter.schedule(jobs, soonest=True), "job") == "[[7]]"
    sites = make({"Checkpoint": [1, 2], "rate": [0.0, 0.5], "x": [0, 1], "y": [0, 0]})
    guards = make({"Officer": [40], "site": [1]})
    assert names(allotter.patrol(sites, agents=guards, horizon=1), "agent", "site") == "[[40, 2]]"


@pytest.mark.parametrize("kind", [list, tuple, set, np.array])
def test_a_list_in_a_cell_is_its_items(kind):
    jobs = {"job": ["a", "b", "c"], "duration": [1, 2, 1], "after": [kind([]), kind([]), kind(["a", "b"])]}
    for table in (jobs, pd.DataFrame(jobs)):
        assert allotter.schedule(table, soonest=True).objective == 3
    tasks = {"task": [0, 1], "group": [kind(["ab"]), "ab"]}
    assert allotter.match([[1, 1], [5, 5]], agents=2, per_group=1, tasks=tasks).objective == 6


def test_a_tuple_that_names_someone_stays_a_name():
    listed = {"agent": [("a", 1), ("b", 2)], "task": ["saw", "saw"], "cost": [1, 2]}
    result = allotter.match(listed, pin=[(("b", 2), "saw")])
    assert pairs(result) == [(("b", 2), "saw")] and "('b', 2)" in result.to_json()


@pytest.mark.parametrize("gap", [None, float("nan"), pd.NA, "-", "No preference"])
def test_a_missing_choice_is_no_task(gap):
    for first, second in (("Bees", "Dams"), (1, 2)):
        form = {"Name": ["Ana", "Bo"], "1st choice": [first, first], "2nd choice": [second, gap]}
        result = allotter.match(form, format="choices", tasks=1)
        assert (pairs(result), result.details["unmatched_tasks"]) == ([("Ana", second), ("Bo", first)], [])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (
            lambda: allotter.match({"name": ["a", "b", "c"], "saw": [1, "l2", 3]}),
            "^costs: row 1, column 'saw': ",
        ),
        (
            lambda: allotter.match(pd.DataFrame({"saw": [1, "l2", 3]}, index=["Ana", "Bo", "Cy"])),
            "^costs: row 'Bo', column 'saw': ",
        ),
        (
            lambda: allotter.match(np.eye(2), pin=pd.DataFrame({"agent": [0], "task": [7]}, index=[40])),
            "^pin: row 40: the problem has no task",
        ),
        (
            lambda: allotter.match(pd.DataFrame({"T1": [1, 2], "capacity": [1, -1]}, index=["Ana", "Bo"])),
            "^costs: row 'Bo', column 'capacity': ",
        ),
        (lambda: allotter.schedule({"job": ["a"]}), "^jobs: the header"),
        (lambda: allotter.match({}), "^costs: "),
    ],
)
def test_errors_speak_of_rows_and_columns(call, words):
    with pytest.raises(allotter.InputError, match=words) as caught:
        call()
    assert not re.search(r"\b(line|file|csv)\b", str(caught.value))


@fronts
def test_a_rule_that_cannot_be_kept_is_refused_by_name(make):
    def refusal(costs, agents, tasks, **options):
        with pytest.raises(allotter.InputError) as caught:
            allotter.match(costs, agents=agents, tasks=make({"task": [0, 1]} | tasks), **options)
        return str(caught.value)

    hours = make({"agent": [0, 1, 2], "hours": [3, 3, 3]})
    assert "'hours'" in refusal([[1, 1], [5, 5], [9, 9]], hours, {"hours": [2, 2]})
    supply = make({"agent": [0, 1], "supply": [2, 2]})
    assert "'supply'" in refusal([[1, 10], [10, 1]], supply, {"demand": [2, 2]})
    assert "'ab;bc'" in refusal([[1, 1], [5, 5]], 2, {"group": [["ab"], ["ab", "bc"]]}, per_group=1)


@fronts
def test_unread_columns_and_strict(make):
    table = make({"name": ["Ana", "Bo"], "Age": [31, 45], "saw": [1, 5], "lathe": [2, 9]})
    result = allotter.match(table)
    assert result.unread == pickle.loads(pickle.dumps(result)).unread == ["Age"]
    assert re.search("""class="doubtful">\n<h1>.*, if 'Age' does not matter""", result.to_html())
    result = allotter.match(table, strict=True, ignore="Age")
    assert result.unread == [] and 'class="optimal"' in result.to_html()
    with pytest.raises(allotter.InputError, match="'Age'"):
        allotter.match(table, strict=True)


def test_an_unread_column_in_a_frame_of_numbers():
    frame = pd.DataFrame({"Age": [31, 45], "saw": [1, 5], "lathe": [2, 9]}, index=["Ana", "Bo"])
    assert allotter.match(frame).unread == ["Age"]


def test_a_report_says_if_most_are_left_out():
    assert "Most agents" not in allotter.match([[1], [2]]).to_html()
    for result in (allotter.match([[1], [2], [3]]), allotter.teams([[1], [2], [3]], size=1)):
        assert (
            'class="doubtful"' in result.to_html() and "Most agents are left out: 2 of 3" in result.to_html()
        )


@pytest.mark.parametrize("values", [{"Keen": 0.9, "Fine": 0.5, "Never": None}, "Keen=0.9,Fine=0.5,Never=x"])
def test_what_words_are_worth(values):
    table = {"name": ["Ana", "Bo"], "early": ["Keen", "Keen"], "late": ["Fine", "Never"]}
    assert allotter.match(table, values=values, maximize=True).objective == 1.4
    assert allotter.teams(table, values=values, size=1, maximize=True).objective == 0.5
    assert allotter.cover(table, values=values).objective == pytest.approx(1.4)
    assert allotter.teams(values=[[1], [2]], size=1).objective == 1


@fronts
def test_a_number_may_be_given_another_worth(make):
    assert allotter.match(make({"saw": [0.0, 2.5], "lathe": [4.5, 1.5]}), values={0: None}).objective == 7
    with pytest.raises(allotter.InputError, match="bare matrix"):
        allotter.match(np.eye(2), values={0: None})


@pytest.mark.parametrize("make", [*FRAMES, dict])
def test_titles_with_no_rows_are_refused(make):
    with pytest.raises(allotter.InputError, match="^costs: "):
        allotter.match(make({"saw": np.zeros(0), "lathe": np.zeros(0)}))
    assert allotter.match(np.eye(2), pin=make({"agent": [], "task": []}), forbid=[]).objective == 0


@fronts
def test_a_choice_called_na(make, tmp_path):
    form = {"Name": ["Ana", "Bo"], "1st choice": ["NA", "EU"], "2nd choice": ["EU", "NA"]}
    pd.DataFrame(form).to_csv(tmp_path / "form.csv", index=False)
    for more in ({}, {"tasks": {"NA": 1, "EU": 1}}):
        assert allotter.match(make(form), **more).plan == allotter.match(tmp_path / "form.csv", **more).plan
    assert pairs(allotter.match(make(form), tasks={"NA": 1, "EU": 1})) == [("Ana", "NA"), ("Bo", "EU")]


@pytest.mark.parametrize("make", [*FRAMES, dict])
def test_durations_keep_their_unit(make):
    minutes = [[datetime.timedelta(minutes=one) for one in column] for column in ([90, 120], [20, 1440])]
    assert allotter.match(make({"name": ["a", "b"], "saw": minutes[0], "lathe": minutes[1]})).objective == 140


def test_a_warning_points_at_the_call():
    with pytest.warns(UserWarning) as caught:
        allotter.teams({"name": ["a", "b", "c"], "rating": [1, 2, 3]}, teams=2)
    assert caught[0].filename == __file__
