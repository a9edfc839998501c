import csv
import gzip
import json
import math
import signal
import statistics
import time

import pytest


@pytest.fixture
def example(allotter):
    return json.loads((allotter.examples / "substation.json").read_text())


@pytest.fixture
def endless(allotter):
    """A case that is never proved."""
    allotter.run("generate", "schedule", "--jobs", 80, "--scenarios", 100, "-o", "big.json")
    return "big.json"


def solved(allotter, instance, *arguments, **options):
    return allotter.json("schedule", allotter.write("case.json", json.dumps(instance)), *arguments, **options)


def reversed_keys(value):
    return {key: reversed_keys(value[key]) for key in reversed(value)} if isinstance(value, dict) else value


def test_the_papers_worked_examples(allotter, data):
    for number, risk in ((1, 4.5), (2, 6)):
        files = data / f"schedule/example{number}.json", "--check", data / f"schedule/output{number}.txt"
        assert allotter.json("schedule", *files)["objective"] == pytest.approx(risk)


def test_published_solutions_score_their_records(allotter, data):
    for case in csv.DictReader((data / "schedule/reference.csv").read_text().splitlines()):
        path = data / "schedule" / case["file"]
        checked = allotter.json("schedule", "-p", path, "--check", path.with_suffix(".best.txt"))
        assert checked["objective"] == pytest.approx(float(case["best_known"]), rel=1e-6)


@pytest.mark.parametrize("method", ["auto", "mip"])
@pytest.mark.parametrize(("name", "best"), [("A_07", 2272.782274), ("A_09", 1507.284784)])
def test_small_real_instances_are_proved(allotter, data, method, name, best):
    result = allotter.json("schedule", data / f"schedule/{name}.json", "--method", method)
    assert (result["status"], result["stopped_by"]) == ("optimal", "proof")
    assert result["objective"] == pytest.approx(best, rel=1e-6)


def test_the_quirks_of_rtes_files_change_nothing(allotter, example):
    expected = solved(allotter, example)["objective"]
    for job in example["Interventions"].values():
        job["Delta"] = [float(days) for days in job["Delta"]] + [9.0]
        job["risk"]["1"]["4"] = [1e9]
        job["risk"]["9"] = {"9": [1e9]}
        job["workload"]["fitters"]["1"]["3"] = 99
        job["tmax"] = str(job["tmax"])
    example |= {
        "ComputationTime": 15,
        "Seasons": {"empty": [], "full": ["1", "2", "3", "4"]},
        "x": [{"y": None}],
    }
    packed = gzip.compress(json.dumps(reversed_keys(example), indent=1).encode())
    assert allotter.json("schedule", "-", stdin=packed)["objective"] == expected


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (
            "Exclusions.one_supply_stays_on.1",
            "east",
            "Exclusions.one_supply_stays_on[1]: there is no job 'east'",
        ),
        (
            "Exclusions.one_supply_stays_on.2",
            "fall",
            "Exclusions.one_supply_stays_on[2]: there is no season 'fall'",
        ),
        ("Interventions.north_line.workload.van", {}, "north_line.workload.van: there is no resource 'van'"),
        (
            "Interventions.north_line.risk.2.2",
            [1, 2],
            "Interventions.north_line.risk.2.2: has 2 values, but period 2",
        ),
        (
            "Interventions.north_line.risk.2.2",
            [1, "a"],
            "Interventions.north_line.risk.2.2[1]: must be a number",
        ),
        (
            "Interventions.north_line.risk.2.2",
            [[1]],
            "Interventions.north_line.risk.2.2[0]: must be a number",
        ),
        ("Interventions.north_line.risk.week", {}, "north_line.risk.week: the key must be a period"),
        ("Interventions.north_line.Delta", [1, 1.5], "north_line.Delta[1]: must be a whole number"),
        ("Interventions.north_line.Delta", [1], "north_line.Delta: has 1 value, but tmax is 4"),
        ("Resources.fitters.max", [1], "Resources.fitters.max: has 1 value, but T is 4"),
        ("Seasons", {"winter": [7]}, "Seasons.winter[0]: there is no period 7"),
        ("Interventions", [], "Interventions: must be an object"),
        ("Quantile", 95, "Quantile: must be above 0 and at most 1"),
    ],
)
def test_a_fault_is_named_by_its_json_path(allotter, example, path, value, message):
    *outer, last = path.split(".")
    target = example
    for key in outer:
        target = target[key]
    target[int(last) if isinstance(target, list) else last] = value
    assert message in allotter.refusal("schedule", allotter.write("bad.json", json.dumps(example)))


def test_a_file_cut_anywhere_is_refused(allotter, example):
    text = json.dumps(example)
    for length in range(1, len(text), 23):
        assert "truncated" in allotter.refusal("schedule", allotter.write("cut.json", text[:length]))
    cut = text[: text.index("40, 46")]
    assert "Interventions.transformer.risk.1.1[2]" in allotter.refusal(
        "schedule", allotter.write("cut.json", cut)
    )


