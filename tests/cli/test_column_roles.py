"""Every column is read, harmless or in doubt, and no table is solved as another question."""

import re
import shlex
from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "cases"
WORDS = Path(__file__).parents[2] / "src/io/table/words"
COSTS = "Ana,4,9,7\nBo,8,3,6\nCy,5,7,2\n"
CHOICES = "Ana,Art,Bees\nBo,Art,Chess\nCy,Art,Bees\n"


@pytest.fixture
def planner(allotter):
    """Runs a command beside links to the tables."""
    for path in [*CASES.glob("files/*"), *CASES.glob("exports/forms/*"), *CASES.glob("jobs/*")]:
        (allotter.folder / path.name).symlink_to(path)
    return allotter


@pytest.mark.parametrize(
    ("command", "objective"),
    [
        ("match mixed-times.csv", 174 + 2 / 3),
        ("match id-list.csv", 3),
        ("match od.csv --columns value=total_cost", 11),
        ("match no-header.csv --format choices", 5),
        ("match no-header.csv", 5),
        ("match merit.csv --format choices", 5),
        ("match typo.csv --tasks typo-tasks.csv --ignore Robotics", 5),
        ("match typo.csv --tasks typo-tasks.csv --keep Robotics", 4),
        ("match no-preference.csv --tasks typo-tasks.csv --unranked 3", 6),
        ("match zero-rank.csv --values 0=x", 3),
        ("match zero-rank.csv --values 0=0", 0),
        ("match slots.csv --maximize --columns capacity=slots", 5),
        ("match three.csv --tasks sizes.csv", 4),
        ("match maybe.csv --values Maybe=2", 4),
        ("match scale.csv --values Preferred=1,Available=2,Conflict=x", 5),
        ("match ticks.csv", 3),
        ("match bids.csv --maximize --format list --columns agent=email,task=paper,value=preference", 15),
        ("match regions.csv --tasks regions-tasks.csv", 3),
        ("match subtotals.csv --maximize", 12),
        ("match subtotals-excel.csv --maximize --totals skip", 12),
        ("match g_checkbox.csv", 3),
        ("match g_checkbox.csv --format choices", 3),
        ("match g_german.csv", 2),
        ("match g_spanish.csv", 4),
        ("match g_grid_labelled.csv", 4),
        ("match g_grid_likert.csv --values 'Preferred=1,If needed=2'", 4),
        ("match g_grid_top3.csv", 4),
        ("match g_rows_are_ranks.csv", 4),
        ("match g_quiz.csv", 2),
        ("match g_twice_respelled.csv", 2),
        ("match m_option_added.xlsx", 4),
        ("schedule immediate.csv --soonest", 8),
        ("schedule minutes.csv --soonest", 50),
        ("schedule lag_unit_title.csv --soonest --first 2027-03-01 --step workday", 5),
        ("schedule outages", 2),
    ],
)
def test_read(planner, command, objective):
    result = planner.json(*shlex.split(command))
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(objective))


@pytest.mark.parametrize(
    ("command", "named"),
    [
        ("match od.csv", "list"),
        ("match typo.csv --tasks typo-tasks.csv", "'Robotics'"),
        ("match crowded.csv --tasks crowded-tasks.csv", "'Artt'"),
        ("match zero-rank.csv", "--values 0=x"),
        ("match slots.csv --maximize", "'slots'"),
        ("match three.csv --tasks typo-tasks.csv --agents weights.csv", "'weight'"),
        ("match maybe.csv", "'Maybe'"),
        ("match scale.csv", "'Preferred'"),
        ("match g_grid_likert.csv", "'If needed'"),
        ("match joint.csv --tasks joint-tasks.csv --groups joint-groups.csv", "'Kay;Lu'"),
        ("match header-only.csv", "no rows"),
        ("match tickets/grid.csv", "'Capacity (hours)'"),
        ("match tickets/grid.csv --totals keep", "'Capacity (hours)'"),
        ("match students/form.csv --tasks students/projects.csv", "'I want to work with'"),
        ("match ticks.csv --values Maybe", "WORD=NUMBER"),
        ("match ticks.csv --values Maybe=perhaps", "'perhaps'"),
        ("schedule minutes.csv --soonest --first 2027-03-01", "minutes"),
        ("schedule constraint.csv --soonest", "'Constraint Date'"),
        ("schedule quantity.csv --soonest --limit Fitter=3", "'Quantity'"),
    ],
)
def test_refused(planner, command, named):
    assert named in planner.refusal(*shlex.split(command)).splitlines()[-1]


def test_someone_who_chose_nothing_is_named_with_the_remedy(planner):
    out, _ = planner.run("match", "no-preference.csv", "--tasks", "typo-tasks.csv", status=1)
    assert re.search("'Bo' chose nothing.*--unranked", out)


