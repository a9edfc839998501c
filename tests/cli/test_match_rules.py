"""Choices, minimums, groups and fairness, from the files that people have."""

import collections
import csv
import io
import json
import shlex
from pathlib import Path

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

FORMS = Path(__file__).parents[1] / "cases/forms"
ROTA = "match rota.csv --tasks rota-days.csv"


@pytest.fixture
def planner(allotter):
    for path in [*FORMS.iterdir(), *allotter.examples.iterdir()]:
        (allotter.folder / path.name).symlink_to(path)
    return allotter


def solved(planner, command, **options):
    return planner.json(*shlex.split(command), **options)


def column(result, title):
    return [row[title] for row in result["plan"]]


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize(
    ("command", "objective"),
    [
        ("match form_choices.csv", 7),
        ("match form_grid_ord.csv", 7),
        ("match g4.csv --tasks g4_min.csv", 6),
        ("match rev.csv --agents rev_a.csv --tasks rev_t.csv --maximize", 113.74),
        ("match ds171.csv --unmatched-cost 0.35", 0.1 + 2 * 0.35),
        ("teams players.csv --maximize --teams 2", 6547),
    ],
)
def test_the_objective(planner, command, objective):
    result = solved(planner, command)
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(objective))


@pytest.mark.parametrize("file", ["form_choices.csv", "form_grid_ord.csv", "form_grid_sheet.csv"])
def test_the_result_counts_the_choices(planner, file):
    assert planner.json("match", file)["details"]["rank_counts"] == [2, 1, 1]
    assert "2 got their 1st choice, 1 their 2nd and 1 their 3rd" in planner.run("match", file)[0]


def test_balance_evens_the_loads(planner):
    result = solved(planner, "match sh.csv --agents sh_a.csv --balance")
    assert sorted(result["details"]["loads"].values()) == [1, 1, 2, 2, 2, 2, 2]
    assert result["details"]["loads"] == collections.Counter(column(result, "agent"))


def test_lexicographic_improves_the_second_worst(planner):
    assert sorted(column(solved(planner, "match lexi.csv --lexicographic"), "value")) == [5, 5, 9]
    out, _ = planner.run("match", "lexi.csv", "--lexicographic", "--why-not", "B,b")
    assert "its other pairs are worse" in out


def test_the_seed_draws_the_lottery(planner):
    def winners(seed):
        result = solved(planner, f"match tie.csv --tasks tie_t.csv --lottery -s {seed}")
        assert result["objective"] == 90
        return column(result, "task")

    assert winners(1) == winners(1) != winners(2)


def test_unranked_tasks_are_forbidden_unless_they_have_a_value(allotter):
    form = allotter.write("a.csv", "Name,1st choice,2nd choice\nAna,Bees,Dams\nBo,Bees,Dams\nCy,Bees,Dams\n")
    tasks = ["--tasks", allotter.write("t.csv", "task,needs\nBees,1\nDams,1\nEels,1\n")]
    assert allotter.json("match", form, *tasks, status=1)["status"] == "infeasible"
    result = allotter.json("match", form, *tasks, "--unranked", 9)
    assert (result["objective"], result["details"]["unranked"]) == (12, 1)


def test_a_choice_that_no_table_lists_is_refused(allotter):
    form = allotter.write("a.csv", "Name,1st choice,2nd choice\nAna,Bees,Dams\nBo,Bese,Dams\n")
    tasks = allotter.write("t.csv", "task,needs\nBees,1\nDams,1\n")
    assert "it lacks 'Bese'" in allotter.refusal("match", form, "--tasks", tasks)


