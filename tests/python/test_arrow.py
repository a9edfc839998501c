"""polars and pyarrow tables, through Arrow's C data interface."""

import datetime
import decimal
import os
import subprocess
import sys

import allotter
import numpy as np
import polars as pl
import pyarrow as pa
import pytest
from allotter._arrow import as_list, read_arrow

pytestmark = pytest.mark.filterwarnings("ignore")

WORDS = ["", "Ana", None, "twelve bytes", "thirteen byte", "김민수와 이서연의 조", "Ana"]
LISTS = [["a"], None, [], ["b", None, "a long name of a group"]]
MOMENTS = [datetime.datetime(2027, 3, 1, 22, 10, 5), None, datetime.datetime(1960, 7, 1)]
AMOUNTS = [decimal.Decimal("12.50"), None, decimal.Decimal("-0.01")]
ARRAYS = [
    *(pa.array([1, None, np.iinfo(kind).max], kind) for kind in ("int8", "int16", "int32", "int64")),
    *(pa.array([1, None, np.iinfo(kind).max], kind) for kind in ("uint8", "uint16", "uint32", "uint64")),
    *(pa.array([0.5, None, -2.0]).cast(kind) for kind in (pa.float16(), pa.float32(), pa.float64())),
    pa.array([True, None, False, True]),
    pa.nulls(3),
    pa.nulls(3, pa.string()),
    *(pa.array(WORDS, kind) for kind in (pa.string(), pa.large_string(), pa.string_view())),
    pa.array(WORDS).dictionary_encode(),
    pa.array([7, None, 9, 7]).dictionary_encode(),
    *(pa.array([datetime.date(2027, 3, 1), None], kind) for kind in (pa.date32(), pa.date64())),
    *(pa.array(MOMENTS, pa.timestamp(unit)) for unit in ("s", "ms", "us", "ns")),
    *(pa.array(MOMENTS, pa.timestamp("us", zone)) for zone in ("UTC", "Asia/Seoul", "-03:30")),
    *(pa.array([datetime.time(22, 10), None], kind) for kind in (pa.time32("s"), pa.time32("ms"))),
    *(pa.array([datetime.time(22, 10), None], kind) for kind in (pa.time64("us"), pa.time64("ns"))),
    *(pa.array([datetime.timedelta(1, 90), None], pa.duration(unit)) for unit in ("s", "ms", "us", "ns")),
    *(pa.array(AMOUNTS, kind(9, 2)) for kind in (pa.decimal32, pa.decimal64, pa.decimal128, pa.decimal256)),
    *(pa.array(LISTS, kind(pa.string())) for kind in (pa.list_, pa.large_list)),
    *(pa.array(LISTS, kind(pa.string())) for kind in (pa.list_view, pa.large_list_view)),
    pa.array([[1, 2], None, [3, 4]], pa.list_(pa.int64(), 2)),
]
COSTS = {"name": ["Ana", "Bo"], "saw": [1, 5], "lathe": [2, 9]}
both = pytest.mark.parametrize("make", [pl.DataFrame, pa.table])


def cells_of(value):
    return [as_list(column) for column in read_arrow(value, "table")[1]]


@pytest.mark.parametrize("array", ARRAYS, ids=lambda array: str(array.type))
def test_every_type_at_any_offset_and_in_any_chunks(array):
    long = pa.concat_arrays([array] * 7)
    chunked = pa.chunked_array([long[:0], long[9:], long[1:2], long[:1], array])
    for column in (array, long[3:], long[:0], chunked):
        assert cells_of(column) == cells_of(pa.table({"a": column})) == [column.to_pylist()]
    rows = pa.StructArray.from_arrays([long], ["a"], mask=pa.array(np.arange(len(long)) == 4))[3:]
    assert cells_of(rows) == [[row and row["a"] for row in rows.to_pylist()]]


def test_a_timestamp_has_the_clock_of_its_zone():
    noon = pa.array([datetime.datetime(2027, 3, 1, 12)], pa.timestamp("s", "Asia/Seoul"))
    assert cells_of(noon)[0][0].hour == 21


def test_the_types_of_polars():
    frame = pl.DataFrame(
        {
            "text": ["Ana", None, "a name of many bytes"],
            "kind": pl.Series(["x", None, "x"], dtype=pl.Categorical),
            "enum": pl.Series(["b", "a", None], dtype=pl.Enum(["a", "b"])),
            "list": LISTS[1:],
            "array": pl.Series([[1, 2], [3, 4], None], dtype=pl.Array(pl.Int8, 2)),
            "when": MOMENTS,
            "amount": AMOUNTS,
            "nothing": [None] * 3,
        }
    )
    for one in (frame, pl.concat([frame, frame], rechunk=False)[2:5]):
        assert cells_of(one) == [column.to_list() for column in one]


