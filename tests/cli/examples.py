"""The examples as commands, and their tables as rows, for tests that save them again in other forms."""

import csv
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
SHIFT = ["--agents", 2, "--horizon", "30min", "--step", "5min", "--speed", "12/h", "--period", "30d"]
REPEATING = ["--work-limit", 5_000_000, "--threads", 1]
COMMANDS = {
    "match": ["match", "workshop.csv", "--maximize"],
    "teams": ["teams", "crews.csv", "--agents", "crews-trades.csv", "--maximize"],
    "cover": ["cover", "search.csv", "--tasks", "search-sectors.csv"],
    "patrol": ["patrol", "harbour.csv", *SHIFT, *REPEATING],
    "schedule": ["schedule", "outages", *REPEATING],
}


def rows_of(path):
    return list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines(keepends=True)))


def is_example(word):
    return (EXAMPLES / str(word)).exists()


def clean(problem):
    return [EXAMPLES / word if is_example(word) else word for word in COMMANDS[problem]]


def saved_again(problem, folder, save):
    """The command, with each table replaced by the file that save(rows, path) returns."""

    def again(name):
        if (EXAMPLES / name).is_file():
            return save(rows_of(EXAMPLES / name), folder / name)
        (folder / name).mkdir()
        for table in (EXAMPLES / name).iterdir():
            again(f"{name}/{table.name}")
        return folder / name

    return [again(word) if is_example(word) else word for word in COMMANDS[problem]]


def answer(result):
    return result["status"], result["objective"], result["plan"]