def test_a_microsoft_ranking_with_a_second_answer(allotter):
    rows = [["ID", "Start time", "Completion time", "Email", "Name", "Rank the projects"]]
    for number, (name, order) in enumerate(
        [("Ana", "Bees;Dams;"), ("Bo", "Bees;Dams;"), ("Ana", "Dams;Bees;")], 1
    ):
        rows.append(
            [number, f"3/1/27 9:0{number}:00", f"3/1/27 9:1{number}:00", f"{name}@example.org", name, order]
        )
    result = allotter.json("match", allotter.write("a.csv", as_csv(rows)))
    assert dict(zip(column(result, "agent"), column(result, "task"), strict=True)) == {
        "Ana": "Dams",
        "Bo": "Bees",
    }
    assert "'Ana' answered again" in "".join(result["notes"])


MAY, JUNE = "5/1/2027 10:00:00", "6/1/2027 10:00:00"


@pytest.mark.parametrize(
    ("table", "options", "plan"),
    [
        (f"Timestamp,Name,Rank [P],Rank [Q]\n{MAY},Ana,2nd,1st\n{MAY},Bo,1st,2nd", "", "Ana Q, Bo P"),
        (
            f"Timestamp,Name,Rank [P],Rank [Q]\n{MAY},Ana,,First choice\n{MAY},Bo,First choice,",
            "",
            "Ana Q, Bo P",
        ),
        ("Name,P,Q\nAna,2,1\nBo,1,", "--format choices --unranked 9", "Ana Q, Bo P"),
        ("Name,Days,Order\nAna,Mon;Tue;,Q;P;\nBo,Mon;Wed;,P;Q;", "", "Ana Q, Bo P"),
        ("Name,Order\nAna,Q;P\nBo,P;R", "--format choices", "Ana Q, Bo P"),
        (
            f"Timestamp,Teacher name,Student name,1st choice\n{MAY},Kim,Ana,Q\n{MAY},Kim,Bo,P",
            "",
            "Ana Q, Bo P",
        ),
        (f"Timestamp,Name,1st choice\n{JUNE},Ana,Q\n{MAY},Ana,P", "", "Ana Q"),
        (f"Timestamp,Name,Class,1st choice\n{MAY},Ana,7A,Q\n{MAY},Ana,8B,P", "", "Ana (7A) Q, Ana (8B) P"),
        ("Name,1st choice,2nd choice\nAna,No preference,Q\nBo,P,Q", "", "Ana Q, Bo P"),
        ("Name,Top choice,2nd choice\nAna,Q,P\nBo,P,Q", "--format choices", "Ana Q, Bo P"),
        ("Name,P,Q,Skills\nAna,4,3,weld;cut;\nBo,1,5,cut;weld;", "", "Ana Q, Bo P"),
        ("Name,Choice 1,Choice 2\nAna,$120,$90\nBo,$70,$210", "", "Ana Choice 2, Bo Choice 1"),
        ("Name,Choice 1,Choice 2\nAna,120,90\nBo,70,210", "", "Ana Choice 2, Bo Choice 1"),
    ],
)
def test_forms_and_tables_that_look_like_them(allotter, table, options, plan):
    result = allotter.json("match", allotter.write("a.csv", table + "\n"), *options.split())
    assert ", ".join(f"{row['agent']} {row['task']}" for row in result["plan"]) == plan


@pytest.mark.parametrize(
    "table",
    [
        "Name,Favourite,2nd choice\nAna,Q,P\nBo,P,Q\n",
        "Name,1st choice,2nd choice\nAna,1.1,1.2\nBo,1.2,1.1\n",
    ],
)
def test_a_form_in_doubt_is_refused(allotter, table):
    assert "--format choices" in allotter.refusal("match", allotter.write("a.csv", table))


def test_a_table_of_points_holds_rules_too(allotter):
    people = allotter.write("a.csv", "name,x\nAna,0\nBo,1\nCy,9\n")
    sites = allotter.write("t.csv", "name,x,needs,min_if_used\nP,0,3,3\nQ,9,3,2\n")
    assert column(allotter.json("match", people, sites), "task") == ["P", "P", "P"]


