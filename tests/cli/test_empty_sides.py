"""No agents, no tasks, no sites or no jobs, with every way to save the result."""

import json

import numpy as np
import openpyxl
import pytest

NO_JOBS = {"T": 2, "Scenarios_number": [1, 1], "Quantile": 0.5, "Alpha": 0.5} | {
    part: {} for part in ("Resources", "Seasons", "Interventions", "Exclusions")
}
PATROL = "patrol sites.csv --horizon 2"


def assert_empty_plan(allotter, command, extensions=()):
    result = allotter.json(*command, "--report", "report.html")
    assert (result["objective"], result["plan"]) == (0, [])
    assert "<h1>" in (allotter.folder / "report.html").read_text()
    for extension in ("csv", "json", "xlsx", *extensions):
        assert allotter.run(*command, "-o", f"plan.{extension}")[0]
        assert (allotter.folder / f"plan.{extension}").exists()
    assert (allotter.folder / "plan.csv").read_text().count("\n") == 1
    assert json.loads((allotter.folder / "plan.json").read_text())["plan"] == []
    assert openpyxl.load_workbook(allotter.folder / "plan.xlsx")["Plan"].max_row == 1


@pytest.mark.parametrize("shape", [(0, 0), (3, 0), (0, 3)])
@pytest.mark.parametrize(
    "line",
    [
        *(f"match {options}" for options in ("", "--bottleneck", "--lexicographic", "--balance", "--best 2")),
        *(f"match --method {method} --trace" for method in ("sda", "dsa")),
        "teams --size 1",
        *(f"cover --method {method}" for method in ("auto", "greedy", "ce", "hybrid-ce", "saa")),
    ],
)
def test_an_empty_array_is_an_empty_problem(allotter, line, shape):
    np.save(allotter.folder / "a.npy", np.zeros(shape))
    command = [*line.split(), "a.npy"]
    if command[0] == "teams" and shape[1] > 0:
        assert allotter.json(*command, "--report", "report.html", status=1)["status"] == "infeasible"
        return
    assert_empty_plan(allotter, command)
    assert allotter.json(*command[: 3 if command[0] == "teams" else 1], "a.npy", "--check", "plan.json")[
        "details"
    ]["valid"]


@pytest.mark.parametrize("options", ["", "--soonest", "--frontier", "--method mip", "--method hmpha"])
def test_a_schedule_may_have_no_jobs(allotter, options):
    allotter.write("a.json", json.dumps(NO_JOBS))
    assert_empty_plan(allotter, ["schedule", "a.json", *options.split()], ["txt"])


@pytest.mark.parametrize(
    ("line", "header"),
    [
        ("match empty.csv", "agent,saw,drill"),
        ("match empty.csv", "agent,task,cost"),
        ("teams empty.csv --size 1", "agent,task,cost"),
        ("teams empty.csv --teams 2", "name,rating"),
        ("cover empty.csv", "agent,task,low,high"),
        ("cover empty.csv", "scenario,agent,task,chance"),
        ("patrol empty.csv --horizon 2", "site,x,y,rate"),
        ("patrol empty.csv --horizon 1h --step 5min --cell 100m --speed 5km/h", "time,lat,lon"),
        (f"{PATROL} --agents empty.csv", "agent,start"),
        ("schedule empty.csv", "job,duration"),
    ],
)
def test_a_table_with_no_rows_is_empty_or_is_refused_by_name(allotter, line, header):
    allotter.write("empty.csv", header + "\n")
    allotter.write("sites.csv", "site,x,y,rate\ndepot,0,0,1\n")
    process = allotter.start(*line.split())
    err = process.communicate()[1].decode()
    if process.returncode == 2:
        assert "empty.csv" in err.splitlines()[-1]
    else:
        assert_empty_plan(allotter, line.split())


@pytest.mark.parametrize(
    "line",
    [
        "match --agents",
        "match --tasks",
        "teams --tasks",
        "cover --agents",
        "patrol --sites",
        "schedule --jobs",
    ],
)
def test_no_empty_case_is_generated(allotter, line):
    assert f"{line.split()[1]} must be from 1" in allotter.run("generate", *line.split(), 0, status=2)[1]
