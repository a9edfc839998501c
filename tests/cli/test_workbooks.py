import datetime
import json
import re
import shutil
import subprocess
import zipfile

import openpyxl
import pytest

from examples import COMMANDS, EXAMPLES, answer, clean, rows_of, saved_again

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