def test_a_minimum_beside_the_capacity_in_the_same_sheet(allotter):
    table = allotter.write("a.csv", "Name,saw,drill,press,min,capacity\nAna,1,1,1,0,3\nBo,5,6,7,2,3\n")
    assert allotter.json("match", table)["objective"] == 1 + 5 + 6


def test_group_limits_hold_for_agents_and_for_tasks(allotter):
    table = allotter.write("a.csv", ",p,q,r\nAna,1,1,7\nBo,1,1,5\n")
    limits = ["--groups", allotter.write("g.csv", "supervisor,max\nKim,1\n")]
    tasks = allotter.write("t.csv", "task,supervisor\np,Kim\nq,kim\nr,Lee\n")
    assert (
        allotter.json("match", table, *limits, "--tasks", tasks, "--columns", "group=supervisor")["objective"]
        == 6
    )
    agents = allotter.write("p.csv", "agent,group\nAna,Kim\nBo,Kim\n")
    assert len(allotter.json("match", table, *limits, "--agents", agents, "--partial")["plan"]) == 1


@pytest.mark.parametrize(
    ("command", "table", "reason"),
    [
        (
            f"{ROTA} --groups",
            "group,max\nMon,1\n",
            "tasks Mon early and Mon late must have 2 agents in all, but group Mon can have only 1 pair",
        ),
        (
            f"{ROTA} --per-group 1 --agents",
            "agent,min\nBo,3\n",
            "agent Bo must have 3 tasks, but by the limit per group",
        ),
        (
            "match g4.csv --agents",
            "agent,min\nBo,2\n",
            "agent Bo must have 2 tasks by its min, but its capacity is only 1",
        ),
        (
            "match g4.csv --tasks",
            "task,needs,min\nBees,3,3\nDams,3,2\n",
            "tasks Bees and Dams must have 5 agents",
        ),
        (
            "match g4.csv --tasks",
            "task,needs,min_if_used\nBees,3,3\nComets,3,3\nDams,3,3\n",
            "their min_if_used",
        ),
        (
            "match g4.csv --tasks g4_min.csv --pin",
            "agent,task\nAna,Bees\nBo,Bees\nCy,Bees\n",
            "tasks Comets and Dams must",
        ),
    ],
)
def test_the_rules_that_conflict_are_named(planner, command, table, reason):
    assert (
        reason in solved(planner, f"{command} {planner.write('x.csv', table)}", status=1)["details"]["reason"]
    )


@pytest.mark.parametrize(
    ("command", "plan", "rule"),
    [
        (f"{ROTA} --per-group 1", "Amara,Mon early\nAmara,Mon late", "agent_over_per_group"),
        ("match g4.csv --tasks g4_min.csv", "Ana,Bees\nBo,Bees\nCy,Bees\nDi,Dams", "task_under_min"),
        ("match choices.csv --tasks projects.csv", "Amara,Choir", "task_under_min_if_used"),
    ],
)
def test_check_names_the_broken_rule(planner, command, plan, rule):
    planner.write("x.csv", f"agent,task\n{plan}\n")
    assert rule in [
        one["rule"] for one in solved(planner, f"{command} --check x.csv", status=1)["details"]["violations"]
    ]


@pytest.mark.parametrize(
    ("command", "names"),
    [
        ("match g4.csv --unmatched-cost 1 --balance", ["--unmatched-cost", "--balance"]),
        ("match g4.csv --unmatched-cost 1 --partial", ["--unmatched-cost", "--partial"]),
        ("match g4.csv --unmatched-cost 1 --lexicographic", ["--unmatched-cost", "--lexicographic"]),
        ("match g4.csv --unmatched-cost much", ["--unmatched-cost", "'much'"]),
        ("match g4.csv --balance --best 2", ["--best", "--balance"]),
        ("match g4.csv --lexicographic --method sda", ["sda", "--lexicographic"]),
        ("match g4.csv --lottery --method dsa", ["dsa", "--lottery"]),
        ("match g4.csv --per-group 1", ["--per-group", "group"]),
        ("match g4.csv --groups g4_cap.csv", ["g4_cap.csv", "has a group"]),
        ("match g4.csv --unranked 9", ["--unranked", "choices"]),
        ("match form_choices.csv --maximize", ["ranks", "--maximize"]),
        ("teams g4.csv --teams 2", ["--teams", "one column"]),
        ("teams players.csv --teams 11", ["11 teams", "10 agents"]),
    ],
)
def test_what_makes_no_sense_is_refused_by_name(planner, command, names):
    message = planner.refusal(*shlex.split(command)).splitlines()[-1]
    assert all(name in message for name in names), message


