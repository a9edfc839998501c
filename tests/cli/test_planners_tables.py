"""The made-up tables of tests/cases/reading and tests/cases/forms give what a planner expects."""

import re
import shlex
from pathlib import Path

import openpyxl
import pytest

CASES = Path(__file__).parents[1] / "cases"
NIGHT = "--horizon 30min --step 5min --begin 22:00"
LOG = f"patrol names.csv --travel travel.csv {NIGHT} --events"


@pytest.fixture
def planner(allotter):
    """Runs a command beside links to all the tables."""
    for path in [*CASES.glob("reading/*"), *CASES.glob("forms/*")]:
        (allotter.folder / path.name).symlink_to(path)
    return allotter


def solved(planner, command):
    return planner.json(*shlex.split(command))


def column(result, title):
    return [row[title] for row in result["plan"]]


# A command, its objective, and a part of one of its notes.
READ = [
    ("match rooms.csv --maximize", 90, "taken for names"),
    ("match avg-formulas.xlsx --totals skip", 78, "'Max'"),
    ("match avg-formulas.xlsx", 78, "'Min'"),
    ("match avg-min-max.csv", 78, "'Min'"),
    ("match avg-col.csv", 78, "'Best'"),
    ("match ko-form.csv", 78, "'연번'"),
    ("match extra-rate.csv", 78, "'Hourly rate'"),
    ("match extra-rate.csv --keep 'Hourly rate'", 60, None),
    ("match extra-id.csv", 78, "'Age'"),
    ("match two-blocks.csv", 78, "'Value'"),
    ("match demand-row.csv", 104, "'Needed' was read"),
    ("cover cover-value-row.csv", 0.635, "'Weight' was read"),
    ("match form-num.csv", 4, "choices"),
    ("match hidden.xlsx", 50, "hidden"),
    ("match hidden.xlsx --ignore 'Left in 2025'", 78, None),
    ("match list-case.csv", 6, "'amara' was taken to be 'Amara'"),
    ("match list-case.csv --keep amara", 9, None),
    ("cover ranges-case.csv", 1.6, "'ridge' was taken to be 'RIDGE'"),
    ("match tick.csv", 3, "yes or no"),
    ("match bool.xlsx", 3, "yes or no"),
    ("match yesno.csv", 3, "yes or no"),
    ("match ox.csv", 3, "yes or no"),
    ("match xmarks.csv --keep x", 3, "yes or no"),
    ("match form.csv", 4, "'Timestamp'"),
    ("match form-grid-ord.csv", 4, None),
    ("match list-own-sparse.csv", 82, "one pair"),
    ("match list-own.csv --format list", 51, None),
    ("match na.csv", 78, "'N/A'"),
    ("match hmm.xlsx", 234, "minutes"),
    ("match hmm.csv", 210, "minutes"),
    ("match two-header-num.csv --names both", 78, None),
    ("match merged.xlsx", 78, "second row of the header"),
    ("match two-header-units.csv", 78, "second row of the header"),
    ("match hiredate.xlsx", 78, "'Hired'"),
    ("match ko-total.csv --agents cap-nfd.csv", 69, "'합계'"),
    ("match transposed.csv --agents transposed-cap.csv --transpose", 64, None),
    ("match workshop.csv --pin pin-own.csv", 100, None),
    ("match workshop.csv --maximize --check plan-total.csv", 135, "'Total'"),
    ("teams crews.csv --agents groups-case.csv --maximize", 23, "'FITTER'"),
    ("teams teams-inline.csv --maximize --agents teams-inline.csv", 17, None),
    ("teams teams-inline.csv --maximize", 17, "'group' was read"),
    ("patrol rates.csv --travel travel-case.csv --horizon 8", 2.915301727, "'DEPOT'"),
    (f"{LOG} ev-serial.csv", 0.003994706368, "taken as dates"),
    (f"{LOG} ev-dots.csv --dates dmy", 0.003994706368, None),
    ("match r_num2.csv", 0.27, "taken for names"),
    ("match bids_num.csv --maximize", 6, "one pair"),
    ("match form_numbers5.csv", 9, "choices"),
    ("match form_grid_year.csv", 7, "'Year'"),
    ("match form_grid_sheet.csv", 7, "'Timestamp'"),
    ("match g4.csv --tasks g4_cap.csv", 4, None),
    ("match r_na.csv", 0.2201, "'NA'"),
    ("match r_table.txt", 0.2201, "as R writes it"),
    ("match or_scores.csv --maximize --format list", 1.6, "no header"),
    ("match conf.csv --maximize", 3, "'conflict'"),
]


@pytest.mark.parametrize(("command", "objective", "note"), READ)
def test_read(planner, command, objective, note):
    result = solved(planner, command)
    assert result["objective"] == pytest.approx(objective)
    assert note is None or note in "\n".join(result["notes"])


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("match xmarks.csv", "the table has no numbers"),
        ("match transposed.csv --agents transposed-cap.csv", "--transpose"),
        ("match avg-col.csv --ignore saw,lathe,drill,Best", "no tasks are left"),
        ("match avg-col.csv --ignore swa", "'swa'"),
        (
            f"patrol harbour.csv --agents 2 {NIGHT} --speed 12/h --period 30d --check plan-edited-clock.csv",
            "line 3: time 4 is 22:20, but the clock says '22:06'",
        ),
    ],
)
def test_refused(planner, command, cause):
    assert cause in planner.refusal(*shlex.split(command))


