"""The browser's page beside the native program on one thread. It needs `make web`, and Chromium."""

import re
import shutil
import tempfile
import time
from pathlib import Path

from harness import ROOT, allotter, data_folder, generate, print_header, print_row
from playwright.sync_api import Browser, Page, sync_playwright

PAGE = ROOT / "build/web/allotter.html"


def opened(browser: Browser) -> Page:
    page = browser.new_page()
    page.goto(PAGE.as_uri())
    page.wait_for_selector("body[data-ready]")
    return page


def in_page(browser: Browser, problem: str, path: Path, options: dict[str, str]) -> tuple[float, float, str]:
    """The seconds of reading and solving, those from the click to the report, and the headline."""
    page = opened(browser)
    page.check(f"input[value={problem}]")
    page.set_input_files("#files", path)
    page.wait_for_selector("#tables .file")
    page.evaluate("values => state.values = values", options)
    begin = time.perf_counter()
    page.click("#solve")
    report = page.frame_locator("#report")
    headline = report.locator("h1").inner_text(timeout=120_000)
    waited = time.perf_counter() - begin
    seconds = float(re.findall(r"([\d.]+) s\.$", report.locator("footer").inner_text())[0])
    page.close()
    return seconds, waited, headline


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        opened(browser).close()
        begin = time.perf_counter()
        opened(browser).close()
        print(f"{PAGE.stat().st_size / 1e6:.1f} MB, ready in {time.perf_counter() - begin:.2f} s")
        schedules = data_folder("schedule")
        cases = [
            (
                "match",
                generate(Path(folder) / "match-1000.csv", "match", "--agents", 1000, "--tasks", 1000),
                {},
            ),
            ("cover", generate(Path(folder) / "cover-400.csv", "cover", "--agents", 400, "--tasks", 200), {}),
            ("schedule", next(schedules.glob("A_09.json*")), {}),
            ("schedule", schedules / "psplib/j3013_1.sm", {"soonest": "1"}),
        ]
        print_header("Case", "Native, s", "Page, s", "Ratio", "Click to report, s", "Result")
        for problem, path, options in cases:
            result = allotter(problem, path, "--threads", 1, *(f"--{name}" for name in options))
            native = sum(result["seconds"].values())
            seconds, waited, headline = in_page(browser, problem, path, options)
            print_row(
                path.name, f"{native:.3f}", seconds, f"{seconds / native:.1f}", f"{waited:.2f}", headline
            )


if __name__ == "__main__":
    main()
