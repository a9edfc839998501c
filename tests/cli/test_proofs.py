"""Inputs on which a proof is easily false: sure agents under a CVaR, and risks far apart in size."""

import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

CASES = Path(__file__).resolve().parents[1] / "cases/proofs"


def in_cases(command):
    return [CASES / word if word.endswith((".csv", ".json")) else word for word in command.split()]


@pytest.mark.parametrize(
    ("problem", "options", "best"),
    [
        ("cover cvar-sure.csv --tasks cvar-sure-tasks.csv --cvar 0.1", "", 9),
        ("schedule scales-auto.json", "--work-limit 1000000", 1999926.0004),
        ("schedule scales-small.json", "--method mip", 1999999.999),
        ("schedule scales-fourfold.json", "--method mip", 281525.00),
        ("schedule scales-infeasible.json --pin scales-infeasible-pins.csv", "--method mip", 13806050.001),
    ],
)
def test_the_optimum_is_found_and_proved_on_every_seed(allotter, problem, options, best):
    plan = CASES / (Path(problem.split()[1]).stem + "-best.csv")
    known = allotter.json(*in_cases(problem), "--check", plan)["objective"]
    assert known == pytest.approx(best, rel=1e-7)
    for seed in range(10):
        result = allotter.json(*in_cases(problem), *options.split(), "--threads", 1, "--seed", seed)
        assert result["status"] == "optimal"
        assert result["objective"] == pytest.approx(known, rel=1e-6)
        beyond = known - result["bound"] if result["sense"] == "max" else result["bound"] - known
        assert beyond <= 1e-12 * known


@pytest.mark.parametrize("seed", range(20, 30))
def test_a_work_limit_repeats_what_highs_found_on_a_busy_machine(allotter, seed):
    command = in_cases(f"teams teams-repeat.csv --size 5 --seed {seed} --work-limit 20000 --threads 1")
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda _: allotter.json(*command), range(60 if seed == 23 else 8)))
    assert len({(str(result["plan"]), result["bound"]) for result in results}) == 1


@pytest.mark.parametrize("method", ["auto", "saa"])
@pytest.mark.parametrize("tail", [[], ["--cvar", 0.1, "--samples", 500]])
def test_cover_has_a_valid_plan_when_the_limit_comes_before_its_scenarios(allotter, method, tail):
    allotter.run("generate", "cover", "--agents", 200, "--tasks", 50, "--ranges", "-o", "ranges.csv")
    problem = ["cover", "ranges.csv", "--correlation", 0.5, *tail]
    # The shortest of these limits that outlasts the reading ends while millions of chances are laid out.
    for limit in (0.02 * 2**doublings for doublings in range(12)):
        process = allotter.start(*problem, "--method", method, "-t", limit, "-o", "plan.csv", "--json")
        out, err = process.communicate(timeout=120)
        if b"Read ranges.csv" in err:
            break
    assert process.returncode == 0, err
    result = json.loads(out)
    assert len(result["plan"]) == 200
    assert allotter.json(*problem, "--check", "plan.csv")["objective"] == result["objective"]