def test_like_notes_merge_and_crowd_out_no_other(planner):
    notes = planner.json("match", "crowded.csv", "--tasks", "crowded-tasks.csv", "--keep", "Artt")["notes"]
    assert len(notes) < 8
    assert any("107 more like this" in note for note in notes)


@pytest.mark.parametrize(
    ("title", "cells", "is_in_doubt"),
    [
        ("Shoe", "38 41 44", True),
        ("Back on", "2027-03-01 2027-03-05 2027-04-01", True),
        ("Has a car", "yes no yes", True),
        ("Line manager", "Bo Cy Bo", True),
        ("Skills", "welding fitting welding", True),
        ("Hobby", "golf chess darts", False),
        ("E-mail", "a@example.org b@example.org c@example.org", False),
        ("Student no", "20231 20248 20177", False),
        ("Timestamp", "2027-03-01 2027-03-05 2027-04-01", False),
    ],
)
def test_a_column_that_could_be_a_rule_is_in_the_verdict(allotter, title, cells, is_in_doubt):
    rows = [f"{row},{cell}\n" for row, cell in zip(CHOICES.split(), cells.split(), strict=True)]
    command = ["match", allotter.write("a.csv", f"Name,1st choice,2nd choice,{title}\n" + "".join(rows))]
    assert allotter.json(*command)["unread"] == [title] * is_in_doubt
    proviso = f", if '{title}' does not matter" * is_in_doubt
    assert f"Total: 5, proved optimal{proviso}.\n" in allotter.run(*command)[0]
    assert (title in allotter.run(*command, "--strict", "-q", status=2 * is_in_doubt)[1]) or not is_in_doubt
    assert allotter.json(*command, "--strict", "--ignore", title)["unread"] == []


@pytest.mark.parametrize(
    ("command", "table"),
    [
        ("match a.csv", "agent,task,cost,Gauge\nAna,saw,1,7\nBo,saw,2,9\n"),
        ("match costs.csv --agents a.csv", "agent,capacity,Gauge\nAna,1,7\nBo,1,9\n"),
        ("match a.csv a.csv", "name,x,y,Gauge\nAna,0,0,7\nBo,1,1,9\n"),
        ("teams costs.csv --agents a.csv", "agent,group,Gauge\nAna,a,7\nBo,a,9\nCy,a,8\n"),
        ("cover a.csv", "agent,task,probability,Gauge\nAna,saw,0.5,7\nBo,saw,0.2,9\n"),
        ("patrol a.csv --speed 1 --horizon 3 --depot A", "site,x,y,rate,Gauge\nA,0,0,0.1,7\nB,1,0,0.2,9\n"),
        ("schedule a.csv --soonest", "job,duration,Gauge\nA,1,7\nB,2,9\n"),
    ],
)
def test_every_table_accounts_for_its_columns_and_needs_a_row(allotter, command, table):
    allotter.write("costs.csv", "Name,saw,drill,lathe\n" + COSTS)
    allotter.write("a.csv", table)
    assert allotter.json(*command.split())["unread"] == ["Gauge"]
    allotter.write("a.csv", table.splitlines()[0])
    assert "no rows" in allotter.refusal(*command.split())


def test_a_column_that_begins_far_down_is_seen(allotter):
    rows = "".join(f"J{job},1,{'2027-03-01' * (job == 700)}\n" for job in range(800))
    jobs = allotter.write("a.csv", "job,duration,Permit\n" + rows)
    assert allotter.json(
        "schedule", jobs, "--soonest", "--check", allotter.write("p.csv", "job,start\n"), status=1
    )["unread"] == ["Permit"]


def test_a_task_that_is_titled_unlike_the_rest_is_in_the_verdict(allotter):
    rows = [f"{row},{spare}\n" for row, spare in zip(COSTS.split(), "989", strict=True)]
    costs = allotter.write("a.csv", "Name,Mon am,Mon pm,Tue am,Gauge\n" + "".join(rows))
    assert "proved optimal, if 'Gauge' is a task." in allotter.run("match", costs)[0]
    assert "'Gauge'" in allotter.refusal("match", costs, "--strict")
    assert "proved optimal." in allotter.run("match", costs, "--strict", "--keep", "Gauge")[0]


@pytest.mark.parametrize(
    ("title", "is_read"),
    [
        ("Seats", True),
        ("Gauge", True),
        ("Max days", True),
        ("Priority", False),
        ("Weekly hours", False),
        ("Max km", False),
    ],
)
def test_a_second_column_is_a_count_unless_its_title_means_something_else(allotter, title, is_read):
    allotter.write("costs.csv", "Name,saw,drill,lathe\nAna,1,1,1\nBo,5,5,5\n")
    command = ["match", "costs.csv", "--agents", allotter.write("a.csv", f"Name,{title}\nAna,3\nBo,1\n")]
    if not is_read:
        assert f"'{title}'" in allotter.refusal(*command)
        command += ["--columns", f"capacity={title}"]
    assert allotter.json(*command)["objective"] == 3


