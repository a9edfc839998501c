import csv
import json
import math

import pytest

SITES = "site,x,y,rate\ndepot,0,0,0\nA,1,0,0.5\nB,2.5,0,0.25\n"
HARBOUR = "--agents", 2, "--horizon", "1h", "--step", "5min", "--speed", "12/h", "--period", "30d"


def visits(result):
    return [(row["site"], row["time"]) for row in result["plan"]]


def test_the_papers_sizes_are_proved_and_greedy_rate_matches_its_reference(allotter, data):
    for case in csv.DictReader((data / "patrol/reference.csv").read_text().splitlines()):
        stem = data / "patrol" / case["case"]
        flags = (
            f"{stem}.sites.csv",
            "--travel",
            f"{stem}.travel.csv",
            "--agents",
            case["agents"],
            "--horizon",
            case["horizon"],
        )
        greedy = allotter.json("patrol", *flags, "--method", "greedy-rate")
        assert greedy["objective"] == pytest.approx(float(case["greedy_rate"]), abs=1e-5)
        if case["case"].startswith("case"):
            result = allotter.json("patrol", *flags)
            assert result["status"] == "optimal"
            assert float(case["best_known"]) - 1e-5 <= result["objective"] <= float(case["lp_bound"])


def test_real_streets_and_incident_counts_need_no_editing(allotter, data):
    roads = data / "patrol/roads"
    columns = "--columns", "x=x_ft,y=y_ft,count=incidents,length=length_ft"
    shift = (
        "--depot",
        0,
        "--agents",
        3,
        "--horizon",
        "2h",
        "--step",
        "1min",
        "--speed",
        "15/s",
        "--period",
        "1y",
    )
    flags = roads / "nodes.csv", "--roads", roads / "edges.csv", *columns, *shift, "--return"
    result = allotter.json("patrol", *flags, "--work-limit", 300_000, "-o", "plan.geojson")
    assert all(route["sites"][0] == route["sites"][-1] == "0" for route in result["details"]["routes"])
    assert result["details"]["sites"][2]["rate"] == pytest.approx(4 / (365.25 * 1440))
    assert allotter.json("patrol", *flags, "--check", "plan.geojson")["objective"] == result["objective"]


def test_distances_round_up_and_roads_may_be_one_way(allotter):
    sites = allotter.write("s.csv", SITES.replace("0.5\n", "0\n"))
    assert visits(allotter.json("patrol", sites, "--horizon", 3))[-1] == ("B", 3)
    roads = allotter.write("r.csv", "from,to,length,oneway\nB,depot,1,yes\ndepot,J,3,\nJ,B,4.5,no\n")
    result = allotter.json("patrol", sites, "--roads", roads, "--speed", 2, "--horizon", 5, "--return")
    assert visits(result) == [("B", 4), ("depot", 5)]


def test_clock_times_and_geojson(allotter):
    result = allotter.json(
        "patrol",
        allotter.examples / "harbour.csv",
        *HARBOUR,
        "--begin",
        "2027-02-28 23:30",
        "-o",
        "p.geojson",
    )
    assert {row["clock"] for row in result["plan"] if row["time"] == 12} == {"2027-03-01 00:30"}
    features = json.loads((allotter.folder / "p.geojson").read_text())["features"]
    assert [feature["geometry"]["type"] for feature in features] == ["LineString"] * 2 + ["Point"] * 7
    assert features[0]["geometry"]["coordinates"][0] == [129.039, 35.097]


def test_rates_from_a_log(allotter):
    log = allotter.write(
        "e.csv", "time,site\n2025-01-01 00:00,A\n2025-01-01T05:00:00Z,A\n2025-01-01 10:00,B\n"
    )
    flags = allotter.write("s.csv", SITES), "--events", log, "--horizon", 2, "--step", "1h"
    assert [site["rate"] for site in allotter.json("patrol", *flags)["details"]["sites"]] == [0, 0.2, 0.1]
    assert allotter.json("patrol", *flags, "--period", "1d")["details"]["sites"][1]["rate"] == 2 / 24


