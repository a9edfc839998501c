"""The peers of match_options.py, each run in its own environment. It prints one JSON object."""

import json
import os
import sys
import time
from typing import Any

import numpy as np


def teams(path: str, limit: str) -> dict[str, Any]:
    """CP-SAT gets the whole limit for its search; building the model is not counted."""
    from ortools.sat.python import cp_model

    values = np.genfromtxt(path, delimiter=",", skip_header=1, dtype=int)[:, 1:]
    agents, tasks = values.shape
    model = cp_model.CpModel()
    chosen = np.array([[model.new_bool_var("") for _ in range(tasks)] for _ in range(agents)])
    worst = model.new_int_var(0, int(values.max()) * agents // tasks, "")
    for row in chosen:
        model.add_exactly_one(list(row))
    for task in range(tasks):
        for group in chosen[:, task].reshape(-1, tasks):
            model.add_exactly_one(list(group))
        model.add(cp_model.LinearExpr.weighted_sum(list(chosen[:, task]), values[:, task].tolist()) >= worst)
    model.maximize(worst)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = float(limit)
    solver.parameters.num_workers = len(os.sched_getaffinity(0))
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return {
        "objective": round(solver.objective_value) if found else "no plan",
        "bound": round(solver.best_objective_bound) if found else "",
        "seconds": solver.wall_time,
    }


def points(agents: str, tasks: str) -> dict[str, Any]:
    from scipy.optimize import linear_sum_assignment
    from scipy.spatial.distance import cdist

    start = time.perf_counter()
    costs = cdist(np.load(agents), np.load(tasks))
    plan = linear_sum_assignment(costs)
    return {"seconds": time.perf_counter() - start, "objective": costs[plan].sum()}


def flow(path: str, capacity: str) -> dict[str, Any]:
    from ortools.graph.python import min_cost_flow

    costs = np.load(path)
    agents, tasks = costs.shape
    tails, heads = np.indices(costs.shape).reshape(2, -1)
    solver = min_cost_flow.SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(tails, heads + agents, np.ones_like(tails), costs.ravel())
    solver.set_nodes_supplies(np.arange(agents + tasks), np.repeat([int(capacity), -1], [agents, tasks]))
    start = time.perf_counter()
    solver.solve()
    return {"seconds": time.perf_counter() - start, "objective": solver.optimal_cost()}


if __name__ == "__main__":
    json.dump(globals()[sys.argv[1]](*sys.argv[2:]), sys.stdout)