def test_a_transport_table_is_no_assignment(allotter):
    table = allotter.write("a.csv", "Depot,A,B,Supply\nNorth,1,10,2\nSouth,10,1,2\nDemand,2,2,\n")
    assert "'Supply'" in allotter.refusal("match", table)
    assert allotter.json("match", table, "--columns", "capacity=Supply")["objective"] == 22


@pytest.mark.parametrize(
    ("cells", "objective"),
    [
        (["20 min", "35 min", "30min", "25 min"], 45),
        (["1 h", "90 min", "1h 30m", "45 min"], 105),
        (["1,5 km", "900 m", "2 km", "1200 m"], 2700),
        (["58.5", "1:02.5", "1:04.0", "59.5"], 118),
        (["1 (best)", "2", "2", "3 - poor"], 4),
    ],
)
def test_cells_with_units(allotter, cells, objective):
    table = allotter.write("a.csv", "Name;saw;drill\nAna;{};{}\nBo;{};{}\n".format(*cells))
    assert allotter.json("match", table)["objective"] == objective


@pytest.mark.parametrize(
    "table",
    [
        "Name,saw,drill\nAna,20 min,3 km\nBo,25 min,2 km\n",
        "Name,saw,drill\nAna,20 min,2 h\nBo,3,25 min\n",
        "Name,saw (min),drill (hours)\nAna,20,2\nBo,30,1\n",
    ],
)
def test_a_unit_is_never_dropped(allotter, table):
    assert re.search("unit|hours", allotter.refusal("match", allotter.write("a.csv", table)))


def test_a_roads_length_is_in_its_titles_unit(allotter):
    allotter.write("sites.csv", "site,rate\nA,0.1\nB,0.5\n")
    command = "patrol sites.csv --roads roads.csv --depot A --speed 60km/h --step 1min --horizon 6min"
    utilities = []
    for roads in ("length\nA,B,3000", "length (km)\nA,B,3", "length\nA,B,3"):
        allotter.write("roads.csv", f"from,to,{roads}\n")
        utilities.append(allotter.json(*command.split())["objective"])
    assert utilities[0] == utilities[1] < utilities[2]


@pytest.mark.parametrize(
    "titles",
    [
        "Nombre del alumno,1ª opción,2ª opción",
        "Schüler,Erstwunsch,Zweitwunsch",
        "Nom de l'élève,Vœu 1,Vœu 2",
        "Élève,Premier choix,2ème choix",
        "Nome,Primeira opção,Segunda opção",
        "Student,Top choice,Second choice",
        "Student,Project 1,Project 2",
    ],
)
def test_titles_of_choices(allotter, titles):
    table = allotter.write("a.csv", f"{titles}\n{CHOICES}Di,Bees,Dams\n")
    assert allotter.json("match", table)["objective"] == 7


@pytest.mark.parametrize("title", ["Plazas", "Plätze", "Capacité", "Vagas", "Maximum students"])
def test_titles_of_places(allotter, title):
    tasks = allotter.write("t.csv", f"task,Room,{title}\nArt,A1,3\nBees,B2,1\nChess,C3,1\n")
    table = allotter.write("a.csv", f"Name,1st choice,2nd choice\n{CHOICES}")
    assert allotter.json("match", table, "--tasks", tasks)["objective"] == 3


def test_every_language_uses_the_meanings_of_the_english_list():
    def meanings(path):
        return {line.split(":")[0] for line in path.read_text().splitlines() if line and line[:2] != "//"}

    for path in WORDS.glob("*.txt"):
        assert meanings(path) <= meanings(WORDS / "english.txt"), path


@pytest.mark.parametrize("title", ["Depends on", "Preceded by", "Requires", "Vorgänger", "Waits for", "Zork"])
def test_a_column_of_job_names_holds_links(allotter, title):
    jobs = allotter.write("a.csv", f'Activity,Duration,{title}\nA,3,\nB,2,A\nC,4,A\nD,1,"B,C"\n')
    assert allotter.json("schedule", jobs, "--soonest")["objective"] == 8


@pytest.mark.parametrize(("title", "cells"), [("Parent", ",A,A"), ("Zork", "B,C,")])
def test_other_links_between_jobs_are_refused(allotter, title, cells):
    rows = "".join(f"{job},2,{cell}\n" for job, cell in zip("ABC", cells.split(","), strict=True))
    assert f"'{title}'" in allotter.refusal(
        "schedule", allotter.write("a.csv", f"Job,Duration,{title}\n{rows}"), "--soonest"
    )
