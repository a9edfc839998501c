"""A clean table, dressed in random mixes of what people add, gives the clean plan or a refusal."""

import csv
import io
import itertools
import json
import random

PEOPLE = ["Amara", "Bo", "Chen", "Dita", "Emre", "Farah", "Gus", "김민준", "Zoë", "Max", "Min"]
TASKS = ["saw", "lathe", "drill", "press", "paint", "weld", "선반", "Age check", "Phone desk"]
EXTRAS = {
    "Age": lambda draw: draw.randint(20, 60),
    "Hourly rate": lambda draw: draw.randint(12, 30),
    "시급": lambda draw: draw.randint(9, 20) * 1000,
    "Employee ID": lambda draw: draw.randint(1000, 99999),
    "Department": lambda draw: draw.choice(["North", "South"]),
    "Hired": lambda draw: f"20{draw.randint(10, 25)}-03-0{draw.randint(1, 9)}",
    "Joined": lambda draw: draw.randint(1995, 2025),
    "Notes": lambda draw: draw.choice(["", "part time", "back in May"]),
}
SUMMARIES = {
    "Total": sum,
    "합계": sum,
    "Average": lambda values: round(sum(values) / len(values), 2),
    "Lowest": min,
    "Highest": max,
}


def clean_table(draw):
    """Its costs are such that one plan is best."""
    while True:
        people, tasks = draw.sample(PEOPLE, draw.randint(3, 6)), draw.sample(TASKS, draw.randint(3, 5))
        costs = [[draw.randint(10, 99) for _ in tasks] for _ in people]
        for at in range(draw.randint(0, 2)):
            costs[at][at] = None
        size = min(len(people), len(tasks))
        pairings = (
            list(zip(rows, columns, strict=True))
            for rows in itertools.permutations(range(len(people)), size)
            for columns in itertools.combinations(range(len(tasks)), size)
        )
        plans = sorted(
            (sum(costs[a][t] for a, t in pairs), pairs)
            for pairs in pairings
            if all(costs[a][t] for a, t in pairs)
        )
        if plans[0][0] < plans[1][0]:
            return people, tasks, costs, sorted((people[a], tasks[t], costs[a][t]) for a, t in plans[0][1])


def as_matrix(draw, people, tasks, costs, written):
    header, body = [draw.choice(["", "Name", "Worker", "성명"]), *tasks], [list(row) for row in costs]
    labels = list(people)
    if draw.random() < 0.25:
        title = draw.choice(list(SUMMARIES))
        header.append(title)
        body = [[*row, SUMMARIES[title]([cost for cost in row if cost])] for row in body]
    for title in draw.sample(list(SUMMARIES), draw.choice([0, 0, 1, 2])):
        labels.append(title)
        columns = zip(*body[: len(people)], strict=True)
        body.append([SUMMARIES[title]([cost for cost in column if cost]) for column in columns])
    rows = [header] + [[label, *map(written, row)] for label, row in zip(labels, body, strict=True)]

    def add_column(at, title, cells):
        for row, cell in itertools.zip_longest(rows, [title, *cells], fillvalue=""):
            row.insert(at, cell)

    for title in draw.sample(list(EXTRAS), draw.choice([0, 1, 1, 2])):
        add_column(draw.choice([1, len(header)]), title, [EXTRAS[title](draw) for _ in people])
    if header[0] and draw.random() < 0.3:
        add_column(0, draw.choice(["No.", "#", "연번", ""]), range(1, len(people) + 1))
    if draw.random() < 0.15:
        add_column(len(header), "", [])
        add_column(len(header), "Setting", ["budget", "overtime"])
        add_column(len(header), "Amount", [5, 2])
    if draw.random() < 0.15:
        rows.insert(1, ["(min)" if title in tasks else "" for title in header])
    return rows


def as_list(draw, people, tasks, costs, written):
    titles = draw.choice(
        [
            ("agent", "task", "value"),
            ("Employee", "Job", "Cost"),
            ("Fitter", "Bench", "Effort"),
            ("작업자", "작업", "비용"),
        ]
    )
    pairs = itertools.product(enumerate(people), enumerate(tasks))
    rows = [list(titles)] + [[person, task, written(costs[a][t])] for (a, person), (t, task) in pairs]
    if draw.random() < 0.3:
        rows[-1][0] = rows[-1][0].upper()
    if draw.random() < 0.3:
        rows = [[at or draw.choice(["", "No."]), *row] for at, row in enumerate(rows)]
    if draw.random() < 0.3:
        rows = [[*row, EXTRAS["Notes"](draw) if at else "Notes"] for at, row in enumerate(rows)]
    return rows


def dressed(draw, people, tasks, costs):
    missing = draw.choice(["", "x", "-", "N/A", "NA", "불가"])
    style = draw.choice(["{}", "{}", "{}", "${}", "{:.2f}"])
    layout = draw.choice([as_matrix, as_matrix, as_matrix, as_list])
    rows = layout(draw, people, tasks, costs, lambda cost: style.format(cost) if cost else missing)
    width = len(rows[0])
    if draw.random() < 0.3:
        rows[:0] = [["Rota for March"], []][: draw.randint(1, 2)]
    if draw.random() < 0.2:
        rows += draw.choice([[[], ["Checked on Monday"]], [["* costs may change"]]])
    text = io.StringIO()
    csv.writer(text, delimiter=draw.choice(",,;\t")).writerows(
        row + [""] * (width - len(row)) for row in rows
    )
    return text.getvalue()


def test_a_dressed_table_gives_the_clean_plan_or_a_refusal(allotter):
    trials, read = 400, 0
    for seed in range(trials):
        draw = random.Random(seed)
        people, tasks, costs, best = clean_table(draw)
        text = dressed(draw, people, tasks, costs)
        process = allotter.start("match", allotter.write("a.csv", text), "--json")
        out, err = (stream.decode() for stream in process.communicate())
        if process.returncode == 2:
            assert err.splitlines()[-1].startswith("allotter: a.csv: "), text
            assert "--" in err.splitlines()[-1], text + err
            continue
        assert f": {len(people)} agents × {len(tasks)} tasks" in err, text + err
        assert sorted(tuple(row.values()) for row in json.loads(out)["plan"]) == best, text + err
        read += 1
    print(f"{read} of {trials} were read")
    assert read >= 0.9 * trials
