"""One function a problem. Each keyword is the command's option of that name; `must_return` is `--return`."""

from __future__ import annotations

import datetime
import functools
import inspect
import json
from collections.abc import Callable, Hashable, Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np

from ._call import Call
from ._frames import Frame, frame_of, is_frame, is_pandas, names_of, text_of
from ._native import Input, InputError, PairTable, options_of
from ._options import CommonOptions, Options, Table, TeamsOptions
from ._pairs import set_pairs
from ._result import Result
from ._tables import Ranges, Scenarios, is_array, is_path, matrix_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

Duration = float | str | datetime.timedelta
_Function = TypeVar("_Function", bound=Callable[..., Result])

# A one-to-one match of this many cells takes well under a second, so Ctrl-C can wait for its end.
_QUICK_CELLS = 2_000_000


def _documented(function: _Function) -> _Function:
    """Adds each keyword to the docstring, from the command's table of options."""
    described = {name: text for name, (_, text) in options_of(function.__name__).items()}
    described["on_progress"] = "Called with each Progress, on your thread. Return True to stop the run"
    keywords = dict.fromkeys([*inspect.signature(function).parameters, *Options.__annotations__])
    lines = (f"\n    {name}: {described[name]}." for name in keywords if name in described)
    function.__doc__ = inspect.cleandoc(function.__doc__ or "") + "".join(lines)
    return function


def _set_points(call: Call, option: str, name: str, kind: str) -> None:
    points = call.take(name)
    if is_array(points):
        matrix = matrix_of(points, name)
        call.job.hold(
            option, name, Input.pairs(matrix.table.with_names(call.remember(kind, matrix.agents), []))
        )
        return
    if is_path(points):
        call.set_table(option, name, points)
        return
    frame = frame_of(points, name).with_index(None)
    # Behind a first column with no title, the reader takes another for the names only by its title.
    head = frame.head()
    origin = Input.pairs(PairTable.dense(np.zeros((1, 1))))
    tables = {
        "file": origin,
        "task_points": origin,
        option: head.with_first("", np.arange(len(head))).input(),
    }
    if (trial := call.try_reading(tables)).names(kind):
        call.remember_names(kind, frame, trial)
    elif len(frame) > 0 and frame.columns and isinstance(frame.columns[0][0], str):
        call.remember(kind, frame.columns[0])
    else:
        frame = frame.with_first(kind, call.remember(kind, frame.labels()))
    call.hold(option, name, frame)


@_documented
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
    groups: Table = None,
    per_group: int | None = None,
    balance: bool = False,
    lexicographic: bool = False,
    unmatched_cost: float | None = None,
    unranked: float | None = None,
    lottery: bool = False,
    best: int | None = None,
    why_not: tuple[Hashable, Hashable] | None = None,
    trace: bool = False,
    names: str | None = None,
    transpose: bool = False,
    forbid: Table = None,
    **options: Unpack[Options],
) -> Result:
    """One agent to one task: the best sum, or the best worst pair.

    Args:
        costs: A row for each agent and a column for each task: an array, a frame, a sparse matrix or a path.
    """
    call = Call("match", locals())
    if task_points is None:
        set_pairs(call, "costs", call.take("costs"))
    else:
        _set_points(call, "file", "costs", "agent")
        _set_points(call, "task_points", "task_points", "task")
    is_plain = call.left.keys() <= {"maximize", "bottleneck", "partial", "cost_limit", "seed", "threads"}
    call.set_side("agent", "capacity")
    call.set_side("task", "needs")
    call.set_side("group", "max")
    if why_not is not None and not isinstance(why_not, str):
        call.left["why_not"] = ",".join(map(text_of, why_not))
    return call.run(
        is_plain and task_points is None and isinstance(costs, np.ndarray) and costs.size <= _QUICK_CELLS
    )


