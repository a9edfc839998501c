import datetime
import json
import re
import shutil
import subprocess
import zipfile

import openpyxl
import pytest
from openpyxl.styles import Font

from examples import COMMANDS, EXAMPLES, answer, clean, rows_of, saved_again

EXPORTS = EXAMPLES.parent / "tests/cases/exports/xlsx"
AWKWARD_NAMES = ["=1+1", "<b>", "김민준", "'quoted", "007", "@x", "_x0041_", "-2+3", "a & b"]


def fill(sheet, rows):
    """As a spreadsheet program takes what is typed."""
    for line, row in enumerate(rows, 1):
        for column, text in enumerate(row, 1):
            cell = sheet.cell(line, column, text or None)
            if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
                cell.value = datetime.date.fromisoformat(text)
            elif re.fullmatch(r"[\d.]+%", text):
                cell.value, cell.number_format = float(text[:-1]) / 100, "0%"
            elif re.fullmatch(r"[\d.]+", text):
                cell.value = float(text)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        fill(book.create_sheet(name), rows)
    book.save(path)
    return path


def with_sheet_xml(path, change):
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        for name, xml in parts.items():
            book.writestr(name, change(xml) if name.endswith("sheet1.xml") else xml)
    return path


def with_rows(path, rows):
    return with_sheet_xml(
        workbook(path, Costs=[["1"]]), lambda xml: re.sub("<row.*</row>", lambda _: rows, xml)
    )


def outages(path):
    return workbook(path, **{table.stem.title(): rows_of(table) for table in EXAMPLES.glob("outages/*")})


@pytest.mark.parametrize("problem", COMMANDS)
def test_openpyxl_workbooks_give_the_clean_result(allotter, problem):
    def save(rows, path):
        return workbook(path.with_suffix(".xlsx"), Sheet1=rows, Empty=[])

    result = allotter.json(*saved_again(problem, allotter.folder, save))
    assert answer(result) == answer(allotter.json(*clean(problem)))


def test_libreoffice_workbooks_with_formulas_and_dates(allotter):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    rows = rows_of(EXAMPLES / "workshop.csv")
    rows[1][:2] = ['="Am"&"ara"', "=30+1"]
    rows.append(["Total", *(f"=SUM({letter}2:{letter}6)" for letter in "BCDEF")])
    books = [workbook(allotter.folder / "costs.xlsx", Costs=rows), outages(allotter.folder / "outages.xlsx")]
    assert "cell A2: the formula has no stored result" in allotter.refusal("match", books[0])
    profile = f"-env:UserInstallation={(allotter.folder / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved", *books]
    subprocess.run(convert, cwd=allotter.folder, check=True, capture_output=True, timeout=120)
    for command in (["match", "saved/costs.xlsx", "--maximize"], ["schedule", "saved/outages.xlsx"]):
        assert answer(allotter.json(*command)) == answer(allotter.json(*clean(command[0])))


def test_inline_and_rich_strings(allotter):
    def inline(*runs):
        return '<c t="inlineStr"><is>' + "".join(f"<r><t>{run}</t></r>" for run in runs) + "</is></c>"

    rows = f"<row><c/>{inline('s')}{inline('t')}</row>"
    rows += f"<row>{inline('A', 'nn')}<c><v>4</v></c><c><v>3</v></c></row>"
    result = allotter.json("match", with_rows(allotter.folder / "a.xlsx", rows))
    assert result["plan"] == [{"agent": "Ann", "task": "t", "value": 3}]


def agent_named_by(allotter, cell):
    def text(word):
        return f'<c t="str"><v>{word}</v></c>'

    rows = (
        f"<row>{text('agent')}{text('task')}{text('value')}</row><row>{cell}{text('t')}<c><v>1</v></c></row>"
    )
    return with_rows(allotter.folder / "a.xlsx", rows)


