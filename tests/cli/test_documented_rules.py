"""Rules that a reader could take otherwise, held to what the manual says."""

from pathlib import Path

import pytest

CASES = Path(__file__).resolve().parents[1] / "cases/proofs"


@pytest.mark.parametrize("method", ["auto", "mip"])
@pytest.mark.parametrize("seed", range(10))
def test_the_quantiles_rank_is_computed_in_doubles(allotter, method, seed):
    # The 14th of period 1's risks is 0 and the 15th is 10, so the rank decides which start is best.
    command = ["schedule", CASES / "quantile.json"]
    result = allotter.json(*command, "--method", method, "--seed", seed, "--threads", 1)
    assert (result["status"], result["plan"][0]["start"]) == ("optimal", 2)
    assert result["objective"] == pytest.approx(0.26)
    at_rank_14 = ["--check", CASES / "quantile-best.csv"]
    assert allotter.json(*command, *at_rank_14)["objective"] == pytest.approx(2.8)
    assert allotter.json(*command, *at_rank_14, "--quantile", 0.559)["objective"] == 0


@pytest.mark.parametrize("seed", range(10))
def test_a_capacity_counts_for_at_most_the_number_of_tasks(allotter, seed):
    sides = ["--agents", CASES / "capacity-agents.csv", "--tasks", CASES / "capacity-tasks.csv"]
    result = allotter.json("match", CASES / "capacity.csv", *sides, "--seed", seed)
    assert (result["status"], result["objective"]) == ("optimal", 5)
    assert result["details"]["unmatched_tasks"] == ["t0"]