def test_a_repeated_key_is_refused(allotter, example):
    text = json.dumps(example).replace('"south_line": {', '"north_line": {')
    assert "Interventions.north_line: is given twice" in allotter.refusal(
        "schedule", allotter.write("a.json", text)
    )


@pytest.mark.parametrize("name", ["plan.txt", "plan.csv", "plan.json"])
def test_a_saved_plan_reads_back(allotter, example, name):
    example = json.loads(json.dumps(example).replace("north_line", "북쪽 line 2"))
    result = solved(allotter, example, "-o", name)
    for flag in ("--check", "--start", "--pin"):
        assert solved(allotter, example, flag, name)["plan"] == result["plan"]


def test_check_lists_every_broken_rule(allotter, example):
    def rules(plan):
        checked = solved(allotter, example, "--check", allotter.write("plan.txt", plan), status=1)
        return [violation["rule"] for violation in checked["details"]["violations"]]

    assert rules("transformer 3\nnorth_line 3\nsouth_line 3\n") == ["resource_maximum", "exclusion"]
    assert rules("transformer 4\nnorth_line 1\nnorth_line 2\n") == [
        "start_out_of_range",
        "repeated_job",
        "missing_job",
    ]


def test_pins_that_conflict_are_named(allotter, example):
    result = solved(
        allotter, example, "--pin", allotter.write("pins.txt", "transformer 3\nsouth_line 3\n"), status=1
    )
    assert result["status"] == "infeasible"
    for part in ("'transformer' pinned to period 3", "'south_line'", "'fitters' (0 to 3) in period 3"):
        assert part in result["details"]["reason"]
    assert "north_line" not in result["details"]["reason"]


def test_each_point_of_the_frontier_has_a_valid_plan(allotter, example):
    points = solved(allotter, example, "--frontier")["details"]["frontier"]
    assert len(points) > 1
    for point in points:
        plan = allotter.write("point.json", json.dumps(point))
        assert (
            solved(allotter, example, "--check", plan, "--alpha", point["alpha"])["objective"]
            == point["objective"]
        )


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_leaves_a_valid_plan(allotter, endless, stop):
    process = allotter.start("schedule", endless, "-o", "plan.txt", "--json", "-q")
    while not (allotter.folder / "plan.txt").exists() and process.poll() is None:
        time.sleep(0.01)
    process.send_signal(stop)
    out, _ = process.communicate(timeout=30)
    checked = allotter.json("schedule", endless, "--check", "plan.txt")
    assert checked["details"]["valid"]
    if stop == signal.SIGINT:
        assert (json.loads(out)["stopped_by"], json.loads(out)["plan"]) == ("interrupt", checked["plan"])


def test_a_name_that_a_txt_plan_cannot_hold_is_refused_before_the_solve(allotter, example):
    example["Interventions"][" odd"] = example["Interventions"]["transformer"]
    case = allotter.write("case.json", json.dumps(example))
    assert "cannot hold the name ' odd'" in allotter.refusal("schedule", case, "-o", "plan.txt")


def test_a_txt_plan_warns_of_names_that_rtes_checker_would_split(allotter, example):
    def warnings(name, plan):
        case = allotter.write("case.json", json.dumps(example).replace("north_line", name))
        return allotter.run("schedule", case, "-q", "-o", plan)[1]

    assert "RTE's checker splits a line at spaces, so it will misread 'north 2'" in warnings(
        "north 2", "a.txt"
    )
    assert warnings("north 2", "a.csv") == warnings("north_2", "a.txt") == ""


def test_the_quantile_is_read_to_the_last_bit(allotter, example):
    assert solved(allotter, example | {"Quantile": 29 / 30})["details"]["quantile"] == 29 / 30


def test_the_real_case_with_many_scenarios_is_proved(allotter, data):
    result = allotter.json("schedule", data / "schedule/A_08.json", "--work-limit", 20_000_000)
    assert result["status"] == "optimal"
    assert result["objective"] == pytest.approx(744.2932352)


def test_generated_cases_take_a_size_and_a_correlation(allotter):
    def drawn(*flags):
        case = json.loads(allotter.run("generate", "schedule", "--jobs", 2, "--periods", 1, *flags)[0])
        risks = [map(math.log, job["risk"]["1"]["1"]) for job in case["Interventions"].values()]
        return case, statistics.correlation(*map(list, risks))

    case, correlation = drawn("--like", "B_10")
    assert (case["Scenarios_number"], case["Quantile"], len(case["Resources"])) == ([192], 0.8, 9)
    assert correlation > 0.95
    assert abs(drawn("--like", "B_10", "--correlation", 0)[1]) < 0.3
    assert "B_01, B_10" in allotter.run("generate", "schedule", "--like", "B_99", status=2)[1]
    assert "from 0 to 1" in allotter.run("generate", "schedule", "--correlation", 2, status=2)[1]
