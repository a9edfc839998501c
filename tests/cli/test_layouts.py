"""Made-up tables in the layouts that real ones have."""

import re

import pytest

CHOICES = "Ana,Art,Bees\nBo,Art,Chess\nCy,Art,Bees\n"


def size_of(allotter, *arguments):
    read = allotter.run(*arguments, "--show-input")[0]
    return tuple(map(int, re.search(r"(\d+) agents? × (\d+) tasks?", read).groups()))


def test_a_grid_of_tick_boxes_has_a_task_for_each_box(allotter):
    table = "Name,Free on [Mon],Free on [Tue]\nAna,am;pm,am\nBo,pm,\nCy,am,am;pm\n"
    assert size_of(allotter, "match", allotter.write("a.csv", table)) == (3, 4)


def test_two_people_may_share_an_address(allotter):
    table = "Timestamp,Email,Name,1st choice\n2027-03-01,a@example.org,Ana Lee,Art\n"
    table += "2027-03-02,a@example.org,Bo Lee,Bees\n"
    assert size_of(allotter, "match", allotter.write("a.csv", table)) == (2, 2)


def test_ones_and_zeros(allotter):
    rows = "Ana,1,0,0\nBo,1,1,0\nCy,0,1,1\n"
    assert allotter.json("match", allotter.write("a.csv", "Name,Mon,Tue,Wed\n" + rows))["objective"] == 3
    assert allotter.json("match", "a.csv", "--values", "0=0")["objective"] == 0
    allotter.write("a.csv", "Name,saw,drill,lathe\n" + rows)
    assert "Total: 0, proved optimal, if '0' is a value." in allotter.run("match", "a.csv")[0]
    assert allotter.json("match", "a.csv", "--values", "0=x", "--strict")["objective"] == 3


@pytest.mark.parametrize(
    ("table", "options", "size"),
    [
        ("nurse,duty,shift,bid\nAna,desk,early,1\nAna,ward,late,2\nBo,desk,late,3\n", "", (2, 3)),
        ("agent,day,task,cost\nAna,Mon,desk,1\nAna,Tue,desk,2\nBo,Mon,desk,3\n", "", (2, 2)),
        ("Ana,Art,Bees\nBo,Bees,Art,Chess\nCy,Art\n", "--format choices", (3, 3)),
        (
            "7,Lee,7c,al@example.org,Art,Bees,8.3.27\n9,Kim,7a,bk@example.org,Bees,Art,9.3.27\n",
            "--format choices",
            (2, 2),
        ),
        ("NR,MT,SB,DF\n" + "1,2,1,2\n2,1,1,1\n" * 3, "", (6, 4)),
        (
            "Timestamp,Name,Order of choice [31 (Bees)],Order of choice [28 (Art)]\n"
            "2027-03-01,Ana,1,2\n2027-03-01,Bo,2,1\n",
            "",
            (2, 2),
        ),
        (
            "RecordedDate,Q1,Q2_1,Q2_2\nRecorded Date,Name,Rank them - Art,Rank them - Bees\n"
            '"{""ImportId"":1}",a,b,c\n'
            "2027-03-01,Ana,1,2\n2027-03-01,Bo,2,1\n2027-03-01,Cy,2,1\n",
            "",
            (3, 2),
        ),
        (
            "Name,A,B,C,D,E,\nAna,Yes,No,No,No,Maybe,\nBo,No,No,Maybe,Maybe,No,late\n",
            "--values Maybe=2",
            (2, 5),
        ),
        (
            "Name,Mon,Tue,Wed,Thu,Fri,From,Until\nAna,Y,Y,N,Y,N,6:30,9:00\nBo,N,Y,Y,Y,Y,7:30,9:30\n",
            "",
            (2, 5),
        ),
        ("Time,Ana,Bo\n1803891600,1,0\n1803892500,1,1\n1803893400,0,1\n", "--transpose", (2, 3)),
        ("Name,Div.,Fly,Back\nAna,4B,31,33\nBo,3B,32,35\n", "", (2, 2)),
        ("Name,Fly,Back,\nAna,1,0,0 = never\nBo,2,1,1 = if need be\n", "", (2, 2)),
        ("Name,Intake,First,Second\nAna,200,Art,Bees\nBo,100,Bees,Chess\n", "", (2, 3)),
        ("Name,P1,P2,W1,W2\nAna,Art,Bees,Day,Night\nBo,Bees,Art,Night,Day\n", "", (2, 2)),
        ("from,to,km,cost\nAyr,Ely,1,2\nRye,Ely,3,4\n", "--columns value=cost", (2, 1)),
    ],
)
def test_layouts(allotter, table, options, size):
    assert size_of(allotter, "match", allotter.write("a.csv", table), *options.split()) == size