def preferences(path):
    """PrefLib's lines, with a list for each group of tied choices."""
    lines = [line.split(":") for line in path.read_text().splitlines() if not line.startswith("#")]
    brackets = str.maketrans("{}", "[]")
    return [json.loads(f"[{order.translate(brackets)}]") for count, order in lines for _ in range(int(count))]


def by_lp(pairs, agent_limits, task_limits):
    agent, task, cost = np.array(pairs).T
    sums = [
        scipy.optimize.LinearConstraint(
            scipy.sparse.csr_array(
                (np.ones(len(cost)), (np.unique(side, return_inverse=True)[1], np.arange(len(cost))))
            ),
            *limits,
        )
        for side, limits in ((agent, agent_limits), (task, task_limits))
    ]
    return scipy.optimize.milp(cost, constraints=sums, bounds=(0, 1)).fun


@pytest.mark.parametrize("name", ["00038-00000001.soi", "00038-00000008.soi"])
def test_real_students_choices_match_an_lp(allotter, data, name):
    orders = preferences(data / "match/real" / name)
    width = max(map(len, orders))
    rows = [["Timestamp", "Your name", *(f"Choice {rank + 1}" for rank in range(width))]]
    for student, order in enumerate(orders):
        choices = [f"Project {project}" for project in order] + [""] * (width - len(order))
        rows.append([f"2027/03/01 9:{student:02}:00 AM", f"Student {student}", *choices])
    pairs = [
        (student, one, rank) for student, order in enumerate(orders) for rank, one in enumerate(order, 1)
    ]
    result = allotter.json("match", allotter.write("form.csv", as_csv(rows)))
    assert result["objective"] == pytest.approx(by_lp(pairs, (1, 1), (0, 1)))
    assert sum(result["details"]["rank_counts"]) == len(orders)


def test_real_reviewers_bids_match_an_lp(allotter, data):
    bids = preferences(data / "match/real/00037-00000001.cat")
    pairs = [
        (who, paper, bid)
        for who, row in enumerate(bids)
        for bid, some in enumerate(row, 1)
        for paper in np.ravel(some)
    ]
    papers = sorted({paper for _, paper, _ in pairs})
    grid = [
        [f"2027-03-01 {9 + who // 60}:{who % 60:02}", f"R{who}"] + [""] * len(papers)
        for who in range(len(bids))
    ]
    for who, paper, bid in pairs:
        grid[who][1 + paper] = bid
    allotter.write(
        "form.csv", as_csv([["Timestamp", "Name", *(f"Your bid [P{paper}]" for paper in papers)], *grid])
    )
    allotter.write("a.csv", "agent,min,capacity\n" + "".join(f"R{who},5,15\n" for who in range(len(bids))))
    allotter.write("t.csv", "task,needs\n" + "".join(f"P{paper},3\n" for paper in papers))
    command = "match form.csv --agents a.csv --tasks t.csv"
    assert solved(allotter, command)["objective"] == pytest.approx(by_lp(pairs, (5, 15), (3, 3)))
    even = 3 * len(papers) // len(bids)
    assert solved(allotter, f"{command} --balance")["objective"] == pytest.approx(
        by_lp(pairs, (even, even + 1), (3, 3))
    )
