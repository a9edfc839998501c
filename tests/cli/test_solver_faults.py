"""Problems with many best plans, of which a proof on one thread must always give the same."""

import random
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

TIES = Path(__file__).resolve().parents[1] / "cases/proofs/ties-log.csv"


def tied_table(agents, tasks, values):
    draw = random.Random(1)
    rows = [["agent", *(f"t{task}" for task in range(tasks))]]
    rows += [[f"a{agent}", *(str(draw.choice(values)) for _ in range(tasks))] for agent in range(agents)]
    return "".join(",".join(row) + "\n" for row in rows)


@pytest.mark.parametrize("limit", [[], ["-t", 100]])
@pytest.mark.parametrize(
    "command",
    [
        ["patrol", TIES, "--horizon", "20min", "--step", "5min", "--speed", "5km/h", "--cell", "250m"],
        ["cover", "chances.csv"],
        ["teams", "costs.csv", "--size", 3],
    ],
    ids=lambda command: command[0],
)
def test_a_proof_on_one_thread_gives_one_plan(allotter, command, limit):
    allotter.write("chances.csv", tied_table(30, 12, [0.25, 0.5, 0.75]))
    allotter.write("costs.csv", tied_table(24, 8, range(20)))
    with ThreadPoolExecutor(5) as pool:
        results = list(pool.map(lambda _: allotter.json(*command, *limit, "--threads", 1), range(25)))
    assert {result["status"] for result in results} == {"optimal"}
    assert len({str(result["plan"]) for result in results}) == 1
