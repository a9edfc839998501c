import pytest

LEE = "4,5,3\n2,1,7\n6,8,9\n"


def pairs(rows):
    return " ".join(f"{row['agent']}:{row['task']}" for row in rows)


def test_sda_owns_up_to_its_gap_and_shows_its_steps(allotter):
    arguments = ("match", allotter.write("lee.csv", LEE), "--maximize", "--method", "sda", "--trace")
    result = allotter.json(*arguments)
    assert (result["status"], result["objective"], result["bound"]) == ("feasible", 18, 19)
    selected = [step for step in result["details"]["trace"] if step["step"] == "select"]
    assert sorted(pairs(selected).split()) == pairs(result["plan"]).split()
    assert "delete (1, 1) = 4" in allotter.run(*arguments)[0]


def test_dsa_implies_the_bottleneck(allotter):
    assert allotter.json("match", allotter.write("lee.csv", LEE), "--method", "dsa")["objective"] == 6


def test_partial_and_the_cost_limit_list_who_is_left_out(allotter):
    table = allotter.write("t.csv", ",s,t,u\nA,1,x,x\nB,-2,x,x\nC,3,4,5\n")
    assert allotter.json("match", table, status=1)["status"] == "infeasible"
    result = allotter.json("match", table, "--partial", "-o", "plan.csv")
    assert pairs(result["plan"]) == "B:s C:t"
    assert (result["details"]["unmatched_agents"], result["details"]["unmatched_tasks"]) == (["A"], ["u"])
    assert pairs(allotter.json("match", table, "--cost-limit", "-1.5")["plan"]) == "B:s"
    allotter.run("match", table, "--partial", "--check", "plan.csv")
    small = allotter.write("small.csv", "agent,task\nC,s\n")
    checked = allotter.json("match", table, "--partial", "--check", small, status=1)
    assert [violation["rule"] for violation in checked["details"]["violations"]] == ["not_largest"]


def test_capacities_and_needs(allotter):
    table = allotter.write("t.csv", ",s,t\nA,1,2\nB,5,9\nC,7,x\n")
    sides = ("--agents", allotter.write("a.csv", "agent,capacity\nA,2\n"), "--tasks", "n.csv")
    allotter.write("n.csv", "task,needs\ns,2\n")
    assert pairs(allotter.json("match", table, *sides)["plan"]) == "A:s A:t B:s"
    allotter.write("n.csv", "task,needs\nt,3\n")
    reason = allotter.json("match", table, *sides, status=1)["details"]["reason"]
    assert reason == "task t must have 3 agents, but can have only 2"


def test_best_and_why_not(allotter):
    table = allotter.write("lee.csv", LEE)
    details = allotter.json("match", table, "--best", 9, "--why-not", "2, 1")["details"]
    assert [ranked["objective"] for ranked in details["best"]] == [10, 13, 14, 16, 18, 19]
    assert (details["why_not"]["loss"], pairs(details["why_not"]["plan"])) == (3, "1:3 2:1 3:2")


def test_points(allotter):
    vans = allotter.write("vans.csv", "van,lat,lon\nParis,48.86,2.35\nRome,41.9,12.5\n")
    calls = allotter.write("calls.csv", "lon,lat,task\n14.27,40.85,Naples\n-0.13,51.51,London\n")
    result = allotter.json("match", vans, calls)
    assert pairs(result["plan"]) == "Paris:London Rome:Naples"
    assert result["objective"] == pytest.approx(344 + 188, abs=2)
    flat = allotter.write("flat.csv", "x,y\n0,0\n3,4\n")
    assert allotter.json("match", flat, allotter.write("bare.csv", "6,8\n"))["objective"] == 5
    assert "have lat,lon" in allotter.refusal("match", vans, flat)


@pytest.mark.parametrize(
    ("arguments", "names"),
    [
        ("match --method sda --bottleneck", "sda --bottleneck"),
        ("match --method dsa --partial", "dsa --partial"),
        ("match --method sda --cost-limit 3", "sda --cost-limit"),
        ("match --method sda --best 2", "sda --best"),
        ("match --method sda --agents a.csv", "sda --agents"),
        ("match --method sda --why-not 1,1", "sda --why-not"),
        ("match --trace", "--trace auto"),
        ("match --why-not 1,7", "--why-not '1,7'"),
        ("teams", "--agents --size"),
        ("teams --size 1 --agents a.csv", "--agents --size"),
        ("teams --size 1 --method dsa", "dsa --size"),
    ],
)
def test_senseless_combinations_are_refused_by_name(allotter, arguments, names):
    allotter.write("a.csv", "agent,capacity,group\n1,2,g\n2,1,g\n3,1,g\n")
    message = allotter.refusal(*arguments.split(), allotter.write("lee.csv", LEE))
    assert all(name in message for name in names.split())


def test_teams_round_trip(allotter):
    allotter.run("generate", "teams", "--tasks", 6, "--groups-file", "groups.csv", "-o", "values.csv")
    problem = ("teams", "values.csv", "--maximize")
    grouped = allotter.json(*problem, "--agents", "groups.csv", "-o", "plan.csv")
    assert grouped["status"] == "optimal"
    assert grouped["objective"] == min(team["total"] for team in grouped["details"]["teams"])
    assert allotter.json(*problem, "--size", 3, "--check", "plan.csv")["objective"] == grouped["objective"]
    assert allotter.json(*problem, "--size", 3)["objective"] >= grouped["objective"]
    assert "24 places" in allotter.json(*problem, "--size", 4, status=1)["details"]["reason"]