def test_replanning_from_where_the_agents_are(allotter):
    sites = allotter.write("s.csv", "site,x,y,rate,weight,last_seen\nA,0,0,0.1,1,\nB,1,0,0.1,2,07:00\n")
    agents = allotter.write("a.csv", "agent,site,free_at\nKim,A,08:10\n")
    result = allotter.json(
        "patrol", sites, "--agents", agents, "--horizon", 2, "--step", "10min", "--begin", "08:00"
    )
    assert result["plan"] == [{"agent": "Kim", "site": "B", "time": 2, "clock": "08:20"}]
    assert result["objective"] == pytest.approx(2 * (1 - math.exp(-0.8)))
    assert [(site["visits"], site["longest_unwatched"]) for site in result["details"]["sites"]] == [
        (0, 2),
        (1, 8),
    ]


def test_check_and_pins_name_what_cannot_be_done(allotter):
    flags = allotter.write("s.csv", SITES), "--horizon", 4, "--return"
    plan = allotter.write("p.csv", "agent,site,time\n1,B,2\n1,A,9\n")
    checked = allotter.json("patrol", *flags, "--check", plan, status=1)
    assert [violation["rule"] for violation in checked["details"]["violations"]] == [
        "travel",
        "outside_horizon",
        "not_home",
    ]
    pinned = allotter.json(
        "patrol", *flags, "--pin", allotter.write("p.csv", "agent,site,time\n1,B,3\n"), status=1
    )
    assert pinned["details"]["reason"] == "agent '1' cannot get from 'B' at time 3 to 'depot' at time 4"


def test_an_unreachable_site_gives_a_warning(allotter):
    travel = allotter.write("t.csv", "site,B,A,depot\ndepot,x,1,0\nA,,0,1\nB,0,1,1\n")
    _, err = allotter.run("patrol", allotter.write("s.csv", SITES), "--travel", travel, "--horizon", 5, "-q")
    assert "warning: no agent can reach 'B'" in err


@pytest.mark.parametrize(
    ("sites", "flags", "message"),
    [
        (
            SITES.replace("0.25", "-1"),
            (),
            "s.csv: line 4, column 4: the rate of site 'B' must be a number from 0",
        ),
        (SITES, ("--depot", "HQ"), "s.csv: there is no site 'HQ' to be the depot"),
        (SITES, ("--travel", "t.csv"), "t.csv: there is no row for the site 'B'"),
        (SITES + "A,0,0,1\n", (), "line 5, column 1: the site 'A' is listed twice"),
        (SITES.replace("rate", "count"), (), "counts need the period"),
        (SITES.replace("rate", "incidents"), (), "name it with --columns rate=TITLE"),
        (SITES.replace("x,y", "lat,lon"), (), "lat,lon needs a speed"),
        (SITES, ("--speed", "30/h"), "say how long a step is"),
    ],
)
def test_bad_input_is_named(allotter, sites, flags, message):
    allotter.write("t.csv", "site,depot,A\ndepot,0,1\nA,1,0\n")
    assert message in allotter.refusal("patrol", allotter.write("s.csv", sites), "--horizon", 5, *flags)


def test_clock_times_without_a_date(allotter):
    sites = allotter.write("s.csv", "site,x,y,rate,Weights,last seen\nA,0,0,0.1,3,07:00\n")
    shift = "patrol", sites, "--step", "1h", "--begin", "06:00", "--agents"
    late = allotter.write("a.csv", "agent,site,free_at\nKim,A,19:00\n")
    assert "line 2, column 3: '19:00' could be before the shift" in allotter.refusal(
        *shift, late, "--horizon", 16
    )
    result = allotter.json(*shift, late, "--horizon", 1)
    assert result["objective"] == pytest.approx(3 * (1 - math.exp(-2.4)))