def _as_one_column(ratings: Table) -> Table:
    """A series, a mapping by name or a flat sequence as a table. Any other is one already."""
    if is_pandas(ratings, "Series"):
        return ratings.to_frame("rating")
    if isinstance(ratings, Mapping) and all(map(np.isscalar, ratings.values())):
        return {"agent": list(ratings), "rating": list(ratings.values())}
    is_flat = isinstance(ratings, list | tuple | np.ndarray) and all(map(np.isscalar, ratings))
    return np.reshape(ratings, (-1, 1)) if is_flat else ratings


def _with_values_option(function: _Function) -> _Function:
    """The table of `teams` has an option's name. After a table in first place, `values=` is the option."""

    @functools.wraps(function)
    def either_way(*tables: Any, **options: Any) -> Result:
        if tables and "values" in options:
            options["_values"] = options.pop("values")
        return function(*tables, **options)

    return cast(_Function, either_way)


@_with_values_option
@_documented
def teams(
    values: Table,
    *,
    maximize: bool = False,
    agents: Table = None,
    size: int | None = None,
    teams: int | None = None,
    trace: bool = False,
    names: str | None = None,
    transpose: bool = False,
    forbid: Table = None,
    **options: Unpack[TeamsOptions],
) -> Result:
    """Teams for tasks, so that the weakest team is strongest.

    Args:
        values: A row for each agent and a column for each task: an array, a frame, a sparse matrix or a path.
    """
    worths = cast(dict[str, Any], options).pop("_values", None)
    call = Call("teams", {name: one for name, one in locals().items() if name != "worths"})
    table = call.take("values")
    call.left["values"] = worths
    set_pairs(call, "values", table if teams is None else _as_one_column(table))
    if teams is not None:
        call.labels["task"] = {str(team): team for team in range(1, teams + 1)}
    call.set_side("agent", "group")
    return call.run()


def _set_uncertain_chances(call: Call, chances: Ranges | Scenarios) -> None:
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
        call.job.hold("file", "chances", Input.ranges(tables[0], tables[1]))
    else:
        weights = [] if chances.weights is None else [float(weight) for weight in chances.weights]
        call.job.hold("file", "chances", Input.scenarios(tables, weights))


@_documented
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
    transpose: bool = False,
    forbid: Table = None,
    **options: Unpack[Options],
) -> Result:
    """Several agents may back up one task, and each may fail.

    Args:
        chances: Each agent's chance on each task, as a table like those of `match`, or Ranges or Scenarios.
    """
    call = Call("cover", locals())
    if isinstance(chances, Ranges | Scenarios):
        _set_uncertain_chances(call, call.take("chances"))
    else:
        set_pairs(call, "chances", call.take("chances"))
    call.set_side("task", "value")
    call.set_side("agent", "count")
    return call.run()


def _set_travel(call: Call, travel: Table) -> None:
    if is_frame(travel):
        travel = frame_of(travel, "travel")
        has_names = not travel.has_labels() and len(travel.titles) == len(travel) + 1
        is_matrix = "O" not in travel.kinds() and not has_names
    else:
        is_matrix = travel is not None and is_array(travel)
    if not is_matrix:
        call.set_table("travel", "travel", travel, "")
        return
    table, rows, columns = matrix_of(travel, "travel")
    sites = list(call.labels.get("site", ()))
    if not (isinstance(travel, Frame) and is_pandas(travel.index, "Index")):
        # Arrow has no index, so its rows are in the order of its titles.
        if isinstance(travel, Frame) and set(sites) <= set(travel.titles) and len(rows) == len(columns):
            sites = travel.titles
        if not len(rows) == len(columns) == len(sites):
            raise InputError(
                "travel: a bare matrix needs the sites in memory, and a row and a column for each"
            )
        rows = columns = sites
    named = table.with_names(names_of(list(rows)), names_of(list(columns)))
    call.job.hold("travel", "travel", Input.pairs(named))


