"""A caller's setlocale must change nothing that is read or written."""

import locale

import allotter
import openpyxl
import pytest


@pytest.fixture(params=["de_DE.UTF-8", "fr_FR.UTF-8", "en_US.UTF-8"])
def callers_locale(request):
    before = locale.setlocale(locale.LC_ALL)
    locale.setlocale(locale.LC_ALL, request.param)
    yield locale.localeconv()
    locale.setlocale(locale.LC_ALL, before)


def test_numbers_survive_every_format(tmp_path, callers_locale):
    table = tmp_path / "costs.csv"
    table.write_text("agent,saw,drill\nAna,1.5,9000.5\nBo,8000.5,1234.25\n")
    for name in ("plan.csv", "plan.json", "plan.xlsx"):
        result = allotter.match(table, cost_limit=2000.5, output=tmp_path / name)
        assert result.objective == allotter.match(table, check=tmp_path / name).objective == 1235.75
    assert "Total: 1235.75," in str(result)
    assert "Total: 1,235.8," in result.to_html()
    assert (tmp_path / "plan.csv").read_text() == "agent,task,value\nAna,saw,1.5\nBo,drill,1234.25\n"
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Plan"]
    assert [cell.value for cell in sheet["C"]] == ["value", 1.5, 1234.25]
    assert locale.localeconv() == callers_locale