@pytest.mark.parametrize(
    ("kind", "stored", "meant"),
    [
        *(("b", stored, "FALSE") for stored in ("0", "false", "False", " false ")),
        *(("b", stored, "TRUE") for stored in ("1", "true")),
        ("str", "a_xD83D__xDE00_b_x0041_", "a\U0001f600bA"),
        ("str", "_xd840__xdc00__xDBFF__xDFFD_", "\U00020000\U0010fffd"),
        ("str", "_xDE00__xD83D__x0041__xD83D_", "_xDE00__xD83D_A_xD83D_"),
        ("str", "_x005F_xD83D__x005F_xDE00_", "_xD83D__xDE00_"),
    ],
)
def test_booleans_and_escapes_are_read_in_every_spelling(allotter, kind, stored, meant):
    book = agent_named_by(allotter, f'<c t="{kind}"><v>{stored}</v></c>')
    assert allotter.json("match", book)["plan"][0]["agent"] == meant


def test_a_boolean_that_is_neither_is_refused(allotter):
    book = agent_named_by(allotter, '<c t="b"><v>no</v></c>')
    assert "cell A2: 'no' is marked as true or false" in allotter.refusal("match", book)


def test_a_sheets_name_may_be_escaped(allotter):
    book = workbook(allotter.folder / "a.xlsx", Other=[["1"]], **{"_xD83D__xDE00_": [["7"]]})
    assert allotter.json("match", book, "--sheet", "\U0001f600")["objective"] == 7


@pytest.mark.parametrize("name", ["é" * 32_767, "a\ufffe\uffffb"], ids=["longest", "not XML"])
def test_a_name_at_the_limits_of_a_cell_reads_back(allotter, name):
    table = allotter.write("a.csv", f"agent,task,value\n{name},t,1\n")
    allotter.run("match", table, "-o", "plan.xlsx")
    assert allotter.json("match", table, "--check", "plan.xlsx")["plan"][0]["agent"] == name


def test_a_name_too_long_for_a_cell_is_named_and_the_plan_is_still_printed(allotter):
    table = allotter.write("a.csv", f"agent,task,value\nAna,{'n' * 32_768},1\n")
    out, err = allotter.run("match", table, "-o", "plan.xlsx", "--json", status=3)
    assert "plan.xlsx: cannot be written: sheet 'Plan': row 2, column 2: 'nnn" in err
    assert "longer than the 32767 characters" in err and "scratch" not in err
    assert json.loads(out)["objective"] == 1
    problem = (EXAMPLES / "substation.json").read_text().replace("north_line", "n" * 32_768)
    _, err = allotter.run("convert", allotter.write("a.json", problem), "tables.xlsx", status=3)
    assert "tables.xlsx: cannot be written: sheet 'jobs'" in err and "scratch" not in err


def test_sheets_are_chosen_by_role_or_by_name(allotter):
    crews, trades = rows_of(EXAMPLES / "crews.csv"), rows_of(EXAMPLES / "crews-trades.csv")
    expected = allotter.json(*clean("teams"))["objective"]
    book = workbook(allotter.folder / "a.xlsx", Agents=trades, Skills=crews)
    assert allotter.json("teams", book, "--agents", book, "--maximize")["objective"] == expected
    book = workbook(book, Trades=trades, Skills=crews)
    assert allotter.json("teams", book, "--maximize")["objective"] == expected
    two = workbook(allotter.folder / "b.xlsx", May=crews, June=crews)
    assert "--sheet NAME" in allotter.refusal("teams", two)
    assert "did you mean 'Skills'" in allotter.refusal("teams", book, "--sheet", "Skils")
    named = allotter.json("teams", book, "--sheet", "skills", "--agents", f"{book}#Trades", "--maximize")
    assert named["objective"] == expected


@pytest.mark.parametrize("plan", ["plan.xlsx", "plan.csv", "plan.json"])
def test_names_stay_text_and_read_back(allotter, plan):
    rows = "".join(f'"{name}",task {name},{at}\n' for at, name in enumerate(AWKWARD_NAMES))
    table = allotter.write("a.csv", "agent,task,value\n" + rows)
    solved = allotter.json("match", table, "-o", plan)
    assert [row["agent"] for row in solved["plan"]] == AWKWARD_NAMES
    assert allotter.json("match", table, "--check", plan)["plan"] == solved["plan"]
    if plan == "plan.xlsx":
        book = openpyxl.load_workbook(allotter.folder / plan)
        assert book.sheetnames == ["Summary", "Plan"]
        assert {cell.data_type for cell in book["Plan"]["A"]} == {"s"}
        assert [cell.value for cell in book["Plan"]["A"][1:4]] == AWKWARD_NAMES[:3]
    if plan == "plan.csv":
        assert (allotter.folder / plan).read_bytes().startswith(b"\xef\xbb\xbf")
        assert rows_of(allotter.folder / plan)[1][0] == "'=1+1"


