import re
import shutil

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

from examples import COMMANDS, clean

SECTIONS = {
    "match": ["matrix"],
    "teams": ["teams", "matrix"],
    "cover": ["tasks"],
    "patrol": ["map", "timeline"],
    "schedule": ["gantt", "resources", "risk"],
}


@pytest.fixture(scope="module")
def browser():
    if not shutil.which("chromium"):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def report(allotter, browser):
    """Opens a command's report. The test fails on any error in the page, or any request from it."""
    page = browser.new_page()
    file = allotter.folder / "report.html"
    faults = []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url == file.as_uri() or faults.append(request.url))

    def open_report(*arguments, status=0):
        allotter.run(*arguments, "--report", file, status=status)
        assert file.stat().st_size < 5_000_000
        page.goto(file.as_uri())
        assert not re.search(r"\bNaN\b", re.sub('href="[^"]*"', "", page.inner_html("main")))
        return page

    yield open_report
    page.close()
    assert faults == []


def sections(page):
    return [section.get_attribute("id") for section in page.locator("section").all()]


@pytest.mark.parametrize("problem", COMMANDS)
def test_a_report_opens_with_the_answer_and_fits_a_phone(report, problem):
    page = report(*clean(problem))
    assert "proved optimal" in page.inner_text("h1")
    assert [name for name in sections(page) if name != "progress"] == ["plan", *SECTIONS[problem]]
    page.set_viewport_size({"width": 360, "height": 700})
    page.wait_for_function("() => document.querySelector('svg').getAttribute('width') < 360")
    assert page.evaluate("() => document.documentElement.scrollWidth") <= 360
    assert page.pdf().startswith(b"%PDF")


def test_the_heat_map_marks_the_bottleneck(report):
    page = report(*clean("match"), "--bottleneck")
    values = [int(value) for value in page.locator("#plan td.n").all_inner_texts()]
    drawn = [page.get_attribute(f"#matrix .{kind}", "d").count("M") for kind in ("worst", "chosen")]
    assert drawn == [values.count(min(values)), 5 - values.count(min(values))]
    page.hover("#matrix image", position={"x": 5, "y": 5})
    assert page.inner_text("#matrix .readout").startswith("Amara on saw: 31")
    assert "progress" not in sections(page)


def test_the_headline_is_in_the_users_words_and_the_plan_can_be_searched(allotter, report):
    rows = "".join(f"D{n},R{n},1000.123456\nD{n},R{(n + 1) % 20},2000\n" for n in range(20))
    table = allotter.write("a.csv", "Driver,Route,Minutes\n" + rows)
    start = allotter.write("old.csv", "agent,task\n" + "".join(f"D{n},R{(n + 1) % 20}\n" for n in range(20)))
    page = report("match", table, "--start", start, "--title", "<b>Monday")
    assert page.inner_text("h1") == "Total (Minutes): 20,002, proved optimal (the least possible)"
    assert "19,998 (50.0%) less than the 40,000 of the plan it started from" in page.inner_text("header")
    assert page.inner_text(".title") == "<b>Monday"
    assert page.locator("th").all_inner_texts() == ["Driver", "Route", "Minutes"]
    page.fill("input[type=search]", "d17")
    assert page.locator("#plan tbody tr:visible").count() == 1


def test_the_patrol_slider_and_button_move_the_agents(report):
    page = report(*clean("patrol"))
    assert page.locator("#map .arrow").count() > 0
    assert page.locator("#map .scale").count() == 1
    at_the_end = page.inner_html("#map g")
    page.fill("input[type=range]", "2")
    assert page.inner_text("#map output") == "00:10"
    assert page.inner_html("#map g") != at_the_end
    page.select_option("#map select", index=1)
    assert page.locator("#map .agent").count() == 1
    page.click("text=Play")
    page.wait_for_function("() => document.querySelector('input[type=range]').value > 2")