@pytest.mark.parametrize(
    ("column", "words"),
    [
        (pa.array([b"a", b"b"]), "bytes"),
        (pa.array([{"a": 1}, {"a": 2}]), "structs"),
        (pa.array([[b"a"], []]), "bytes"),
        (pa.array([(1, 2, 3)] * 2, pa.month_day_nano_interval()), "'tin'"),
        (pa.array([2**31 - 1] * 2, pa.date32()), ""),
    ],
)
def test_any_other_type_is_refused_by_its_column(column, words):
    with pytest.raises(allotter.InputError, match=f"^costs: column 'odd' cannot be read: .*{words}"):
        allotter.match(pa.table(COSTS | {"odd": column}))


def test_batches_and_streams_that_can_be_read_once_or_fail():
    batch = pa.record_batch(COSTS)
    assert allotter.match(batch).objective == 7
    assert (
        allotter.match(pa.RecordBatchReader.from_batches(batch.schema, [batch[:1], batch[1:]])).objective == 7
    )

    def batches():
        yield batch
        raise OSError("the database is gone")

    with pytest.raises(allotter.InputError, match="^costs: .*the database is gone"):
        allotter.match(pa.RecordBatchReader.from_batches(batch.schema, batches()))


def test_what_was_borrowed_is_given_back():
    before = pa.total_allocated_bytes()
    result = allotter.match(pa.table({"a": [1.0] * 5000, "b": [2.0] * 5000}))
    assert (result.objective, pa.total_allocated_bytes()) == (3, before)


@both
def test_a_null_forbids_and_nan_is_an_error(make):
    assert allotter.match(make({"saw": [2**60 + 1, 3], "lathe": [1, None]})).objective == 4
    assert allotter.match(make({"saw": [1.5, 3.0], "lathe": [9.0, None]})).objective == 12
    with pytest.raises(allotter.InputError, match="row 1, column 'lathe'.*NaN"):
        allotter.match(make({"saw": [1.5, 3.0], "lathe": [9.0, float("nan")]}))


@both
def test_side_tables_plans_and_uncertain_chances(make):
    costs = make(COSTS)
    assert allotter.match(costs, agents=make({"agent": ["Ana"], "capacity": [2]})).objective == 3
    assert allotter.match(costs, agents=make({"capacity": [2, 1]})["capacity"]).objective == 3
    assert allotter.match(costs, pin=make({"agent": ["Ana"], "task": ["saw"]})).objective == 10
    assert allotter.teams(make({"r": [1, 4, 6, 8]})["r"], teams=2, maximize=True).objective == 9
    low, high = (make({"name": ["Ana"], "north": [p], "south": [0.1]}) for p in (0.4, 0.6))
    plan = allotter.cover(allotter.Ranges(low, high)).plan
    assert [(row["agent"], row["task"]) for row in plan] == [("Ana", "north")]


@both
def test_a_patrol_and_a_schedule(make):
    sites = make({"site": ["depot", "far", "near"], "rate": [0.0, 0.3, 0.1]})
    ways = {"near": [1, 1, 9], "depot": [1, 1, 9], "far": [9, 9, 1]}
    for travel in (ways, {"from": list(ways)} | ways):
        plan = allotter.patrol(sites, travel=make(travel), horizon=2).plan
        assert {row["site"] for row in plan} - {"depot"} == {"near"}
    days = [datetime.timedelta(2), datetime.timedelta(1), datetime.timedelta(3)]
    jobs = make({"job": [7, 8, 9], "duration": days, "after": [[], [], [7, 8]], "crew": [1, 1, 1]})
    tables = {"jobs": jobs, "resources": make({"resource": ["crew"], "max": [1]})}
    result = allotter.schedule(tables, soonest=True)
    assert (result.objective, result.plan[-1]["job"]) == (6, 9)


def test_neither_library_is_imported():
    code = (
        "import sys, allotter; assert not {'polars', 'pyarrow', 'pandas'} & set(sys.modules);"
        "import polars; allotter.match(polars.DataFrame({'a': [1.5]})); assert 'pyarrow' not in sys.modules"
    )
    subprocess.run(
        [sys.executable, "-c", code], env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}, check=True
    )
