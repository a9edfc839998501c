"""The released interface, held to interface.json. It may gain flags, keywords and fields, but lose none.

The file holds whole results, but what a better search or bound may change is held only to its type.
`python tests/pinned/test_interface.py` records whatever that file does not hold yet.
"""

import hashlib
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
RECORD = Path(__file__).with_name("interface.json")
PROBLEMS = ["match", "teams", "cover", "patrol", "schedule"]
COMMANDS = [*PROBLEMS, "convert", *(f"generate {problem}" for problem in PROBLEMS)]
VARYING = {"seconds", "seconds_to_value", "vector_target"}
# Members whose values any run may change: a bound's tightness, one of many dual solutions, and prose.
FREE = {"bound", "gap", "shortfall_bound", "agent_prices", "task_prices", "notes", "message", "reason"}
# The members of a random search's result that do not depend on its course.
FIXED_IN_A_SEARCH = {
    *("format", "problem", "method", "sense", "seed"),
    *("details.alpha", "details.quantile", "details.cvar", "details.horizon", "details.step_seconds"),
    *("details.phases.name", "details.frontier.alpha", "details.frontier.objective"),
}
# The details that follow from the plan alone.
OF_THE_PLAN = {"teams", "unmatched_agents", "tasks", "shortfall", "routes", "sites", "mean_risk", "excess"}
FIXED_BY_A_PROOF = {"status", "stopped_by", "objective"}
SEEDED = "--seed 3 --threads 1 --work-limit 2000000"
SHIFT = "harbour.csv --agents 2 --horizon 30min --step 5min --speed 12/h --period 30d"
SEARCH = "search.csv --tasks search-sectors.csv"
RANGES = "../tests/pinned/ranges.csv"
RUNS = [
    "match workshop.csv",
    "match workshop.csv --maximize --bottleneck --best 2",
    "match workshop.csv --maximize --why-not Amara,lathe",
    "match workshop.csv --cost-limit 20",
    "match workshop.csv --method sda --trace",
    "match workshop.csv --method dsa --trace",
    "match workshop.csv --check ../tests/pinned/short-plan.csv",
    "match workshop.csv --pin ../tests/pinned/short-plan.csv",
    "match workshop.csv --best 0",
    "match workshop.csv --no-such-flag",
    "match missing.csv",
    "match",
    f"teams crews.csv --agents crews-trades.csv --maximize {SEEDED}",
    "teams crews.csv --agents crews-trades.csv --maximize --method dsa --trace",
    "teams crews.csv --size 4",
    *(f"cover {SEARCH} --method {method} {SEEDED}" for method in ("auto", "greedy")),
    f"cover {SEARCH} --method ce --draws 8 --theta 0.5 --rounds 4 {SEEDED}",
    f"cover {SEARCH} --method hybrid-ce --greedy-plans 3 --delta 0.5 --patience 2 {SEEDED}",
    f"cover {RANGES} --method saa --samples 4 --replications 3 --evaluation 50 {SEEDED}",
    f"cover {RANGES} --correlation 0.5 --cvar 0.5 --precision 0.1 {SEEDED}",
    *(f"patrol {SHIFT} --method {method} {SEEDED}" for method in ("auto", "greedy", "greedy-rate")),
    f"patrol {SHIFT} --return --begin 22:00 {SEEDED}",
    f"schedule outages {SEEDED}",
    f"schedule outages --frontier {SEEDED}",
    f"schedule -p substation.json --alpha 0.2 --quantile 0.6 {SEEDED}",
    f"schedule substation.json --method hmpha {SEEDED}",
    "schedule outages --alpha 2",
    *(f"generate {problem} --seed 3" for problem in PROBLEMS),
]


def run(program, line):
    return subprocess.run([program, *line.split()], cwd=ROOT / "examples", capture_output=True, text=True)


def flags(program, command):
    """Each flag and positional argument, with whether it takes a value."""
    found = re.findall(r"^  (-\S+|[A-Z_]+\b)( [A-Z])?", run(program, f"{command} --help").stdout, re.M)
    return {flag: bool(value) for names, value in found for flag in names.split(",")}


def outcome(program, line):
    if line.startswith("generate"):
        return {"sha256": hashlib.sha256(run(program, line).stdout.encode()).hexdigest()}
    done = run(program, f"{line} --json")
    steady = lambda members: {key: None if key in VARYING else value for key, value in members}  # noqa: E731
    return {"status": done.returncode, "result": json.loads(done.stdout or "null", object_pairs_hook=steady)}


