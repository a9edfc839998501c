"""build/web/allotter.html, opened from a file with the network blocked."""

import base64
import gzip
import os
import shlex
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
PAGE = ROOT / "build/web/allotter.html"
EXAMPLES = ROOT / "examples"
SHIFT = {"horizon": "30min", "step": "5min", "speed": "12/h", "period": "30d", "agents": "2"}
PROBLEMS = {
    "match": (["workshop.csv"], {"maximize": True}),
    "teams": (["crews.csv", "crews-trades.csv"], {"maximize": True}),
    "cover": (["search.csv", "search-sectors.csv"], {}),
    "patrol": (["harbour.csv"], SHIFT),
    "schedule": ([f"outages/{path.name}" for path in EXAMPLES.glob("outages/*")], {}),
}
DROP = """files => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of files)
    dataTransfer.items.add(new File([Uint8Array.from(atob(text), c => c.charCodeAt(0))], name));
  document.getElementById("reading").setAttribute("aria-busy", "true");
  document.getElementById("drop").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""


class Planner:
    def __init__(self, page, folder):
        self.page = page
        self.folder = folder

    def settle(self):
        self.page.wait_for_selector("#reading[aria-busy=false]", state="attached")

    def drop(self, problem, *paths):
        self.page.check(f"input[value={problem}]")
        self.settle()
        self.page.evaluate(
            DROP, [(path.name, base64.b64encode(path.read_bytes()).decode()) for path in paths]
        )
        self.settle()

    def set(self, **options):
        self.page.evaluate("document.querySelector('#options details').open = true")
        for name, value in options.items():
            field = self.page.locator(f"#option-{name}")
            field.check() if value is True else field.fill(str(value))
            field.blur()
            self.settle()

    def solve(self, button="#solve"):
        self.page.click(button)
        return self.report()

    def report(self):
        expect(self.page.locator("#result h2")).to_be_focused(timeout=20_000)
        return self.page.frame_locator("#report")

    def download(self, words):
        with self.page.expect_download() as download:
            self.page.click(f"text={words}")
        path = self.folder / download.value.suggested_filename
        download.value.save_as(path)
        return path


@pytest.fixture(scope="module")
def browser():
    if not PAGE.exists() or not shutil.which("chromium"):
        if os.environ.get("ALLOTTER_NEEDS_BROWSER"):
            pytest.fail("the page or Chromium is missing")
        pytest.skip("this needs Chromium, and the page that `make web` builds")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def planner(allotter, browser):
    context = browser.new_context(offline=True)
    page = context.new_page()
    page.set_default_timeout(20_000)
    faults = []
    page.on("pageerror", faults.append)
    page.on(
        "request",
        lambda request: request.url.startswith(("file:", "blob:", "data:")) or faults.append(request),
    )
    page.goto(PAGE.as_uri())
    page.wait_for_selector("body[data-ready]")
    yield Planner(page, allotter.folder)
    context.close()
    assert faults == []


def test_the_page_is_one_small_file_with_its_licences(planner):
    assert PAGE.stat().st_size < 15_000_000
    assert all(name in planner.page.text_content("#licences") for name in ["HiGHS", "libzip", "utf8proc"])


@pytest.mark.parametrize("problem", PROBLEMS)
def test_from_a_dropped_file_to_a_workbook(allotter, planner, problem):
    names, options = PROBLEMS[problem]
    planner.drop(problem, *(EXAMPLES / name for name in names))
    planner.set(**options)
    expect(planner.solve().locator("h1")).to_contain_text("proved optimal")
    workbook = planner.download("Download the workbook").rename(allotter.folder / "page.xlsx")

    (allotter.folder / "tables").symlink_to(EXAMPLES / "outages")
    for name in names:
        shutil.copy(EXAMPLES / name, allotter.folder)
    command = shlex.split(planner.page.text_content("#command"))[1:]
    objective = allotter.json(*command)["objective"]
    assert openpyxl.load_workbook(workbook).sheetnames == ["Summary", "Plan"]
    assert allotter.json(*command, "--check", workbook)["objective"] == pytest.approx(objective)
    planner.page.set_viewport_size({"width": 360, "height": 700})
    assert planner.page.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.parametrize("problem", PROBLEMS)
def test_each_example_is_solved_by_keyboard(planner, problem):
    planner.page.check(f"input[value={problem}]")
    planner.page.press("#example", "Enter")
    planner.page.wait_for_selector("#reading .read")
    planner.page.press("#solve", "Enter")
    expect(planner.report().locator("h1")).to_contain_text("proved optimal")


def test_a_misread_column_is_put_right(allotter, planner):
    table = allotter.write("a.csv", "name,saw,lathe,Locker\nAna,5,9,1\nBo,8,4,2\n")
    planner.drop("match", allotter.folder / table)
    expect(planner.page.locator("#reading")).to_contain_text("3 tasks")
    planner.page.get_by_label("Role of column Locker").select_option("ignore")
    expect(planner.page.locator("#reading")).to_contain_text("2 tasks")
    expect(planner.solve().locator("h1")).to_contain_text("Total: 9,")
    assert "--ignore Locker" in planner.page.text_content("#command")


COSTS = "name,saw,lathe\nAna,1,2\nBo,5,9\n"


@pytest.mark.parametrize(
    ("second", "use"),
    [
        ("name,capacity\nAna,2\n", "agents"),
        ("Station,Seats\nsaw,2\nlathe,0\n", "tasks"),
        ("agent,task\nAna,saw\n", ""),
    ],
)
def test_a_second_file_takes_its_evident_use_in_any_order(allotter, planner, second, use):
    paths = [allotter.folder / allotter.write(*file) for file in [("a.csv", COSTS), ("b.csv", second)]]
    planner.drop("match", *paths)
    expect(planner.page.get_by_label("Use of a.csv")).to_have_value("file")
    expect(planner.page.get_by_label("Use of b.csv")).to_have_value(use)
    planner.page.get_by_label("Use of b.csv").select_option("")
    expect(planner.page.locator("#reading")).to_contain_text("A file is not used")


def test_a_column_takes_a_role_that_the_reader_lacks(allotter, planner):
    planner.drop("schedule", allotter.folder / allotter.write("a.csv", "Thing,duration\nwall,2\n"))
    expect(planner.page.locator("#reading .error")).to_contain_text("no column 'job'")
    planner.page.get_by_label("Role of column Thing").select_option("job")
    expect(planner.page.locator("#reading .read")).to_contain_text("1 job")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("name,saw\nAna,1\nBo,2\nCy,3\n", "Most agents are left out: 2 of 3"),
        ("name,Age,saw,lathe\nAna,31,1,2\nBo,45,5,9\n", "'Age'"),
    ],
)
def test_a_doubtful_result_is_not_green(allotter, planner, table, words):
    planner.drop("match", allotter.folder / allotter.write("a.csv", table))
    assert planner.page.locator("#reading .read").count() == ("Age" not in table)
    header = planner.solve().locator("header")
    expect(header).to_contain_text(words)
    expect(header).to_have_css("border-left-color", "rgb(217, 162, 27)")


def test_a_refusal_points_at_its_cell(allotter, planner):
    book = openpyxl.Workbook()
    for row in [["name", "saw", "lathe"], ["Ana", 5, 9], ["Bo", 8, "l2"], ["Cy", 1, 2]]:
        book.active.append(row)
    book.save(allotter.folder / "a.xlsx")
    planner.drop("match", allotter.folder / "a.xlsx")
    expect(planner.page.locator("#reading .error")).to_contain_text("cell C3")
    expect(planner.page.locator("td.fault")).to_have_text("l2")
    planner.page.click("#solve")
    expect(planner.page.locator("#refusal")).to_contain_text("cell C3")


def test_pasted_names_stay_text(planner):
    planner.page.click("#type")
    planner.page.fill("#pasted", "\t<b>\t</script>\n<i>\t1\t2\n=A1\t2\t1\n")
    planner.page.click("#use-pasted")
    report = planner.solve()
    expect(report.locator("#plan td").nth(1)).to_have_text("<b>")
    assert planner.page.locator("b, i").count() == report.locator("b").count() == 0
    assert "'=A1" in planner.download("Download as CSV").read_text()


@pytest.mark.parametrize("encoding", ["cp949", "utf-16"])
def test_other_encodings_and_gzip(allotter, planner, encoding):
    table = gzip.compress("이름,절단,용접\n김민수,1,2\n이서연,2,1\n".encode(encoding))
    planner.drop("match", allotter.folder / allotter.write("표.csv.gz", table))
    expect(planner.solve().locator("#plan td").first).to_have_text("김민수")


def test_a_zipped_table_opens(planner):
    planner.drop("match", EXAMPLES.parent / "tests/cases/exports/xlsx/g_download.csv.zip")
    expect(planner.solve().locator("#plan td").first).to_have_text("ana@example.org")


def test_pinning_and_forbidding_show_what_changed(planner):
    planner.drop("match", EXAMPLES / "workshop.csv")
    planner.set(maximize=True)
    planner.solve()
    planner.page.click("#adjust summary")
    planner.page.get_by_label("Forbid Amara, saw").check()
    planner.page.get_by_label("Pin Bo, lathe").check()
    planner.solve("#again")
    expect(planner.page.locator("#changes")).to_contain_text("went from 135")
    rows = planner.download("Download as CSV").read_text(encoding="utf-8-sig")
    assert "Bo,lathe" in rows
    assert "Amara,saw" not in rows


def test_a_pinned_job_keeps_its_date(allotter, planner):
    holidays = allotter.write("holidays.csv", "date\n2027-03-09\n")
    planner.drop("schedule", EXAMPLES / "refit.csv", allotter.folder / holidays)
    planner.set(first="2027-03-01", limit="Fitters=3", soonest=True)
    planner.solve()
    planner.page.click("#adjust summary")
    planner.page.get_by_label("Pin Rebuild").check()
    planner.page.fill("#option-first", "2027-02-22")
    expect(planner.solve("#again").locator("#plan")).to_contain_text("2027-02-22")
    assert "2027-03-08,2027-03-12" in planner.download("Download as CSV").read_text()


def test_stop_keeps_the_best_plan(allotter, planner):
    allotter.run("generate", "schedule", "--jobs", 80, "--periods", 40, "--scenarios", 60, "-o", "grid.json")
    planner.drop("schedule", allotter.folder / "grid.json")
    planner.set(time_limit=600)
    planner.page.click("#solve")
    planner.page.wait_for_selector("#progress table")
    planner.page.click("#stop")
    expect(planner.report().locator("header")).to_contain_text("the run was interrupted")
    assert "valid" in allotter.run("schedule", "grid.json", "--check", planner.download("Download as CSV"))[0]


def test_highs_runs_in_the_page(allotter, planner):
    planner.drop("schedule", EXAMPLES / "substation.json")
    planner.set(method="mip")
    expect(planner.solve().locator("h1")).to_contain_text("proved optimal")


@pytest.mark.parametrize("problem", ["match", "teams", "cover"])
def test_an_array_with_no_tasks_is_an_empty_problem(planner, problem):
    np.save(planner.folder / "a.npy", np.zeros((3, 0)))
    planner.drop(problem, planner.folder / "a.npy")
    if problem == "teams":
        planner.set(size=1)
    expect(planner.solve().locator("h1")).to_contain_text(": 0, proved optimal")
    assert planner.download("Download as CSV").read_text().count("\n") == 1


@pytest.mark.parametrize(
    ("problem", "text", "words"),
    [
        ("match", "65536\n1 2\n", "ends after 2 of 4294967296 costs"),
        ("match", "p asn 2 4294967297\nn 1\na 1 2 5\n", "ends after 1 of 4294967297 arcs"),
        ("cover", "65536\n1 2\n", "ends after 0 of 4294967296 chances"),
        ("match", "65537\n" + "".join(f"{k} {k} 1\n" for k in range(1, 65538)), "4295032832 forbidden pairs"),
    ],
    ids=["costs", "arcs", "chances", "forbidden"],
)
def test_sizes_past_32_bits_do_not_wrap(allotter, planner, problem, text, words):
    planner.drop(problem, allotter.folder / allotter.write("a.txt", text))
    expect(planner.page.locator("#reading")).to_contain_text(words)


def test_too_much_is_refused_with_a_pointer_to_the_command(allotter, planner):
    planner.page.set_input_files("#files", allotter.folder / allotter.write("big.csv", b"1," * 26_000_000))
    expect(planner.page.locator("#reading .error")).to_contain_text(
        "this page takes 50 MB. The allotter command"
    )
