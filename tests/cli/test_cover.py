import csv

import pytest

SCENARIOS = "agent,task,scenario,probability,weight\n" + "".join(
    f"{agent},{task},{scenario},{chance},{weight}\n"
    for scenario, weight, chances in (("dry", 3, (0.9, 0.5, 0.6, 0.5)), ("wet", 1, (0.1, 0.5, 0.6, 0.5)))
    for (agent, task), chance in zip(("ax", "ay", "bx", "by"), chances, strict=True)
)


def test_public_instances_are_proved_at_their_reference_values(allotter, data):
    for case in csv.DictReader((data / "cover/reference.csv").read_text().splitlines()):
        result = allotter.json("cover", data / "cover" / case["file"])
        assert result["status"] == "optimal"
        assert result["details"]["shortfall"] == pytest.approx(float(case["optimal_shortfall"]), rel=2e-6)
        assert result["objective"] + result["details"]["shortfall"] == pytest.approx(
            float(case["total_value"])
        )


def test_values_copies_and_percentages(allotter):
    files = allotter.write("p.csv", "agent,x1,y1\na,85%,50 %\nb,x,0.5\n"), "-o", "plan.csv"
    tasks = "--tasks", allotter.write("t.csv", "Value;Task\n100;x1\n1;y1\n")
    agents = "--agents", allotter.write("a.csv", "agent,count\na,2\n")
    result = allotter.json("cover", *files, *tasks, *agents)
    assert result["details"]["tasks"] == [
        {"task": "x1", "value": 100, "chance": pytest.approx(1 - 0.15**2), "team": ["a", "a"]},
        {"task": "y1", "value": 1, "chance": 0.5, "team": ["b"]},
    ]
    assert (
        allotter.json("cover", "p.csv", *tasks, *agents, "--check", "plan.csv")["objective"]
        == result["objective"]
    )
    checked = allotter.json("cover", "p.csv", "--check", "plan.csv", status=1)
    assert [violation["rule"] for violation in checked["details"]["violations"]] == ["repeated_agent"]


def test_a_pin_on_a_forbidden_pair_is_infeasible(allotter):
    pins = allotter.write("pins.csv", "agent,task\nboat,ridge\n")
    result = allotter.json("cover", allotter.examples / "search.csv", "--pin", pins, status=1)
    assert (result["status"], "'boat'" in result["details"]["reason"]) == ("infeasible", True)


def test_scenarios_with_weights_and_cvar(allotter):
    table = allotter.write("s.csv", SCENARIOS)
    assert allotter.json("cover", table)["objective"] == pytest.approx(0.7 + 0.5)
    careful = allotter.json("cover", table, "--cvar", 0.25)
    assert (careful["status"], careful["objective"]) == ("optimal", pytest.approx(1.1))
    assert careful["details"]["gain_over_mean"] == pytest.approx(0.5)


def test_independent_ranges_take_the_shortcut_and_saa_brackets_it(allotter):
    allotter.run(
        "generate",
        "cover",
        "--agents",
        7,
        "--tasks",
        3,
        "--low",
        0.3,
        "--high",
        0.7,
        "--ranges",
        "-o",
        "r.csv",
    )
    out, _ = allotter.run("cover", "r.csv")
    assert "2.375, proved optimal" in out and "independent" in out
    sampled = allotter.json("cover", "r.csv", "--method", "saa")
    assert (sampled["status"], sampled["bound"]) == ("feasible", None)
    details = sampled["details"]
    assert details["upper"] == pytest.approx(2.44, abs=0.03) and details["lower"] == pytest.approx(
        2.375, abs=0.03
    )
    assert details["gap_variance"] == pytest.approx(details["upper_variance"] + details["lower_variance"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "agent,t,u\na,0.5,85\n",
            "line 2, column 3: a probability must be from 0 to 1, not 85; did you mean 85%?",
        ),
        ("0.5,-0.1\n0.2,0.3\n", "line 1, column 2: a probability must be from 0 to 1, not -0.1"),
        (
            "agent,task,probability\na,t,101%\n",
            "line 2, column 3: a probability must be from 0 to 1, not 101%",
        ),
        ("agent,task,low,high\na,t,0.7,0.3\n", "line 2, column 3: low, 0.7, is above high, 0.3"),
        ("agent,task,low,high\na,t,0.7,\n", "line 2, column 4: a range needs both"),
        (
            SCENARIOS.replace("b,x,wet,0.6,1\n", ""),
            "line 4: the pair of agent 'b' and task 'x' is missing from scenario 'wet'",
        ),
        (
            SCENARIOS + "b,y,wet,0.5,1\n",
            "line 10: the pair of agent 'b' and task 'y' is repeated in scenario 'wet'",
        ),
        (
            SCENARIOS.replace("b,y,wet,0.5,1", "b,y,wet,0.5,2"),
            "line 9, column 5: scenario 'wet' already has the weight 1",
        ),
        ("2 2 1\n5\n6\n0 0 0.5\n0 1 0.5\n", "line 5: the file ends after 2 of 4 chances"),
        ("2\n5\n6\n0.5\n1.5\n", "line 5, column 1: a probability must be from 0 to 1"),
    ],
)
def test_a_bad_cell_is_named(allotter, text, message):
    assert f"bad.txt: {message}" in allotter.refusal("cover", allotter.write("bad.txt", text))


def test_options_that_do_not_fit_the_input_are_refused(allotter):
    example = allotter.examples / "search.csv"
    assert "--correlation needs" in allotter.refusal("cover", example, "--correlation", 0.5)
    assert "--cvar needs" in allotter.refusal("cover", example, "--cvar", 0.5)
    values = allotter.write("t.csv", "task,value\nridge,2\n")
    assert "t.csv: the task 'forest' has no value" in allotter.refusal("cover", example, "--tasks", values)


def test_hundreds_of_agents_on_fewer_tasks_are_proved(allotter):
    # Subgradient steps leave a gap of 14% here.
    allotter.run("generate", "cover", "--agents", 600, "--tasks", 300, "-o", "case.csv")
    result = allotter.json("cover", "case.csv", "--work-limit", 20_000_000, "--threads", 2)
    assert result["status"] == "optimal"
