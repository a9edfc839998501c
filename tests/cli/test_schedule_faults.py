import json

import pytest


def test_convert_writes_every_risk_that_rtes_checker_looks_up(allotter):
    jobs = allotter.write("jobs.csv", "job,duration,earliest,risk\nA,2,,5\nB,1,,\nC,2,2,7\n")
    allotter.run("convert", jobs, "b.json")
    problem = json.loads((allotter.folder / "b.json").read_text())
    risks = {}
    for name, job in problem["Interventions"].items():
        for start in range(1, job["tmax"] + 1):
            for period in range(start, min(start + job["Delta"][start - 1], problem["T"] + 1)):
                risks[name, start, period] = job["risk"][str(period)][str(start)]
    assert (risks["A", 1, 2], risks["B", 3, 3], risks["C", 1, 2], risks["C", 2, 2]) == ([5], [0], [0], [7])
    assert allotter.json("schedule", "b.json")["objective"] == allotter.json("schedule", jobs)["objective"]


def test_a_blank_risk_has_a_zero_for_each_scenario(allotter):
    problem = json.loads((allotter.examples / "substation.json").read_text())
    name = next(iter(problem["Interventions"]))
    problem["Interventions"][name]["risk"] = {}
    allotter.run("convert", allotter.write("a.json", json.dumps(problem)), "b.json")
    written = json.loads((allotter.folder / "b.json").read_text())["Interventions"][name]["risk"]
    assert written["1"]["1"] == [0] * problem["Scenarios_number"][0]


def test_no_seed_loses_a_cooling_that_ends_with_limits_broken(allotter):
    allotter.run("generate", "schedule", "--like", "B_01", "-o", "b.json")
    for seed in (1, 2, 3, 4):
        result = allotter.json("schedule", "b.json", "--work-limit", 1_000_000, "-s", seed, "--threads", 1)
        # The best plans known have about 119, and one that ignores the risk has about 153.
        assert result["objective"] < 125


@pytest.mark.parametrize(
    "more", [[], ["--method", "mip"], ["--method", "hmpha"], ["--frontier"], ["--soonest"]]
)
def test_no_time_at_all_returns_a_valid_start(allotter, more):
    jobs = allotter.write("jobs.csv", "job,duration,crew,risk,after\nA,2,2,1,\nB,3,2,4,\nC,1,1,2,A\n")
    start = allotter.write("start.csv", "job,start\nA,2\nB,5\nC,9\n")
    result = allotter.json(
        "schedule", jobs, "--limit", "crew=3", "--periods", 10, "--start", start, "-t", 0, *more
    )
    assert [row["start"] for row in result["plan"]] == [2, 5, 9]


def test_the_bound_on_the_last_period_is_rounded_up(allotter):
    # There are 15 units of work, which take 5 periods at 3 a period, and 5.17 at 2.9.
    jobs = allotter.write("jobs.csv", "job,duration,crew,after\nA,2,2,\nB,3,2,\nC,1,1,A\nD,2,2,\n")
    for limit, bound in ((3, 5), (2.9, 6)):
        result = allotter.json("schedule", jobs, "--soonest", "--limit", f"crew={limit}", "--work-limit", 0)
        assert result["bound"] == bound
        assert isinstance(result["bound"], int)
