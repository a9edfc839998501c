"""Solves a case of match_rules.py with one peer, in that peer's own environment. Only the solve is timed."""

import json
import sys
import time
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.int64]


class Network(NamedTuple):
    """The pairs come first. Lower limits are folded into the supplies."""

    tails: Array
    heads: Array
    capacities: Array
    costs: Array
    supplies: Array


def network_of(case: Any) -> Network:
    agent, task, cost = case["pairs"].T
    agents, tasks = agent.max() + 1, task.max() + 1
    hub = agents + tasks
    (agent_min, agent_max), (task_min, task_max) = case["agent_limits"], case["task_limits"]
    arcs = [(agent, agents + task, 1, cost)]
    if case["balance"]:
        # One step of the squares outweighs any change of the sum.
        weight = np.ptp(cost) * tasks * task_max + 1
        arcs += [(hub, np.arange(agents), 1, weight * (2 * load + 1)) for load in range(agent_min, agent_max)]
    else:
        arcs.append((agents + np.arange(tasks), hub, task_max - task_min, 0))
    supplies = np.r_[np.full(agents, agent_min), np.full(tasks, -task_min), 0]
    supplies[hub] = -supplies.sum()
    tails, heads, capacities, costs = np.hstack([np.broadcast_arrays(*part) for part in arcs])
    return Network(tails, heads, capacities, costs, supplies)


def by_ortools(network: Network) -> tuple[float, Array]:
    from ortools.graph.python import min_cost_flow

    solver = min_cost_flow.SimpleMinCostFlow()
    arcs = solver.add_arcs_with_capacity_and_unit_cost(*network[:4])
    solver.set_nodes_supplies(np.arange(len(network.supplies)), network.supplies)
    begin = time.perf_counter()
    assert solver.solve() == solver.OPTIMAL
    return time.perf_counter() - begin, solver.flows(arcs)


def by_highspy(network: Network) -> tuple[float, Array]:
    import highspy

    count = len(network.tails)
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = count, len(network.supplies)
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = network.costs, np.zeros(count), network.capacities
    lp.row_lower_ = lp.row_upper_ = network.supplies
    lp.a_matrix_.start_ = 2 * np.arange(count + 1)
    lp.a_matrix_.index_ = np.column_stack([network.tails, network.heads]).ravel()
    lp.a_matrix_.value_ = np.tile([1.0, -1.0], count)
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.passModel(lp)
    begin = time.perf_counter()
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return time.perf_counter() - begin, np.rint(solver.getSolution().col_value).astype(np.int64)


def main() -> None:
    case = np.load(sys.argv[2])
    solve, repeats = {"ortools": (by_ortools, 5), "highspy": (by_highspy, 2)}[sys.argv[1]]
    seconds, flows = min((solve(network_of(case)) for _ in range(repeats)), key=lambda run: run[0])
    used = case["pairs"][flows[: len(case["pairs"])] > 0]
    squares = int((np.bincount(used[:, 0]) ** 2).sum()) if case["balance"] else 0
    print(json.dumps({"seconds": seconds, "sum": int(used[:, 2].sum()), "squares": squares}))


if __name__ == "__main__":
    main()