@pytest.mark.parametrize("problem", COMMANDS)
def test_every_plan_reads_back_from_a_workbook(allotter, problem):
    solved = allotter.json(*clean(problem), "-o", "plan.xlsx")
    assert allotter.json(*clean(problem), "--check", "plan.xlsx")["objective"] == solved["objective"]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("<a>" * 100 + "</a>" * 100, "nests deeper"),
        ("<row><c><v>1</v></c>", "damaged"),
        (" " * 80_000_000, "unpacks past the limit"),
        ('<row r="1"><c r="A1" t="s"><v>7</v></c></row>', "cell A1: it refers to a string"),
        ('<row><c><v>1</v></c><c t="e"><v>#REF!</v></c></row>' * 2, "cell B2: '#REF!'"),
        ("".join(f'<row><c r="XFD{row}"><v>1</v></c></row>' for row in range(1, 999)), "stray"),
        ('<row><c><v>1</v></c><c t="str"><f>2*3</f></c></row>', "cell B1: the formula has no stored result"),
    ],
    ids=range(7),
)
def test_bad_workbooks_are_refused(allotter, rows, cause):
    book = with_rows(allotter.folder / "a.xlsx", rows)
    assert cause in allotter.refusal("match", book, "--names", "none")


def test_a_truncated_workbook_is_refused(allotter):
    whole = workbook(allotter.folder / "a.xlsx", Costs=[["1"]]).read_bytes()
    assert "a.xlsx: the workbook is damaged" in allotter.refusal(
        "match", allotter.write("a.xlsx", whole[:-99])
    )


@pytest.mark.parametrize("header", [["agent", "task", "value"], ["", "s", "t"]])
def test_an_error_is_no_name(allotter, header):
    book = workbook(allotter.folder / "a.xlsx", Costs=[header, ["Ann", "1", "2"], ["#N/A", "3", "4"]])
    assert "cell A3: the agent's name is the error '#N/A'" in allotter.refusal("match", book)


@pytest.mark.parametrize(
    ("value", "shown_as", "merged", "cause"),
    [
        (5, "0", True, "merged over B2:C2"),
        ("5", "@", True, "merged over B2:C2"),
        (0.25, "h:mm", True, "merged over B2:C2"),
        (30 / 1440, "[mm]", False, "'00:30' is not a number"),
        (25 / 24, "[h]:mm", False, "'25:00:00' is not a number"),
        (25 / 24, "h:mm", False, "'01:00' is not a number"),
    ],
)
def test_a_cell_means_what_it_shows(allotter, value, shown_as, merged, cause):
    book = openpyxl.Workbook()
    for row in (["", "s", "t"], ["Ann", value, 2], ["Bo", 3, 4]):
        book.active.append(row)
    book.active["B2"].number_format = shown_as
    if merged:
        book.active.merge_cells("B2:C2")
    book.save(allotter.folder / "a.xlsx")
    assert cause in allotter.refusal("match", "a.xlsx")


def dressed(allotter, rows, formats=None, merges=(), struck=(), name="a.xlsx"):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells, shown_as in (formats or {}).items():
        for row in book.active[cells if ":" in cells else f"{cells}:{cells}"]:
            for cell in row:
                cell.number_format = shown_as
    for cells in merges:
        book.active.merge_cells(cells)
    for cell in struck:
        book.active[cell].font = Font(strike=True)
    book.save(allotter.folder / name)
    return name


def pairs(result):
    return {row["agent"]: row["task"] for row in result["plan"]}


@pytest.mark.parametrize(
    ("command", "objective"),
    [
        ("match relay.xlsx", 94.5),
        ("match m_tenths_flip.xlsx", 61.55),
        ("match codes.xlsx --format choices", 3),
        ("match google_ids.xlsx", 3),
        ("match withdrawn.xlsx", 4),
        ("match withdrawn.xlsx --ignore Bo", 7),
        ("schedule google_jobs.xlsx --soonest", 9),
        ("schedule shown-weeks.xlsx --soonest --first 2027-03-01 --step workday", 15),
        ("schedule s_merged_crew.xlsx --soonest --limit Ana=1", 4),
    ],
)
def test_other_tools_workbooks_give_the_right_value(allotter, command, objective):
    problem, name, *options = command.split()
    result = allotter.json(problem, EXPORTS / name, *options)
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(objective))


