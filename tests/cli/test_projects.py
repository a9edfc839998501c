"""`schedule` with predecessors, working days and the soonest end."""

import csv
import datetime
import random
from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "cases"
CHAIN = "job,duration,crew,after\nisolate,1,1,\nrepair,2,1,isolate\ntest,1,1,repair\n"


def dates(result):
    return {row["job"]: (row["start_date"], row["end_date"]) for row in result["plan"]}


def starts(result):
    return {row["job"]: row["start"] for row in result["plan"]}


@pytest.mark.parametrize("method", ["auto", "mip", "hmpha"])
def test_predecessors_hold_in_every_method(allotter, method):
    result = allotter.json("schedule", CASES / "reading/sch-pred.xlsx", "--method", method)
    assert starts(result) == {"isolate": 1, "replace": 2, "test": 6}
    result = allotter.json("schedule", CASES / "forms/prec", "--method", method)
    assert starts(result) == {"isolate": 1, "repair": 2, "test": 4}


@pytest.mark.parametrize(
    ("case", "flags", "job", "expected"),
    [
        ("reading/sch-weekend.xlsx", [], "replace", ("2027-03-03", "2027-03-12")),
        ("reading/sch-weekend.xlsx", [], "test", ("2027-03-09", "2027-03-10")),
        ("reading/sch-weekend0.xlsx", ["--step", "working day"], "replace", ("2027-03-01", "2027-03-09")),
        ("forms/wk", ["--step", "working day"], "pump", ("2027-03-01", "2027-03-09")),
        ("reading/sch-workdays.xlsx", [], "replace", ("2027-03-01", "2027-03-04")),
        ("reading/sch-month.xlsx", [], "replace", ("2027-03-01", "2027-06-30")),
        ("reading/sch-msproject.csv", [], "Test", ("2027-03-08", "2027-03-09")),
        (
            "reading/sch-min.csv",
            ["--first", "2027-01-31", "--step", "month"],
            "replace",
            ("2027-01-31", "2027-04-30"),
        ),
    ],
)
def test_calendars(allotter, case, flags, job, expected):
    assert dates(allotter.json("schedule", CASES / case, *flags))[job] == expected


def test_working_days_agree_with_counting_them(allotter):
    draw = random.Random(0)
    first = datetime.date(2027, 12, 18)
    days = [first + datetime.timedelta(day) for day in range(200)]
    holidays = draw.sample(days, 40)
    worked = [str(day) for day in days if day not in holidays and day.weekday() != 6]
    (allotter.folder / "p").mkdir()
    allotter.write("p/settings.csv", f"setting,value\nfirst,{first}\nweekend,Sun\n")
    allotter.write("p/holidays.csv", "date\n" + "".join(f"{day}\n" for day in holidays))
    allotter.write("p/jobs.csv", "job,duration\n" + "".join(f"j{n},{n}\n" for n in range(1, 100, 7)))
    result = allotter.json("schedule", "p", "-o", "plan.csv")
    assert dates(result) == {f"j{n}": (worked[0], worked[n - 1]) for n in range(1, 100, 7)}
    assert "valid" in allotter.run("schedule", "p", "--check", "plan.csv")[0]


def test_a_project_tools_export_runs_as_it_is(allotter):
    export = allotter.write(
        "export.csv",
        "ID,Outline Level,Task Name,Duration,Start,Predecessors,Resource Names\n"
        "1,1,Prepare,3 days,Mon 3/1/27,,\n"
        "2,2,Test,12 hrs,Mon 3/1/27,,Fitters[200%]\n"
        '3,2,Order,1 wk,Mon 3/1/27,,"Fitters,Buyer"\n'
        "4,1,Test,1 day?,Mon 3/8/27,1FS+2 days,Fitters\n"
        '5,1,Done,0 days,Mon 3/8/27,"4;3",\n',
    )
    result = allotter.json("schedule", export, "--limit", "Fitters=2", "--soonest")
    assert (result["status"], result["objective"], result["bound"]) == ("optimal", 10, 10)
    assert dates(result)["Test (4)"] == ("2027-03-12", "2027-03-12")
    assert "no limit was given for 'Buyer'" in " ".join(result["notes"])


@pytest.mark.parametrize(
    ("table", "last"),
    [
        ("Task,Duration (weeks),Blocked by\nA,2,\nB,1,A\n", ("2027-03-15", "2027-03-19")),
        ("Task,Duration (hours),after\nA,16,\nB,8,A\n", ("2027-03-03", "2027-03-03")),
        ("Task,Duration,Predecessors,Deadline\nA,2d,,NA\nB,1d,1,NA\n", ("2027-03-03", "2027-03-03")),
        ("WBS,Task,Duration,after\n1,All,9,\n1.1,A,2,\n1.2,C,1,1.1\n2,B,1,1\n", ("2027-03-04", "2027-03-04")),
        ("job,duration,after,lag,active\nA,2,,,\nC,20,,,No\nB,1,A;C,1,Yes\n", ("2027-03-04", "2027-03-04")),
        ("job,duration,after\nA,2,\nB,0,A\n", ("2027-03-02", "2027-03-02")),
    ],
)
def test_other_tools_tables(allotter, table, last):
    flags = [allotter.write("jobs.csv", table), "--soonest", "--first", "2027-03-01", "--step", "workday"]
    assert dates(allotter.json("schedule", *flags, "-o", "plan.csv"))["B"] == last
    assert "valid" in allotter.run("schedule", *flags, "--check", "plan.csv")[0]