def test_cells_overrule_a_title(allotter):
    tasks = allotter.write("t.csv", "task,needs,capacity\nArt,paint,3\nBees,a veil,1\nChess,a board,1\n")
    table = allotter.write("a.csv", f"Name,1st choice,2nd choice\n{CHOICES}")
    assert allotter.json("match", table, "--tasks", tasks)["objective"] == 3


def test_measures_beside_a_task_are_no_tasks(allotter):
    table = "firm,lot,annual fee,setup fee,days\nA,desk,900,80,45\nB,desk,780,150,60\nC,cloud,990,50,30\n"
    assert "--columns value=" in allotter.refusal("match", allotter.write("a.csv", table))


def test_a_list_of_ranks_lacks_the_tasks_that_nobody_ranked(allotter):
    tasks = allotter.write("t.csv", "task,capacity\nArt,1\nBees,1\nChess,1\n")
    table = allotter.write("a.csv", "student,project,rank\nAna,Art,1\nAna,Bees,2\nBo,Art,1\n")
    assert allotter.json("match", table, "--tasks", tasks)["details"]["unmatched_tasks"] == ["Chess"]


@pytest.mark.parametrize(
    ("table", "options", "size"),
    [
        ("Name,Mon,Tue,Wed,Thu,Fri,Bar,Host,Days\nAna,1,0,1,1,1,2,0,4\nBo,0,1,1,0,1,0,3,3\n", "", (2, 5)),
        ("Which days can you work?,Name\nMon;Tue,Ana\nTue,Bo\nWed;Mon,Cy\n", "", (3, 3)),
        ("saw,drill,Clinician\n20 min,35 min,Sato\n25 min,30 min,Orr\n", "", (2, 2)),
        ("person_id,site_id,pref\nP1,S1,64\nP2,S1,32\nP3,S2,97\n", "", (3, 2)),
        ("Ana,Chad,Peru,1\nBo,Fiji,Peru,3\nCy,Fiji,Mali,2\n", "--format choices", (3, 4)),
        ("name\tprioritized list\nAna\t3,2,0\nBo\t2,3,0\n", "", (2, 3)),
    ],
)
def test_the_block_of_values_is_told_from_what_stands_beside_it(allotter, table, options, size):
    assert size_of(allotter, "match", allotter.write("a.csv", table), *options.split()) == size


def test_lists_by_grade_are_no_tick_boxes(allotter):
    table = "Name,Good matches,Poor matches\nAna,Art;Bees,Chess\nBo,Art,Bees;Chess\nCy,Bees,Art\n"
    assert "grade" in allotter.refusal("match", allotter.write("a.csv", table))


@pytest.mark.parametrize(
    "titles",
    [
        "Shift 1,Shift 2,Shift 3,Shift 4,Shift 5,On call",
        "Option 1,Option 2,Option 3,Option 4,Option 5,Option 6",
        "Stock,Supply,Till,Reviews,Papers,Door",
        "100 m,200 m,400 m,800 m,1500 m,5 km",
    ],
)
def test_tasks_stay_tasks_under_titles_that_could_mean_more(allotter, titles):
    table = allotter.write("a.csv", f"Name,{titles}\nStandard room,1,2,3,4,5,6\nLoft,2,3,4,5,6,1\n")
    assert allotter.json("match", table)["objective"] == 2


def test_a_trade_beside_costs_makes_no_list(allotter):
    table = "Name,Position,Unit cost,Assembly\nAna,fitter,1,2\nBo,welder,3,1\nCy,fitter,2,2\n"
    assert allotter.json("match", allotter.write("a.csv", table))["objective"] == 2


@pytest.mark.parametrize(("duration", "days"), [("1w 2d", 7), ("1d 4h", 2), ("30 mins", 1), ("2 Tage", 2)])
def test_each_part_of_a_duration_is_in_working_time(allotter, duration, days):
    jobs = allotter.write("a.csv", f"job,duration\nDig,{duration}\n")
    result = allotter.json("schedule", jobs, "--soonest", "--first", "2027-03-01", "--step", "workday")
    assert result["objective"] == days
