"""`patrol` from a raw log, with streets, a depot by its place, minutes and dwells."""

import itertools
import json
import math
import random
from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "cases"
SHIFT = ["--horizon", "30min", "--step", "5min"]
# Round three sides of a block, and one way only along the fourth.
STREETS = [
    ([[0, 0], [0, 100]], {"name": "West St"}),
    ([[0, 100], [50, 120], [100, 100]], {"name": "North St"}),
    ([[100, 100], [100, 0]], {"name": "East St"}),
    ([[100, 0], [0, 0]], {"name": "South St", "oneway": "yes"}),
]


def streets(allotter, lines=STREETS):
    features = [
        {"type": "Feature", "properties": about, "geometry": {"type": "LineString", "coordinates": line}}
        for line, about in lines
    ]
    return allotter.write("streets.geojson", json.dumps({"type": "FeatureCollection", "features": features}))


def test_a_police_log_runs_as_it_is(allotter):
    result = allotter.json("patrol", CASES / "reading/police.csv", *SHIFT, "--speed", "12/h")
    assert result["status"] == "optimal"
    span = (19 * 24 * 60 - 45) / 5
    assert sum(site["rate"] for site in result["details"]["sites"]) == pytest.approx(4 / span)
    assert result["objective"] >= max(result["details"]["baselines"].values()) - 1e-12


@pytest.mark.parametrize(
    ("titles", "when", "flags"),
    [
        ("time,X,Y", ["2024-01-01 08:00", "2024-01-02 08:00"], []),
        ("CMPLNT_FR_DT,Longitude,Latitude", ["01/13/2024", "01/14/2024"], []),
        ("Occurred,Time,lon,lat", ["2024-01-01,08:00", "2024-01-02,08:00"], []),
        ("Month,Longitude,Latitude", ["2024-01", "2024-01"], ["--cell", "250m", "--period", "1d"]),
    ],
)
def test_other_forces_logs(allotter, titles, when, flags):
    log = allotter.write("log.csv", f"{titles}\n{when[0]},-87.62,41.88\n{when[1]},-87.63,41.89\n")
    flags = [log, *SHIFT, "--speed", "15km/h", *flags]
    sites = allotter.json("patrol", *flags)["details"]["sites"]
    assert [(round(site["lat"], 2), site["rate"]) for site in sites] == [(41.89, 1 / 288), (41.88, 1 / 288)]
    assert "a minus for south or west" in allotter.refusal("patrol", *flags, "--depot", "41.88,87.62")


def test_squares_hold_their_events_and_the_depot_has_its_place(allotter):
    rows = "1,10,10\n2,240,240\n3,260,10\n11,,\n"
    log = allotter.write("log.csv", "time,x,y\n" + rows)
    result = allotter.json("patrol", log, "--cell", 250, "--depot", "-5,7", "--speed", 300, "--horizon", 4)
    sites = {(site["x"], site["y"]): site["rate"] for site in result["details"]["sites"]}
    assert sites == {(125, 125): 0.2, (375, 125): 0.1, (-5, 7): 0}
    assert "with no place: 1 row" in " ".join(result["notes"])


def test_routes_follow_the_streets(allotter):
    log = allotter.write("log.csv", "time,x,y\n0,98,3\n10,101,1\n5,900,900\n")
    flags = ["--roads", streets(allotter), "--depot", "1,1", "--speed", 100, "--horizon", 4]
    result = allotter.json("patrol", log, *flags, "-o", "routes.geojson")
    assert result["plan"] == [{"agent": "1", "site": "East St & South St", "time": 4}]
    assert "1 of 3 events were too far from any street" in " ".join(result["notes"])
    route = json.loads((allotter.folder / "routes.geojson").read_text())["features"][0]["geometry"]
    assert route["coordinates"] == [[0, 0], [0, 100], [50, 120], [100, 100], [100, 0]]