def test_fractions_of_a_second_agree_with_the_csv(allotter):
    book, text = (allotter.json("match", EXPORTS / f"m_tenths_flip.{kind}") for kind in ("xlsx", "csv"))
    assert answer(book) == answer(text)


def test_units_in_formats_agree_with_the_text(allotter):
    rows = [["", "s", "t"], ["Ann", 1.5, 20], ["Bo", 45, 2]]
    book = dressed(allotter, rows, {"B2:C3": '0" min"', "B2": '0.0" h"', "C3": '0" h"'})
    text = allotter.write("a.csv", ",s,t\nAnn,1.5 h,20 min\nBo,45 min,2 h\n")
    assert pairs(allotter.json("match", book)) == {"Ann": "t", "Bo": "s"}
    assert answer(allotter.json("match", book)) == answer(allotter.json("match", text))


def test_laps_beside_hours_share_their_unit(allotter):
    rows = [["", "s", "t"], ["Ann", 90.6 / 86400, 1 / 24], ["Bo", 2 / 24, 120 / 86400]]
    book = dressed(allotter, rows, {"B2:C3": "mm:ss.0", "C2": "h:mm", "B3": "h:mm:ss"})
    assert allotter.json("match", book)["objective"] == pytest.approx(3.51)


def test_a_time_with_no_seconds_keeps_its_hours_beside_one_with_them(allotter):
    rows = [["", "s", "t"], ["Ann", 630 / 86400, 1 / 24], ["Bo", 2 / 24, 1200 / 86400]]
    book = dressed(allotter, rows, {"B2:C3": "h:mm:ss"})
    assert allotter.json("match", book)["objective"] == pytest.approx(30.5)


def test_laps_are_minutes_where_they_are_travel_times(allotter):
    sites = allotter.write("sites.csv", "site,rate\na,1\nb,1\n")
    rows = [["", "a", "b"], ["a", 0, 2 / 1440], ["b", 2 / 1440, 0]]
    travels = [dressed(allotter, rows, {"B2:C3": "mm:ss"}), allotter.write("t.csv", ",a,b\na,0,2\nb,2,0\n")]
    book, text = (
        allotter.json("patrol", sites, "--travel", one, "--horizon", 8, "--depot", "a") for one in travels
    )
    assert answer(book) == answer(text)


def test_stored_numbers_make_the_names_that_show(allotter):
    students = allotter.json("match", EXPORTS / "google_ids.xlsx")
    assert pairs(students) == {"20231234": "Art", "20231235": "Bees", "20231240": "Chess"}
    codes = allotter.json("match", EXPORTS / "codes.xlsx", "--format", "choices")
    assert pairs(codes) == {"Ana": "1.1", "Bo": "1.10", "Cy": "1.3"}


def test_a_plan_with_the_stored_spellings_still_opens(allotter):
    plan = allotter.write("p.csv", "agent,task\n2.0231234E7,Art\n2.0231235E7,Bees\n2.023124E7,Chess\n")
    assert allotter.json("match", EXPORTS / "google_ids.xlsx", "--check", plan)["objective"] == 3
    book = dressed(allotter, [["agent", "task", "value"], ["Ann", 1.1, 4.5]], {"B2:C2": "0.00"})
    plan = allotter.write("p.csv", "agent,task\nAnn,1.1\n")
    assert allotter.json("match", book, "--check", plan)["plan"] == [
        {"agent": "Ann", "task": "1.10", "value": 4.5}
    ]


@pytest.mark.parametrize(
    "shown_as", ['"$"#,##0.00', '0" pts"', '0.0" €/h"', '"Day "0', "0.0", "0.000", '0" kg"']
)
def test_a_label_or_rounding_leaves_a_number(allotter, shown_as):
    book = dressed(allotter, [["", "s", "t"], ["Ann", 1.25, 9], ["Bo", 8, 2]], {"B2:C3": shown_as})
    assert allotter.json("match", book)["objective"] == 3.25