def python_surface():
    import allotter

    def parameters(function):
        listed = inspect.signature(function).parameters.values()
        return {
            one.name: [
                one.kind.name,
                repr(one.default),
                at if one.kind == one.POSITIONAL_OR_KEYWORD else None,
            ]
            for at, one in enumerate(listed)
            if not one.name.startswith("_")
        }

    written = [*PROBLEMS, "Ranges", "Scenarios", "Progress", "Result"]
    return {
        "names": dict.fromkeys(allotter.__all__),
        "options": dict.fromkeys(allotter._options.Options.__annotations__),
        "methods": dict.fromkeys(name for name in dir(allotter.Result) if not name.startswith("_")),
        **{name: parameters(getattr(allotter, name)) for name in written},
    }


def assert_holds(now, recorded):
    if isinstance(recorded, dict):
        for key, value in recorded.items():
            assert_holds(now[key], value)
    elif isinstance(recorded, list):
        for one, value in zip(now, recorded, strict=True):
            assert_holds(one, value)
    else:
        assert now == (pytest.approx(recorded, rel=1e-9) if isinstance(recorded, float) else recorded)


def leaves(value, path=""):
    """Each plain value in order, with a path such as details.tasks.team. A list also counts as one."""
    if isinstance(value, dict):
        for key, member in value.items():
            yield from leaves(member, f"{path}.{key}".lstrip("."))
    elif isinstance(value, list):
        yield path, []
        for item in value:
            yield from leaves(item, path)
    else:
        yield path, value


def by_path(result):
    values = {}
    for path, value in leaves(result):
        values.setdefault(path, []).append(value)
    return values


def types(values):
    return {float if type(value) is int else type(value) for value in values if value is not None}


def assert_result_holds(now, recorded, is_fixed):
    """Every recorded member is there, with its type. Where is_fixed(path), it has its values too."""
    now = by_path(now)
    for path, values in by_path(recorded).items():
        assert path in now
        assert types(values) <= types(now[path]), path
        if is_fixed(path) and not FREE & set(path.split(".")):
            assert_holds(now[path], values)


def is_random_search(line):
    return SEEDED in line and "--method greedy" not in line


def record(key):
    return json.loads(RECORD.read_text())[key]


@pytest.mark.parametrize("command", COMMANDS)
def test_flags(allotter, command):
    assert_holds(flags(allotter.path, command), record(command + " --help"))


@pytest.mark.parametrize("line", RUNS)
def test_results_and_exit_statuses(allotter, line):
    now, recorded = outcome(allotter.path, line), record(line)
    if not recorded.get("result"):
        assert now == recorded
        return
    assert now["status"] == recorded["status"]
    now, recorded = now["result"], recorded["result"]
    fixed = FIXED_IN_A_SEARCH | (FIXED_BY_A_PROOF if recorded["status"] == "optimal" else set())
    assert_result_holds(now, recorded, lambda path: path in fixed or not is_random_search(line))
    if now["bound"] is not None:
        low, high = (now[key] for key in ("bound", "objective")[:: 1 if now["sense"] == "min" else -1])
        assert low <= high
        assert now["status"] != "optimal" or low == pytest.approx(high, rel=1e-6)


@pytest.mark.parametrize("line", [line for line in RUNS if is_random_search(line)])
def test_a_recorded_plan_is_described_as_it_was(allotter, line):
    """Whichever plan a search finds now, this holds the meaning of each member that describes a plan."""
    recorded = record(line)["result"]
    plan = allotter.folder / allotter.write("plan.json", json.dumps(recorded))
    problem = re.sub(r" --method \S+| --frontier", "", line)
    now = outcome(allotter.path, f"{problem} --check {plan}")["result"]
    assert now["details"]["valid"]
    assert_holds(now["plan"], recorded["plan"])
    if "--cvar" in line:  # The objective is then an estimate from a sample.
        assert now["objective"] == pytest.approx(recorded["objective"], rel=0.01)
        return
    assert_holds(now["objective"], recorded["objective"])
    for key in recorded["details"].keys() & OF_THE_PLAN:
        assert_holds(now["details"][key], recorded["details"][key])


def test_python_signatures():
    assert_holds(python_surface(), record("python"))


def test_a_failed_write_ends_with_status_3(allotter):
    with open("/dev/full", "w") as full:
        process = allotter.start("match", ROOT / "examples/workshop.csv", stdout=full)
        process.communicate()
    assert process.returncode == 3


if __name__ == "__main__":
    built = ROOT / "build/release"
    sys.path.insert(0, str(built / "python"))
    whole = {f"{command} --help": flags(built / "allotter", command) for command in COMMANDS}
    whole |= {line: outcome(built / "allotter", line) for line in RUNS} | {"python": python_surface()}
    whole |= json.loads(RECORD.read_text()) if RECORD.exists() else {}
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in whole.items())
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")
