import csv
import gzip
import io
import re

import pytest

from examples import COMMANDS, answer, clean, saved_again


def text(rows, delimiter=",", end="\n", **options):
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, lineterminator=end, **options).writerows(rows)
    return buffer.getvalue()


def each_cell(rows, change):
    return [[change(cell) for cell in row] for row in rows]


def with_comma(cell):
    return cell.replace(".", ",") if re.fullmatch(r"[\d.]+", cell) else cell


def titled(rows):
    blank = [""] * len(rows[0])
    return [["Plan for spring", *blank[1:]], blank, *rows]


FORMS = {
    "bom": lambda rows: text(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: text(rows, "\t", "\r\n").encode("utf-16"),
    "utf-16 with no mark": lambda rows: text(rows).encode("utf-16-be"),
    "carriage returns": lambda rows: text(rows, end="\r"),
    "tabs": lambda rows: text(rows, "\t"),
    "decimal commas": lambda rows: text(each_cell(rows, with_comma), ";", "\r\n"),
    "sep line": lambda rows: "sep=;\r\n" + text(rows, ";", "\r\n"),
    "all quoted": lambda rows: text(rows, quoting=csv.QUOTE_ALL),
    "title": lambda rows: text(titled(rows)),
    "bare title": lambda rows: "Plan for spring\n" + text(rows),
    "footer": lambda rows: text(rows) + "\nChecked on Monday\n",
    "empty rows": lambda rows: text([line for row in rows for line in (row, [""] * len(row), [])]),
    "empty columns": lambda rows: text([["", row[0], "", *row[1:], "", ""] for row in rows]),
    "spaces": lambda rows: text(each_cell(rows, lambda cell: f" {cell}\u00a0 " if cell else "")),
    "notes": lambda rows: text([[*rows[0], "Notes"], *([*row, "ask first"] for row in rows[1:])]),
    "gzip": lambda rows: gzip.compress(text(rows).encode()),
}


@pytest.mark.parametrize("problem", COMMANDS)
def test_every_form_gives_the_clean_result(allotter, problem):
    expected = answer(allotter.json(*clean(problem)))
    for name, form in FORMS.items():
        folder = allotter.folder / name
        folder.mkdir()
        command = saved_again(problem, folder, lambda rows, path, form=form: allotter.write(path, form(rows)))
        assert answer(allotter.json(*command)) == expected, name


@pytest.mark.parametrize("problem", ["patrol", "schedule"])
def test_titles_may_be_in_any_case_and_order(allotter, problem):
    def save(rows, path):
        rows = [[title.upper() for title in rows[0]], *rows[1:]]
        return allotter.write(path, text(row[::-1] for row in rows))

    result = allotter.json(*saved_again(problem, allotter.folder, save))
    assert result["objective"] == pytest.approx(allotter.json(*clean(problem))["objective"])


@pytest.mark.parametrize(
    ("encoding", "agents"), [("cp949", ["김민준", "이서연"]), ("cp1252", ["José", "Müller"])]
)
def test_a_legacy_encoding_is_guessed_aloud_or_named(allotter, encoding, agents):
    table = allotter.write("a.csv", f",s,t\n{agents[0]},1,9\n{agents[1]},9,1\n".encode(encoding))
    assert "--encoding" in allotter.run("match", table, "-q")[1]
    for flags in ([], ["--encoding", encoding]):
        assert [row["agent"] for row in allotter.json("match", table, *flags)["plan"]] == agents


@pytest.mark.parametrize(
    ("delimiter", "cell", "value"),
    [
        (",", '"1,234.5"', 1234.5),
        (",", '"$1,234,567"', 1234567),
        (",", "(12)", -12),
        (",", "\u221212.5%", -0.125),
        (";", "1.234,5 €", 1234.5),
        (";", "1 234 567", 1234567),
        (";", "1'234.50", 1234.5),
        ("\t", "₩12,000,000", 12000000),
    ],
)
def test_numbers_as_people_write_them(allotter, delimiter, cell, value):
    table = f"agent{delimiter}task{delimiter}cost\nA{delimiter}s{delimiter}{cell}\n"
    assert allotter.json("match", allotter.write("a.csv", table))["objective"] == value


def test_an_ambiguous_number_names_the_option_that_settles_it(allotter):
    table = allotter.write("a.csv", ";s;t\nA;1.234;9999\nB;9999;0\n")
    assert "line 2, column 2: '1.234' could be 1.234 or 1234; say" in allotter.refusal("match", table)
    assert allotter.json("match", table, "--decimal", "comma")["objective"] == 1234
    assert allotter.json("match", table, "--decimal", "point")["objective"] == 1.234


@pytest.mark.parametrize(
    "table",
    [
        ",s,t,Total\nA,1,5,6\nB,7,2,9\nTotal,8,7,15\n",
        ",s,t\n합계,8,7\nA,1,5\nB,7,2\n",
        ",s,t,Average\nA,1,5,3\nB,7,2,4.5\n",
        ",s,t\nA,1,5\nB,7,2\n,8,7\n",
        "agent,task,value\nA,s,1\nA,t,5\nB,s,7\nB,t,2\nTotal,,15\n",
    ],
)
def test_totals_are_no_agent_and_no_task(allotter, table):
    out, err = allotter.run("match", allotter.write("a.csv", table), "--maximize")
    assert "Total: 12," in out
    assert "holds totals" in err
    assert "2 agents × 2 tasks" in err


def test_totals_that_do_not_add_up_need_a_word(allotter):
    table = allotter.write("a.csv", ",s,t\nA,1,5\nB,7,2\nTotal,90,1\n")
    assert "--totals" in allotter.refusal("match", table)
    assert allotter.json("match", table, "--maximize", "--totals", "skip")["objective"] == 12
    assert allotter.json("match", table, "--maximize", "--totals", "keep")["objective"] == 95


def test_one_line_says_what_was_read(allotter):
    assert allotter.run(*clean("match"))[1].endswith(": 5 agents × 5 tasks, 3 forbidden pairs\n")


def test_a_small_file_cannot_unpack_without_limit(allotter):
    bomb = gzip.compress(b"\n" * (1 << 24)) * 40
    assert "limit" in allotter.refusal("match", allotter.write("a.csv.gz", bomb))


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (["macth"], "match"),
        (["match", "a.csv", "--maximise"], "--maximize"),
        (["generate", "cuver"], "cover"),
        ([*clean("cover"), "--method", "gredy"], "greedy"),
        ([*clean("match"), "--format", "dimac"], "dimacs"),
    ],
)
def test_a_mistyped_name_gets_a_hint(allotter, typed, meant):
    assert re.search(f"did you mean '?{meant}", allotter.run(*typed, status=2)[1])