@pytest.mark.parametrize(
    ("file", "agents"),
    [
        ("lead0.xlsx", ["00007", "00012", "00345"]),
        ("form-grid.csv", ["Amara", "Bo", "Chen"]),
        ("first-last.csv", ["Ann Kim", "Ann Lee", "Chen Kim"]),
        ("same-name-id.csv", ["Kim Minsu (E17)", "Kim Minsu (E52)", "Chen"]),
    ],
)
def test_the_agents_names(planner, file, agents):
    assert column(planner.json("match", file), "agent") == agents


@pytest.mark.parametrize(
    ("command", "units"),
    [
        (f"{LOG} ev-split-hhmm.csv", "59.01 days"),
        (f"{LOG} ev-split.csv", "59.01 days"),
        (f"{LOG} ev-ymd.csv", "59 days"),
        (f"{LOG} ev-ampm.csv --dates mdy", "17.24 days"),
        (f"{LOG} ev-tz.csv", "7.243 days"),
        (f"{LOG} ev-ko.csv", "7.243 days"),
        ("patrol cs.csv --events ev.csv --horizon 30min --step 10min --speed 20/h --dates mdy", "13.04 days"),
        (f"patrol ll.csv {NIGHT} --speed 12 --period 30d", "144 km an hour"),
        (f"patrol ll.csv {NIGHT} --speed 12/h --period 30", "30 steps, or 2.5 h"),
        (f"patrol sites-xy-deg.csv {NIGHT} --speed 12/h --period 30d", "every trip takes one step"),
        ("patrol rates.csv --travel travel-min.csv --step 5min --horizon 2h", "travel times in steps"),
        ("match extra-rate.csv", "Amara, Bo, Chen on saw, lathe, drill: 3 agents"),
    ],
)
def test_what_was_understood_is_shown(planner, command, units):
    assert units in planner.run(*shlex.split(command))[1]


def test_a_log_with_counts_is_a_log_with_that_many_rows(planner):
    header, *rows = [line.split(",") for line in (CASES / "reading/ev-count.csv").read_text().splitlines()]
    assert header == ["site", "time", "count"]
    planner.write("each.csv", "site,time\n" + "".join(f"{site},{at}\n" * int(n) for site, at, n in rows))
    counted = solved(planner, f"{LOG} ev-count.csv")["objective"]
    assert counted == pytest.approx(solved(planner, f"{LOG} each.csv")["objective"])


@pytest.mark.parametrize(
    ("command", "job", "earliest"),
    [
        ("schedule sch-week-mid.xlsx", "replace", "2027-03-12"),
        ("schedule sch-due.xlsx", "replace", "2027-03-10"),
        ("schedule sch-ko.csv", "변압기", "2027-03-02"),
    ],
)
def test_a_job_starts_no_sooner_than_its_date(planner, command, job, earliest):
    result = solved(planner, command)
    assert dict(zip(column(result, "job"), column(result, "start_date"), strict=True))[job] >= earliest


def test_a_pin_may_be_a_date(planner):
    later = planner.write("later.csv", "job,start_date\ntransformer,2027-03-08\n")
    for pins, start in (("pin-date.csv", 1), (later, 2)):
        assert planner.json("schedule", "outages", "--pin", pins)["plan"][0]["start"] == start


@pytest.mark.parametrize("file", ["jobs-serial.csv", "jobs-monthname.csv"])
def test_dates_as_serial_numbers_and_month_names(planner, file):
    assert "20 periods from 2027-03-01 to 2027-03-20" in planner.run("schedule", file)[1]


def test_resources_on_a_sheet_of_another_name_hold(planner):
    one, other = sorted(planner.json("schedule", "sch-sheetname.xlsx")["plan"], key=lambda row: row["start"])
    assert one["end"] < other["start"]


def test_a_lone_table_of_jobs_takes_its_horizon_from_an_option(planner):
    assert max(column(solved(planner, "schedule sch-min.csv --periods 9"), "end")) <= 9


def test_a_reason_gives_dates(planner):
    assert "on 2027-03-06 and 2027-03-13" in planner.run("schedule", "sch-weekend0.xlsx", status=1)[0]


@pytest.mark.parametrize(
    ("command", "title"),
    [("match ex_t.csv ex_c.csv", "sex"), ("cover wta.csv --agents wta_n.csv --tasks wta_vmax.csv", "max")],
)
def test_what_was_not_read_stands_beside_every_verdict(planner, command, title):
    note = f"not read: '{title}'"
    out, _ = planner.run(*shlex.split(command), "--report", "a.html")
    assert note in out
    assert note in (planner.folder / "a.html").read_text().replace("\\u0027", "'")
    assert note in "".join(solved(planner, f"{command} -o a.xlsx")["notes"])
    assert note in str(list(openpyxl.load_workbook(planner.folder / "a.xlsx")["Summary"].values))


def test_show_input_solves_nothing_and_gives_each_role(planner):
    out, _ = planner.run("match", "ko-form.csv", "--show-input")
    roles = dict(re.findall(r"^  (?:line|column) \d+ +'(.*)' +(.*)$", out, re.MULTILINE))
    assert "optimal" not in out
    assert roles["연번"] == "row numbers, not read"
    assert (roles["선반"], roles["김철수"]) == ("task", "agent")
