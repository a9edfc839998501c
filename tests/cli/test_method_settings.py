"""Each setting of a method has the effect that the manual gives it."""

import pytest


@pytest.fixture
def cover(allotter):
    allotter.run("generate", "cover", "--agents", 14, "--tasks", 5, "-o", "chances.csv")
    return lambda method, *flags: allotter.json("cover", "chances.csv", "--method", method, *flags)


def drawn(result):
    return [one["drawn"] for one in result["details"]["rounds"]]


def test_rounds_and_patience_end_the_search(cover):
    assert len(drawn(cover("ce", "--rounds", 7))) == 7
    bests = [one["best"] for one in cover("ce", "--patience", 3)["details"]["rounds"]]
    assert bests.count(bests[-1]) == 4


def test_more_draws_find_a_better_first_plan(cover):
    assert drawn(cover("ce", "--rounds", 1, "--draws", 5000)) > drawn(
        cover("ce", "--rounds", 1, "--draws", 5)
    )


def test_keeping_every_draw_learns_nothing(cover):
    few, every = (drawn(cover("ce", "--rounds", 20, "--theta", theta)) for theta in (0.1, 1))
    assert few[0] == every[0] and few[-1] > every[-1]


@pytest.mark.parametrize(("flag", "values"), [("--delta", (0, 0.9)), ("--greedy-plans", (1, 50))])
def test_the_hybrids_settings_change_its_draws(cover, flag, values):
    first, second = (drawn(cover("hybrid-ce", "--rounds", 10, flag, value)) for value in values)
    assert first != second


def test_a_finer_precision_takes_more_samples(allotter):
    allotter.run("generate", "cover", "--agents", 4, "--tasks", 2, "--ranges", "-o", "ranges.csv")
    coarse, fine = (
        allotter.json("cover", "ranges.csv", "--cvar", 0.2, "--precision", share) for share in (0.2, 0.004)
    )
    assert coarse["details"]["samples"] < fine["details"]["samples"]
    assert coarse["details"]["gap_interval"][1] <= 0.2 * coarse["objective"]


@pytest.mark.parametrize(("quantile", "excess"), [(0.5, 0), (0.75, 1), (1, 5)])
def test_the_quantile_picks_a_scenario(allotter, quantile, excess):
    (allotter.folder / "grid").mkdir()
    allotter.write("grid/jobs.csv", "job,duration\na,1\n")
    allotter.write("grid/risks.csv", "job,period,s1,s2,s3,s4\na,1,0,2,5,9\n")
    assert allotter.json("schedule", "grid", "--quantile", quantile)["details"]["excess"] == excess


@pytest.mark.parametrize("flags", [("--theta", 0), ("--theta", 2), ("--delta", 2), ("--draws", 0)])
def test_a_setting_out_of_range_is_refused(allotter, flags):
    assert "must" in allotter.refusal("cover", allotter.examples / "search.csv", "--method", "ce", *flags)