def test_numbers_that_may_name_the_agents_are_pointed_out(allotter):
    rows = ",Mon,Tue,Wed\n12,40,50,60\n14,50,30,90\n27,20,80,70\n"
    assert "--names both" in allotter.run("match", allotter.write("a.csv", "Bus" + rows), "-q")[1]
    assert allotter.json("match", allotter.write("a.csv", "Bus no" + rows))["objective"] == 110


def test_lists_and_side_tables_may_have_titles_of_their_own(allotter):
    pairs = allotter.write("a.csv", "Seller,Client,Odds\nAnn,Acme,0.5\nAnn,Bolt,0.4\n")
    values = allotter.write("b.csv", "Client,Deal size\nAcme,10\nBolt,100\n")
    assert allotter.json("cover", pairs, "--format", "list", "--tasks", values)["objective"] == pytest.approx(
        40
    )
    for wrong in ("Acme,10\nBolt,100\n", "task,need\nAcme,1\nBolt,1\n"):
        assert "no column" in allotter.refusal(
            "cover", pairs, "--format", "list", "--tasks", allotter.write("b.csv", wrong)
        )


def test_patrol_tells_of_columns_that_it_does_not_read(allotter):
    sites = allotter.write("a.csv", "Site,Rate,Lat,Lon,Priority\nDepot,0,50,4,1\nPark,1,50.001,4,9\n")
    plan, notes = allotter.run(
        "patrol", sites, "--horizon", "1h", "--step", "10min", "--speed", "4km/h", "-q"
    )
    assert "not read: 'Priority'" in notes
    assert "Park" in plan


def test_schedule_tells_of_a_rounded_deadline_and_takes_no_id_for_a_scenario(allotter):
    (allotter.folder / "works").mkdir()
    allotter.write("works/settings.csv", "setting,value\nfirst,2027-05-03\nstep,week\n")
    allotter.write(
        "works/jobs.csv", "job,duration,due date,earliest\nDrains,1,2027-05-04,\nRoof,3,,2027-05-10\n"
    )
    allotter.write("works/risks.csv", "job,Ref no,wet\nDrains,7,1\nRoof,8,2\n")
    notes = allotter.run("schedule", "works", "-q")[1]
    assert "2027-05-04 means 2027-05-09" in notes
    assert "not read: 'Ref no'" in notes
