"""One function a problem. Each keyword is the command's option of that name; `must_return` is `--return`."""

from __future__ import annotations

import datetime
import json
import os
import tempfile
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from ._call import Call
from ._native import InputError
from ._options import Options, Table
from ._result import Result
from ._tables import (
    Ranges,
    Scenarios,
    columns_of,
    csv_of,
    is_matrix,
    is_pandas,
    is_path,
    matrix_of,
    text_of,
    title_of,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack

Duration = float | str | datetime.timedelta


def _set_points(call: Call, option: str, name: str, kind: str, points: Table) -> None:
    if is_matrix(points) and not is_pandas(points, "DataFrame"):
        matrix = matrix_of(points, name)
        call.job.attach_table(name, matrix.table.with_names(call.remember(kind, matrix.agents), []))
        call.set(**{option: name})
        return
    if not is_path(points):
        index = points.index if is_pandas(points, "DataFrame") else None
        points = columns_of(points, name)
        first: list[Hashable] = next(iter(points.values()), [])
        if not {kind, "name", "id"} & set(map(title_of, points)):
            is_named = bool(first) and isinstance(first[0], str)
            points = {
                kind: first if is_named else list(range(len(first)) if index is None else index),
                **points,
            }
    call.remember_columns(call.set_table(option, name, points), **{kind: [kind, "name", "id"]})


def match(
    costs: Table,
    task_points: Table = None,
    *,
    maximize: bool = False,
    bottleneck: bool = False,
    partial: bool = False,
    cost_limit: float | None = None,
    agents: Table = None,
    tasks: Table = None,
    best: int | None = None,
    why_not: tuple[Hashable, Hashable] | None = None,
    trace: bool = False,
    names: str | None = None,
    **options: Unpack[Options],
) -> Result:
    """One agent to one task: the best sum, or the best worst pair.

    With `task_points`, both tables are points and the costs are their distances. `agents` gives capacities,
    and `tasks` gives needs.
    """
    call = Call("match")
    if task_points is None:
        call.set_pairs("costs", costs)
    else:
        _set_points(call, "FILE", "costs", "agent", costs)
        _set_points(call, "TASK_POINTS", "task_points", "task", task_points)
    call.set_side("agent", "capacity", agents)
    call.set_side("task", "needs", tasks)
    call.set(maximize=maximize, bottleneck=bottleneck, partial=partial, cost_limit=cost_limit, best=best)
    pair = why_not if why_not is None or isinstance(why_not, str) else ",".join(map(text_of, why_not))
    call.set(why_not=pair, trace=trace, names=names)
    return call.run(options)


def teams(
    values: Table,
    *,
    maximize: bool = False,
    agents: Table = None,
    size: int | None = None,
    trace: bool = False,
    names: str | None = None,
    **options: Unpack[Options],
) -> Result:
    """Teams for tasks, so that the weakest team is strongest. `agents` gives each agent's group."""
    call = Call("teams")
    call.set_pairs("values", values)
    call.set_side("agent", "group", agents)
    call.set(maximize=maximize, size=size, trace=trace, names=names)
    return call.run(options)


def _set_chances(call: Call, chances: Table) -> None:
    if not isinstance(chances, Ranges | Scenarios):
        call.set_pairs("chances", chances)
        return
    given = [chances.low, chances.high] if isinstance(chances, Ranges) else chances.tables
    matrices = [matrix_of(table, "chances") for table in given]
    if not matrices or any(
        list(one.agents) != list(matrices[0].agents) or list(one.tasks) != list(matrices[0].tasks)
        for one in matrices
    ):
        raise InputError(
            "chances: there must be matrices, all with the same agents and tasks in the same order"
        )
    tables = [call.named(matrices[0]), *(matrix.table for matrix in matrices[1:])]
    if isinstance(chances, Ranges):
        call.job.attach_ranges("chances", tables[0], tables[1])
    else:
        weights = [] if chances.weights is None else [float(weight) for weight in chances.weights]
        call.job.attach_scenarios("chances", tables, weights)
    call.set(FILE="chances")


def cover(
    chances: Table | Ranges | Scenarios,
    *,
    tasks: Table = None,
    agents: Table = None,
    correlation: float | None = None,
    cvar: float | None = None,
    samples: int | None = None,
    replications: int | None = None,
    evaluation: int | None = None,
    precision: float | None = None,
    draws: int | None = None,
    theta: float | None = None,
    rounds: int | None = None,
    patience: int | None = None,
    greedy_plans: int | None = None,
    delta: float | None = None,
    names: str | None = None,
    **options: Unpack[Options],
) -> Result:
    """Several agents may back up one task, and each may fail.

    `tasks` gives the tasks' values, and `agents` the copies of each agent.
    """
    call = Call("cover")
    _set_chances(call, chances)
    call.set_side("task", "value", tasks)
    call.set_side("agent", "count", agents)
    call.set(correlation=correlation, cvar=cvar, names=names, precision=precision)
    call.set(samples=samples, replications=replications, evaluation=evaluation)
    call.set(
        draws=draws, theta=theta, rounds=rounds, patience=patience, greedy_plans=greedy_plans, delta=delta
    )
    return call.run(options)


def _set_travel(call: Call, travel: Table) -> None:
    if travel is None or not is_matrix(travel):
        call.set_table("travel", "travel", travel, "")
        return
    table, rows, columns = matrix_of(travel, "travel")
    if not is_pandas(travel, "DataFrame"):
        if not len(rows) == len(columns) == len(call.labels.get("site", ())):
            raise InputError(
                "travel: a bare matrix needs the sites in memory, and a row and a column for each"
            )
        rows = columns = list(call.labels["site"])
    call.job.attach_table("travel", table.with_names(list(map(text_of, rows)), list(map(text_of, columns))))
    call.set(travel="travel")


def patrol(
    sites: Table,
    *,
    horizon: Duration,
    agents: int | Table = None,
    depot: Hashable | None = None,
    must_return: bool = False,
    travel: Table = None,
    roads: Table = None,
    speed: float | str | None = None,
    events: Table = None,
    period: Duration | None = None,
    step: str | datetime.timedelta | None = None,
    begin: str | datetime.datetime | datetime.time | None = None,
    columns: Mapping[str, str] | None = None,
    **options: Unpack[Options],
) -> Result:
    """Routes for agents who watch sites where events pile up.

    `sites` may be a bare list of rates. The sites are then numbered from 0, which is the usual depot.
    """
    call = Call("patrol")
    if is_matrix(sites) and not is_pandas(sites, "DataFrame"):
        rates = dict(sites.items() if is_pandas(sites, "Series") else enumerate(sites))
        sites = {"site": list(rates), "rate": list(rates.values())}
        depot = 0 if depot is None and 0 in rates else depot
    titles = [title_of(columns["site"])] if columns and "site" in columns else ["site", "id", "name"]
    call.remember_columns(call.set_table("FILE", "sites", sites, "site"), site=titles)
    _set_travel(call, travel)
    call.set_table("roads", "roads", roads)
    call.set_table("events", "events", events)
    if isinstance(agents, int | np.integer):
        call.set(agents=agents)
    else:
        call.remember_columns(call.set_table("agents", "agents", agents, "agent"), agent=["agent"])
    call.set(horizon=horizon, speed=speed, period=period, step=step, begin=begin, **{"return": must_return})
    call.set(depot=None if depot is None else text_of(depot))
    call.set(columns=",".join(f"{role}={title}" for role, title in columns.items()) if columns else None)
    return call.run(options)


def schedule(
    problem: Table,
    *,
    alpha: float | None = None,
    quantile: float | None = None,
    frontier: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Start periods for jobs, within crew limits and exclusions, at the least risk.

    `problem` is a path, a dict in the shape of RTE's JSON, a dict of tables by name, or the jobs alone.
    """
    call = Call("schedule")
    call.set(alpha=alpha, quantile=quantile, frontier=frontier)
    if is_path(problem):
        call.set_path("FILE", problem)
        return call.run(options)
    if isinstance(problem, Mapping) and "Interventions" in problem:
        call.set_bytes("FILE", "problem", json.dumps(problem, default=lambda array: array.tolist()).encode())
        return call.run(options)
    named = (
        {str(name).lower(): table for name, table in problem.items()} if isinstance(problem, Mapping) else {}
    )
    tables = named if "jobs" in named else {"jobs": problem}
    # The command finds the tables by listing a folder, and gets their content from memory.
    with tempfile.TemporaryDirectory() as scratch:
        folder = os.path.join(scratch, "problem")
        os.mkdir(folder)
        call.scratch = scratch + os.sep
        for name, table in tables.items():
            if not name.isidentifier():
                raise InputError(f"problem: {name!r} is not the name of a table")
            if name == "settings" and isinstance(table, Mapping) and not {"setting", "Setting"} & set(table):
                table = {"setting": list(table), "value": list(table.values())}
            content = columns_of(table, name, "resource" if name == "resources" else "job")
            if name == "jobs":
                call.remember_columns(content, job=["job", "name", "id"])
            path = os.path.join(folder, name + ".csv")
            open(path, "x").close()
            call.job.attach_bytes(path, csv_of(content))
        call.set(FILE=folder)
        return call.run(options)