def _set_patrol_table(call: Call, option: str, name: str, table: Table, kind: str) -> None:
    if is_path(table):
        call.set_table(option, name, table)
        return
    frame = frame_of(table, name).with_index(kind)
    # The agents are read after the sites, for which any will do here.
    tables = {"file": Frame(["site", "rate"], [["depot"], [0]]).input(), option: frame.head().input()}
    options = {"cell": None} if kind == "agent" else {}
    call.remember_names(kind, frame, call.try_reading(tables, **options))
    call.hold(option, name, frame)


@_documented
def patrol(
    sites: Table,
    *,
    horizon: Duration,
    agents: int | Table = None,
    depot: Hashable | None = None,
    must_return: bool = False,
    travel: Table = None,
    travel_unit: str | None = None,
    roads: Table = None,
    cell: float | str | None = None,
    speed: float | str | None = None,
    events: Table = None,
    period: Duration | None = None,
    step: str | datetime.timedelta | None = None,
    begin: str | datetime.datetime | datetime.time | None = None,
    columns: Mapping[str, str] | None = None,
    **options: Unpack[CommonOptions],
) -> Result:
    """Routes for agents who watch sites where events pile up.

    Args:
        sites: A table of sites, a log of places and times, or a bare list of rates. Those are numbered from
            0, which is the usual depot.
    """
    call = Call("patrol", locals())
    sites = call.take("sites")
    if is_array(sites):
        rates = dict(sites.items() if is_pandas(sites, "Series") else enumerate(sites))
        sites = {"site": list(rates), "rate": list(rates.values())}
        depot = 0 if depot is None and 0 in rates else depot
    agents = None if isinstance(agents, int | np.integer) else call.take("agents")
    _set_patrol_table(call, "file", "sites", sites, "site")
    _set_travel(call, call.take("travel"))
    if agents is not None:
        _set_patrol_table(call, "agents", "agents", agents, "agent")
    if isinstance(roads, Mapping) and "type" in roads:
        call.job.hold("roads", "roads", Input.json(json.dumps(call.take("roads"))))
    call.left["depot"] = None if depot is None else text_of(depot)
    is_label = call.left["depot"] in call.labels.get("site", ())
    if isinstance(depot, tuple) and all(isinstance(part, Real) for part in depot) and not is_label:
        call.left["depot"] = ",".join(map(str, depot))
    return call.run()


@_documented
def schedule(
    problem: Table,
    *,
    alpha: float | None = None,
    quantile: float | None = None,
    periods: int | None = None,
    first: str | datetime.date | None = None,
    step: str | int | None = None,
    limit: Mapping[str, float] | str | None = None,
    soonest: bool = False,
    frontier: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Start periods for jobs, within crew limits and exclusions, at the least risk.

    Args:
        problem: A path, a dict in the shape of RTE's JSON, a dict of tables by name, or the jobs alone.
    """
    call = Call("schedule", locals())
    if is_path(problem := call.take("problem")):
        call.set_table("file", "problem", problem)
    elif isinstance(problem, Mapping) and "Interventions" in problem:
        call.job.hold(
            "file", "problem", Input.json(json.dumps(problem, default=lambda array: array.tolist()))
        )
    else:
        named = (
            {str(name).lower(): table for name, table in problem.items()}
            if isinstance(problem, Mapping)
            else {}
        )
        frames = {}
        for name, table in (named if "jobs" in named else {"jobs": problem}).items():
            if name == "settings" and isinstance(table, Mapping) and not {"setting", "Setting"} & set(table):
                table = {"setting": list(table), "value": list(table.values())}
            frames[name] = frame_of(table, name).with_index("resource" if name == "resources" else "job")
        first_job = Input.folder({"jobs": frames["jobs"].head(1).input()})
        call.remember_names("job", frames["jobs"], call.try_reading({"file": first_job}))
        tables = {name: call.input_of(frame) for name, frame in frames.items()}
        call.job.hold("file", "problem", Input.folder(tables))
    return call.run()