@pytest.mark.parametrize(
    ("name", "earliest", "start"),
    [
        ("d1904_general.xlsx", "2027-03-04", "2027-03-04"),
        ("strict_datetime.xlsx", "2027-03-04 08:30", "2027-03-05"),
    ],
)
def test_serial_and_iso_dates_agree_with_the_csv(allotter, name, earliest, start):
    for table in (EXPORTS / name, allotter.write("a.csv", f"job,duration,earliest\nA,2,{earliest}\n")):
        result = allotter.json("schedule", table, "--soonest", "--first", "2027-03-01", "--step", "day")
        assert result["plan"][0]["start_date"] == start


@pytest.mark.parametrize(
    ("stored", "meant"),
    [
        ("2027-03-04T23:59:59.99999999999680325", "2027-03-05"),
        ("1899-12-31T08:30:00.000", "08:30"),
        ("2027-03-04T08:30:00+09:00", "2027-03-04T08:30:00+09:00"),
    ],
)
def test_a_strict_workbooks_time_is_as_any_others(allotter, stored, meant):
    book = agent_named_by(allotter, f'<c t="d"><v>{stored}</v></c>')
    assert allotter.json("match", book, "--format", "list")["plan"][0]["agent"] == meant


def test_a_merged_predecessor_binds_each_of_its_rows(allotter):
    plan = allotter.json("schedule", EXPORTS / "s_merged_after.xlsx", "--soonest")["plan"]
    assert {row["job"]: row["start"] for row in plan} == {"Dig": 1, "Pour": 3, "Drain": 3}


def test_a_merged_name_stands_in_each_of_its_rows_and_no_further(allotter):
    rows = [["agent", "task", "value"], ["Ann", "s", 5], [None, "t", 1], ["Bo", "s", 2], [None, "t", 3]]
    assert allotter.json("match", dressed(allotter, rows, merges=["A2:A3", "A4:A5"]))["objective"] == 3
    assert "cell A5" in allotter.refusal("match", dressed(allotter, rows, merges=["A2:A3"]))


def test_a_merged_yes_counts_for_each_column(allotter):
    rows = [["Name", "Mon", "Tue"], ["Ann", "yes", None], ["Bo", "yes", "no"]]
    assert pairs(allotter.json("match", dressed(allotter, rows, merges=["B2:C2"]))) == {
        "Ann": "Tue",
        "Bo": "Mon",
    }


@pytest.mark.parametrize("caption", [["Spring rota"], ["Ward:", "North"]])
def test_merged_captions_and_headers_are_not_spread(allotter, caption):
    header = [["Nurse", "Mon", None, "Tue"], [None, "early", "late", None]]
    rows = [caption, [], [], *header, ["Ann", 1, 5, 5], ["Bo", 5, 2, 5], ["Cy", 5, 5, 3]]
    book = dressed(allotter, rows, merges=["A1:A2", "A4:A5", "B4:C4", "D4:D5"])
    assert pairs(allotter.json("match", book)) == {"Ann": "early", "Bo": "late", "Cy": "Tue"}


def test_what_is_struck_out_is_named(allotter):
    _, err = allotter.run("match", EXPORTS / "withdrawn.xlsx")
    assert "what is struck out counts like the rest: sheet 'Costs', row 3; --ignore" in err
    book = dressed(allotter, [["", "s", "t"], ["Ann", 1, 2], ["Bo", 3, 4]], struck=["A3"])
    assert "struck out counts like the rest: sheet 'Sheet', cell A3;" in allotter.run("match", book)[1]


@pytest.mark.parametrize(("mark", "is_struck"), [("<strike/>", True), ('<strike val="0"/>', False)])
def test_a_strike_within_a_text_is_seen(allotter, mark, is_struck):
    cell = f'<c t="inlineStr"><is><r><rPr>{mark}</rPr><t>Ann</t></r><r><t> Bo</t></r></is></c>'
    assert ("struck out" in allotter.run("match", agent_named_by(allotter, cell))[1]) == is_struck


def test_merged_text_cannot_unpack_without_limit(allotter):
    rows = [["job", "duration", "notes"], ["a", 1, "n" * 32_000], *([f"j{at}", 1] for at in range(3000))]
    assert "1,000 bytes" in allotter.refusal("schedule", dressed(allotter, rows, merges=["C2:C3002"]))