def test_a_schedule_shows_its_frontier_and_each_resource(report):
    page = report(*clean("schedule"), "--frontier")
    assert page.locator("#frontier circle").count() >= 2
    assert page.locator("#resources svg").count() == 2
    page.select_option("#resources select", label="crane")
    assert "crane" in page.locator("#resources svg").first.text_content()


def test_a_large_gantt_has_names_and_links(allotter, report):
    rows = "".join(f"job {n},2,{f'job {n - 1}' if n else ''}\n" for n in range(100))
    page = report("schedule", allotter.write("jobs.csv", "job,duration,after\n" + rows))
    assert {f"job {n}" for n in range(100)} <= set(page.locator("#gantt text").all_text_contents())
    assert page.locator("#gantt .links").first.get_attribute("d").count("M") == 50


def test_teams_show_their_groups_and_cover_sums_up_tasks_with_nobody(allotter, report):
    assert "Amara (fitter)" in report(*clean("teams")).text_content("#teams")
    table = allotter.write("a.csv", "agent," + ",".join(f"t{n}" for n in range(50)) + "\nA" + ",0.5" * 50)
    page = report("cover", table)
    assert "Nobody is sent to 49 tasks" in page.inner_text("#tasks")
    assert page.locator("#tasks rect").count() == 2


def test_uncertain_cover_shows_the_spread_and_the_interval(allotter, report):
    allotter.run("generate", "cover", "--agents", 8, "--tasks", 5, "--ranges", "-o", "ranges.csv")
    page = report("cover", "ranges.csv", "--method", "saa")
    assert "95% confidence" in page.inner_text("#outcomes")
    page.select_option("#tasks select", label="Lowest chance")
    labels = page.locator("#tasks svg text").all_text_contents()
    chances = [float(label[:-1]) for label in labels[1::3]]
    assert len(chances) == 5
    assert chances == sorted(chances)


def test_names_stay_text(allotter, report):
    name = "</script><b>=1+1<!--"
    page = report("match", allotter.write("<i>.csv", f",{name}\n{name},1\n"))
    assert page.locator("b, main > p i").count() == 0
    assert page.locator("#plan td").all_inner_texts() == [name, name, "1"]


def test_no_plan_and_a_broken_plan_have_reports_too(allotter, report):
    table = allotter.write("a.csv", ",s,t\nA,1,x\nB,2,x\n")
    assert "A and B can only take task s" in report("match", table, status=1).inner_text("header")
    plan = allotter.write("plan.csv", "agent,task\nA,s\nB,s\n")
    assert "breaks" in report("match", table, "--check", plan, status=1).inner_text("header")


@pytest.mark.parametrize(
    ("shape", "flags"),
    [
        (["match", "--agents", 700, "--tasks", 900], []),
        (["cover", "--agents", 600, "--tasks", 300], ["--method", "greedy"]),
        (["patrol", "--sites", 500], ["--agents", 20, "--horizon", 2000, "--method", "greedy-rate"]),
        (["schedule", "--jobs", 200, "--periods", 100, "--scenarios", 5], ["--gap", 0.9]),
    ],
)
def test_large_cases_are_drawn(allotter, report, shape, flags):
    problem = allotter.write("problem", allotter.run("generate", *shape)[0])
    assert set(SECTIONS[shape[0]]) <= set(sections(report(shape[0], problem, *flags)))


@pytest.mark.parametrize("shape", [(0, 0), (3, 0), (0, 3)])
@pytest.mark.parametrize(
    "problem", [["match"], ["teams", "--size", 1], ["cover"]], ids=lambda words: words[0]
)
def test_a_report_of_an_empty_array_opens(allotter, report, problem, shape):
    np.save(allotter.folder / "a.npy", np.zeros(shape))
    lacks_agents = problem[0] == "teams" and shape[1] > 0
    page = report(*problem, "a.npy", status=int(lacks_agents))
    assert ("No plan exists" if lacks_agents else ": 0, proved optimal") in page.inner_text("h1")
    assert not {"matrix", "teams"} & set(sections(page))
