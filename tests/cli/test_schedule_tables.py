import json

import pytest

from examples import EXAMPLES, clean


def tables(allotter, **contents):
    (allotter.folder / "tables").mkdir()
    for name, content in contents.items():
        allotter.write(f"tables/{name}.csv", content)
    return "tables"


@pytest.mark.parametrize("form", ["tables", "tables.xlsx"])
def test_a_public_instance_scores_the_same_after_a_round_trip(allotter, data, form):
    original, plan = data / "schedule/A_07.json", data / "schedule/A_07.best.txt"
    allotter.run("convert", original, form)
    allotter.run("convert", form, "again.json")
    expected = allotter.json("schedule", original, "--check", plan)
    for problem in (form, "again.json"):
        checked = allotter.json("schedule", problem, "--check", plan)
        assert (checked["objective"], checked["details"]) == (expected["objective"], expected["details"])


@pytest.mark.parametrize("example", ["outages", "substation.json"])
@pytest.mark.parametrize("form", ["folder", "a.xlsx", "a.json"])
def test_converting_keeps_the_optimum(allotter, example, form):
    allotter.run("convert", EXAMPLES / example, form)
    expected = allotter.json("schedule", EXAMPLES / example)["objective"]
    assert allotter.json("schedule", form)["objective"] == pytest.approx(expected)


def test_convert_overwrites_no_tables(allotter):
    folder = tables(allotter, jobs="mine")
    assert "tables" in allotter.refusal("convert", EXAMPLES / "substation.json", folder)
    assert (allotter.folder / "tables/jobs.csv").read_text() == "mine"


def test_dates_windows_and_limits_hold_in_the_plan(allotter):
    plan = {row["job"]: row for row in allotter.json(*clean("schedule"))["plan"]}
    assert plan["north line"]["end_date"] <= "2027-04-11"
    assert plan["south line"]["start_date"] >= "2027-03-15"
    early = allotter.write("plan.csv", "job,start\nrelays,2027-03-02\n")
    checked = allotter.json(*clean("schedule"), "--check", early, status=1)
    assert checked["plan"][0]["start"] == 1
    assert any("relays" in broken["message"] for broken in checked["details"]["violations"])


@pytest.mark.parametrize(
    "risks",
    [
        "job,period,low,high\nA,1,2,8\nA,2,3,5\nA,3,1,1\n",
        "job,period,scenario,risk\nA,1,l,2\nA,1,h,8\nA,2,h,5\nA,2,l,3\nA,3,l,1\nA,3,h,1\n",
        "job,from,to,low,high\nA,,,3,5\nA,1,1,2,8\nA,3,,1,1\n",
    ],
)
def test_each_way_to_type_risks(allotter, risks):
    settings = "setting,value\nperiods,3\nalpha,50%\nquantile,1\n"
    folder = tables(allotter, jobs="job,duration,deadline\nA,1,2\n", risks=risks, settings=settings)
    result = allotter.json("schedule", folder)
    assert result["plan"] == [{"job": "A", "start": 2, "end": 2}]
    assert result["objective"] == pytest.approx((0.5 * 4 + 0.5 * 1) / 3)


def test_workloads_durations_and_seasons(allotter):
    folder = tables(
        allotter,
        settings="setting,value\nperiods,4\n",
        jobs="job,duration\nA,1\nB,1\n",
        durations="job,start,duration\nA,2,3\n",
        resources="resource,max,min,period\ncrew,5,,\ncrew,2,1,4\n",
        workloads="job,resource,workload\nA,crew,2\n",
        seasons="season,from,to\nwinter,1,2\n",
        exclusions="job,other,season\nA,B,winter\n",
    )
    allotter.run("convert", folder, "a.json")
    problem = json.loads((allotter.folder / "a.json").read_text())
    assert problem["Resources"]["crew"] == {"min": [0, 0, 0, 1], "max": [5, 5, 5, 2]}
    assert problem["Interventions"]["A"]["Delta"] == [1, 3, 1, 1]
    assert problem["Interventions"]["A"]["workload"]["crew"]["4"] == {"2": 2, "4": 2}
    ((*jobs, season),) = problem["Exclusions"].values()
    assert (jobs, problem["Seasons"][season]) == (["A", "B"], [1, 2])


def test_an_ambiguous_date_names_the_option_that_settles_it(allotter):
    jobs = allotter.write("jobs.csv", "job,duration,earliest,latest\nA,1,3/4/2027,3/4/2027\n")
    assert "--dates dmy" in allotter.refusal("schedule", jobs)
    for order, date in (("dmy", "2027-04-03"), ("mdy", "2027-03-04")):
        assert allotter.json("schedule", jobs, "--dates", order)["plan"][0]["start_date"] == date


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ({"risks": "job,risk\nAxel,1\n"}, "risks.csv: line 2, column 1"),
        ({"risks": "job,from,to,risk\nAxle,1,2,1\nAxle,2,3,1\n"}, "both give a value for period 2"),
        ({"risks": "job,scenario,risk,period\nAxle,a,1,1\nAxle,b,1,2\n"}, "lack the scenario"),
        ({"riks": "job,risk\nAxle,1\n"}, "did you mean 'risks'"),
        ({"jobs": "job,duration,dedline\nAxle,1,2\n"}, "did you mean 'deadline'"),
        ({"jobs": "job,duration,deadline\nAxle,3,2\n"}, "cannot end by its deadline"),
        ({"jobs": "job,duration\nAxle,1\nAxle,2\n"}, "listed twice"),
        ({"settings": "setting,value\nperiods,2000000000\n"}, "from 1 to 100000"),
        ({"settings": "setting,value\nperiods,100000\n", "jobs": "job,duration\nA,50000\n"}, "200 million"),
    ],
)
def test_bad_tables_are_refused(allotter, contents, message):
    usual = {"settings": "setting,value\nperiods,3\n", "jobs": "job,duration\nAxle,1\n"}
    assert message in allotter.refusal("schedule", tables(allotter, **usual | contents))
