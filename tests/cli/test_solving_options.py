"""What all solving commands share, shown on `match`."""

import signal

import numpy as np
import pytest


@pytest.fixture
def workshop(allotter):
    return ("match", allotter.examples / "workshop.csv", "--maximize")


def test_a_person_sees_the_plan_and_the_proof(allotter, workshop):
    out, _ = allotter.run(*workshop)
    assert out.splitlines()[1].split() == ["Amara", "saw", "31"]
    assert out.endswith("Total: 135, proved optimal.\n")


def test_the_json_result(allotter, workshop):
    result = allotter.json(*workshop, "-s", 7)
    plan, details, seconds = (result.pop(key) for key in ("plan", "details", "seconds"))
    assert result == {
        "format": 1, "problem": "match", "method": "auto", "sense": "max", "status": "optimal",
        "stopped_by": "proof", "objective": 135, "bound": 135, "gap": 0, "seed": 7, "notes": [],
"unread": [],
    }  # fmt: skip
    assert plan[0] == {"agent": "Amara", "task": "saw", "value": 31}
    assert sum(details["agent_prices"].values()) + sum(details["task_prices"].values()) == 135
    assert set(seconds) == {"read", "solve"}


@pytest.mark.parametrize("saved", ["plan.csv", "plan.json"])
def test_what_is_saved_reads_back(allotter, saved):
    table = allotter.write("t.csv", ',=1+1,"a,""b""", 선반\n-A,1,9,9\n\'@B,9,2,9\n" C",9,9,3.1\n')
    plan = allotter.json("match", table, "-o", saved)["plan"]
    for option in ("--check", "--start", "--pin"):
        assert allotter.json("match", table, option, saved)["plan"] == plan


def test_a_formula_is_saved_as_text(allotter):
    allotter.run("match", allotter.write("t.csv", ",=1+1\n@A,-1\n"), "-o", "plan.csv")
    assert (allotter.folder / "plan.csv").read_text() == "agent,task,value\n'@A,'=1+1,-1\n"


def test_check_lists_broken_rules(allotter, workshop):
    plan = allotter.write("plan.csv", "task,agent\npress,Amara\npress,Bo\n")
    result = allotter.json(*workshop, "--check", plan, status=1)
    rules = {violation["rule"] for violation in result["details"]["violations"]}
    assert rules == {"forbidden_pair", "task_repeated", "agent_unmatched", "task_unmatched"}


def test_pins_stay(allotter, workshop):
    result = allotter.json(*workshop, "--pin", allotter.write("pins.csv", "agent,task\nAmara,drill\n"))
    assert (result["plan"][0]["task"], result["status"]) == ("drill", "optimal")
    assert result["objective"] < 135


def test_no_plan_is_status_1_and_leaves_the_old_file(allotter):
    allotter.write("plan.csv", "old")
    result = allotter.json(
        "match", allotter.write("t.csv", ",s,t\nA,1,x\nB,2,x\n"), "-o", "plan.csv", status=1
    )
    assert result["details"]["reason"] == "agents A and B can only take task s"
    assert (allotter.folder / "plan.csv").read_text() == "old"


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("-t", "soon"), "--time-limit needs a number"),
        (("--threads=-1",), "--threads needs a whole number"),
        (("--method", "magic"), "unknown method 'magic'"),
        (("--colour",), "--colour"),
        (("-o", "missing/plan.csv"), "missing/plan.csv: cannot be written"),
        (("-o", "plan.doc"), ".xlsx or .json"),
        (("-o", "t.csv"), "overwrite the problem"),
        (("--start", "absent.csv"), "absent.csv: cannot be opened"),
        (("--pin", "stranger.csv"), "stranger.csv: line 2: the problem has no agent 'Zed'"),
        (("--check", "cut.json"), "truncated"),
    ],
)
def test_bad_usage(allotter, flags, cause):
    allotter.write("stranger.csv", "agent,task\nZed,1\n")
    allotter.write("cut.json", '{"plan": [')
    assert cause in allotter.refusal("match", allotter.write("t.csv", "1,2\n3,4\n"), *flags)


def test_a_work_limit_gives_a_plan_and_a_valid_bound(allotter):
    n = 300
    np.save(allotter.folder / "hard.npy", np.outer(np.arange(1, n + 1), np.arange(1, n + 1)))
    first, second = (allotter.json("match", "hard.npy", "--work-limit", 3000) for _ in range(2))
    assert (first["status"], first["stopped_by"]) == ("feasible", "work_limit")
    assert first["bound"] <= n * (n + 1) * (n + 2) // 6 <= first["objective"]
    assert first["plan"] == second["plan"]


def test_the_deadline_covers_reading(allotter):
    process = allotter.start("match", "-", "-t", 0.1, "--json")
    assert process.wait(timeout=60) == 1
    assert b'"stopped_by":"time_limit"' in process.communicate()[0]


def test_an_interrupt_ends_a_read_that_waits(allotter):
    process = allotter.start("match", "-", "--json")
    # The pipe holds less than this, so the write returns only once the program is reading.
    process.stdin.write(b"1,2\n" * 100_000)
    process.send_signal(signal.SIGINT)
    assert process.wait(timeout=60) == 1
    assert b'"stopped_by":"interrupt"' in process.stdout.read()