def test_events_go_to_the_nearest_junction(allotter):
    draw = random.Random(1)
    points = [[draw.uniform(0, 1000), draw.uniform(0, 1000)] for _ in range(300)]
    events = [(draw.uniform(0, 1000), draw.uniform(0, 1000)) for _ in range(500)]
    log = allotter.write(
        "log.csv", "time,x,y\n" + "".join(f"{n % 2},{x},{y}\n" for n, (x, y) in enumerate(events))
    )
    roads = streets(allotter, [(list(pair), {}) for pair in itertools.pairwise(points)])
    result = allotter.json("patrol", log, "--roads", roads, "--horizon", 1, "--method", "greedy")
    nearest = [tuple(min(points, key=lambda point: math.dist(point, event))) for event in events]
    found = {(site["x"], site["y"]): site["rate"] for site in result["details"]["sites"]}
    assert found == {point: nearest.count(point) for point in nearest}


@pytest.mark.parametrize(
    ("lines", "flags", "cause"),
    [
        ([], [], "there is no LineString"),
        ([([[0, 0], [1]], {})], [], "feature 1: a position needs two numbers"),
        ([([[5000, 0], [5001, 0]], {})], [], "no event is within"),
        (STREETS, ["--depot", "5000,0"], "from the nearest street"),
    ],
)
def test_refused(allotter, lines, flags, cause):
    log = allotter.write("log.csv", "time,x,y\n0,98,3\n10,101,1\n")
    assert cause in allotter.refusal(
        "patrol", log, "--roads", streets(allotter, lines), "--horizon", 4, *flags
    )


def test_a_matrix_in_minutes(allotter):
    sites, minutes = CASES / "reading/rates.csv", CASES / "reading/travel-min.csv"
    steps = "site,depot,ferry,market,quay\ndepot,0,2,3,4\nferry,2,0,2,3\nmarket,3,2,0,1\nquay,4,3,1,0\n"
    expected = allotter.json("patrol", sites, "--travel", allotter.write("steps.csv", steps), *SHIFT)
    result = allotter.json("patrol", sites, "--travel", minutes, "--travel-unit", "min", *SHIFT)
    assert result["objective"] == expected["objective"] > 0


def test_a_dwell_holds(allotter):
    flags = [
        CASES / "forms/contract.csv",
        "--horizon",
        "2h",
        "--step",
        "10min",
        "--speed",
        "12/h",
        "--period",
        "30d",
    ]
    for time, status in [(3, 1), (4, 0)]:
        plan = allotter.write("plan.csv", f"agent,site,time\n1,yard,1\n1,mall,{time}\n")
        allotter.run("patrol", *flags, "--check", plan, status=status)
    assert (
        allotter.json("patrol", *flags)["objective"]
        < allotter.json("patrol", *flags, "--ignore", "dwell")["objective"]
    )


@pytest.mark.parametrize("seed", range(8))
def test_no_route_calls_at_the_depot_for_nothing(allotter, seed):
    flags = ["--agents", 2, *SHIFT, "--speed", "12/h", "--period", "30d", "--seed", seed]
    plan = allotter.json("patrol", allotter.examples / "harbour.csv", *flags)["plan"]
    assert "depot" not in [row["site"] for row in plan]


@pytest.mark.parametrize(
    ("log", "flags"),
    [
        ("san_francisco_robbery.csv", ["--cell", "250m"]),
        ("montreal_accidents.csv", ["--roads", "montreal_streets.geojson"]),
    ],
)
def test_public_logs(allotter, data, log, flags):
    folder = data / "patrol/logs"
    if not folder.exists():
        pytest.skip("the public data has no patrol/logs")
    flags = [folder / flag if flag.endswith("json") else flag for flag in flags]
    shift = ["--horizon", "1h", "--step", "1min", "--speed", "20km/h", "--work-limit", 300_000]
    result = allotter.json("patrol", folder / log, *flags, *shift)
    assert result["details"]["baselines"]["greedy_rate"] < result["objective"] <= result["bound"]
