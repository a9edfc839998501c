"""Starts and bounds of `match` that were once wrong."""

import pytest

WIDE_COSTS = [[2000000, 3, 2], [None, 8000, None], [600, 9000000, 7], [None, None, None]]
NEAR_COSTS = """\
agent,T0,T1,T2,T3,T4,T5,T6,T7,T8,T9
A0,1000042,999997,1000014,1000027,1000031,1000008,999950,1000009,999958,1000016
A1,1000007,999963,1000017,1000044,1000035,999971,1000031,1000009,1000008,1000012
A2,999962,1000019,1000025,999994,999972,999982,999989,999984,1000007,999997
A3,999988,1000015,1000049,999984,1000008,999966,999981,999983,1000008,1000023
A4,999975,999972,999967,999982,999987,999978,999976,1000039,1000036,1000010
A5,1000047,1000009,1000037,1000011,1000013,1000003,1000006,1000049,1000041,999953
A6,999970,999999,1000018,999956,1000036,999969,1000005,999996,1000016,999970
A7,1000033,999974,1000022,1000043,999965,1000045,999963,999965,1000029,999971
A8,1000047,999971,999984,999989,999966,999982,1000025,999990,1000024,1000042
A9,999960,999992,999983,999975,999998,999999,999973,999988,1000035,1000025
"""
NEAR_TASKS = """\
task,needs,min_if_used
T0,6,6
T1,4,3
T2,7,6
T3,5,5
T4,3,3
T5,3,3
T6,5,4
T7,3,3
T8,4,4
T9,4,4
"""


@pytest.mark.parametrize("rules", [[], ["--bottleneck"], ["--balance"], ["--method", "sda"]])
def test_no_time_keeps_a_valid_start(allotter, rules):
    table = allotter.examples / "workshop.csv"
    best = allotter.json("match", table, "-o", "start.csv")
    result = allotter.json("match", table, "--start", "start.csv", "-t", 0, *rules)
    assert result["status"] in ("feasible", "optimal")
    worst = max(row["value"] for row in best["plan"])
    assert result["objective"] == (worst if "--bottleneck" in rules else best["objective"])


@pytest.mark.parametrize("step", [1, 5, 0.25, 0.01])
def test_a_bound_rises_to_a_multiple_of_the_costs_step(allotter, step):
    rows = [",".join("x" if cost is None else f"{cost * step:.2f}" for cost in row) for row in WIDE_COSTS]
    costs = allotter.write("c.csv", ",ta,tb,tc\n" + "".join(f"p{k},{row}\n" for k, row in enumerate(rows)))
    tasks = allotter.write("t.csv", "task,needs,min_if_used\nta,2,0\ntb,2,2\ntc,2,2\n")
    result = allotter.json("match", costs, "--tasks", tasks, "--partial")
    assert result["status"] == "optimal"
    assert result["objective"] == pytest.approx(8603 * step, rel=1e-15)
    assert result["objective"] * (1 - 1e-9) <= result["bound"] <= result["objective"]


def test_a_proof_within_a_tolerance_keeps_its_true_bound(allotter):
    files = allotter.write("c.csv", NEAR_COSTS), "--tasks", allotter.write("t.csv", NEAR_TASKS)
    exact = allotter.json("match", *files)
    assert (exact["objective"], exact["bound"]) == (9999714, 9999714)
    near = allotter.json("match", *files, "--gap", 0.05)
    assert near["bound"] <= 9999714 <= near["objective"]
    assert near["gap"] == pytest.approx(1 - near["bound"] / near["objective"], abs=1e-12)