def test_a_weekend_may_be_a_range_and_the_horizon_reaches_a_pin(allotter):
    (allotter.folder / "p").mkdir()
    allotter.write("p/settings.csv", "setting,value\nfirst,2027-03-01\nweekend,Fri-Sun\n")
    allotter.write("p/jobs.csv", "job,duration,after\nA,4,\nB,1,A\n")
    assert dates(allotter.json("schedule", "p"))["B"][0] == "2027-03-08"
    pin = allotter.write("pin.csv", "job,start\nA,2027-06-01\n")
    assert dates(allotter.json("schedule", "p", "--pin", pin))["B"][0] == "2027-06-08"


def test_no_risk_is_said_plainly(allotter):
    out, _ = allotter.run("schedule", allotter.write("jobs.csv", CHAIN), "--limit", "crew=1")
    assert "No risks were given" in out
    assert "Risk: 0" not in out


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("job,duration,after\na,1,c\nb,1,a\nc,1,b\nd,1,c\n", "'a' comes after 'c', which comes after 'b'"),
        ("job,duration,after\na,1,a\n", "a cycle: 'a' comes after 'a'"),
        ("job,duration,after\nrepair,1,\nb,1,repiar\n", "line 3, column 3: there is no job 'repiar'"),
        ("id,job,duration,after\n1,a,1,\n2,b,1,1SS\n", "'1SS' lets two jobs overlap"),
        ("job,duration\na,3 hours\n", "'3 hours' is no fixed number of periods"),
    ],
)
def test_refused(allotter, table, cause):
    assert cause in allotter.refusal("schedule", allotter.write("jobs.csv", table))


def test_checks_and_reasons_name_the_order(allotter):
    jobs = allotter.write("jobs.csv", CHAIN)
    plan = allotter.write("plan.csv", "job,start\nisolate,1\nrepair,2\ntest,3\n")
    [broken] = allotter.json("schedule", jobs, "--check", plan, status=1)["details"]["violations"]
    assert broken["rule"] == "precedence"
    reason = allotter.json("schedule", jobs, "--periods", 3, status=1)["details"]["reason"]
    assert "after 'isolate' and 'repair', so it can start in period 4" in reason
    jobs = allotter.write("jobs.csv", "job,duration,crew,after\na,2,0,\nb,1,1,a\nc,1,1,a\n")
    reason = allotter.json("schedule", jobs, "--periods", 3, "--limit", "crew=1", status=1)["details"][
        "reason"
    ]
    assert all(part in reason for part in ["resource 'crew'", "'b' after 'a'", "'c' after 'a'"])


def test_convert_keeps_predecessors_or_refuses(allotter):
    case = CASES / "forms/prec"
    assert "cannot hold predecessors" in allotter.refusal("convert", case, "p.json")
    assert not (allotter.folder / "p.json").exists()
    allotter.run("convert", case, "p.xlsx")
    assert starts(allotter.json("schedule", "p.xlsx")) == {"isolate": 1, "repair": 2, "test": 4}


def test_a_long_chain_moves_to_where_the_risk_is_low(allotter):
    (allotter.folder / "p").mkdir()
    links = "".join(f"j{n},2,{f'j{n - 1}' if n else ''}\n" for n in range(30))
    risks = "".join(f"j{n},,,9\nj{n},101,160,1\n" for n in range(30))
    allotter.write("p/jobs.csv", "job,duration,after\n" + links)
    allotter.write("p/risks.csv", "job,from,to,risk\n" + risks)
    result = allotter.json("schedule", "p", "--periods", 200)
    assert (result["status"], starts(result)["j0"]) == ("optimal", 101)
    result = allotter.json("schedule", "p", "--periods", 200, "--soonest")
    assert (result["objective"], result["details"]["risk"]) == (60, pytest.approx(0.5 * 9 * 60 / 200))


def test_psplib_ends_at_the_published_optimum(allotter, data):
    folder = data / "schedule/psplib"
    if not folder.exists():
        pytest.skip("the public data has no schedule/psplib")
    for row in csv.DictReader((folder / "reference.csv").read_text().splitlines()):
        result = allotter.json("schedule", folder / row["file"], "--soonest", "--threads", 1)
        assert result["objective"] == result["bound"] == int(row["least_makespan"])
