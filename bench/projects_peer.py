"""CP-SAT on a PSPLIB project, with its usual model. Arguments: the time limit and the file."""

import json
import os
import sys
import time
from pathlib import Path

from ortools.sat.python import cp_model


def sections(path: Path) -> list[list[list[int]]]:
    """The lines of numbers under each of the three titles."""
    found: list[list[list[int]]] = []
    for line in path.read_text().splitlines():
        if line.startswith(("PRECEDENCE", "REQUESTS", "RESOURCEAVAIL")):
            found.append([])
        elif found and line.split() and line.split()[0].isdigit():
            found[-1].append([int(word) for word in line.split()])
    return found


def main() -> None:
    successors, requests, [limits] = sections(Path(sys.argv[2]))
    horizon = sum(row[2] for row in requests)
    model = cp_model.CpModel()
    starts = [model.new_int_var(0, horizon, "") for _ in requests]
    spans = [
        model.new_fixed_size_interval_var(start, row[2], "")
        for start, row in zip(starts, requests, strict=True)
    ]
    end = model.new_int_var(0, horizon, "")
    for start, request, links in zip(starts, requests, successors, strict=True):
        for later in [starts[job - 1] for job in links[3:]] or [end]:
            model.add(later >= start + request[2])
    for resource, limit in enumerate(limits):
        model.add_cumulative(spans, [row[3 + resource] for row in requests], limit)
    model.minimize(end)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = float(sys.argv[1])
    solver.parameters.num_workers = len(os.sched_getaffinity(0))
    begin = time.perf_counter()
    solver.solve(model)
    seconds = time.perf_counter() - begin
    print(
        json.dumps(
            {
                "objective": round(solver.objective_value),
                "bound": round(solver.best_objective_bound),
                "seconds": seconds,
            }
        )
    )


main()
