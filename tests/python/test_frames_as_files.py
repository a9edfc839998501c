"""A file that pandas has read gives what the file gives."""

import json
from pathlib import Path

import allotter
import pandas as pd
import pytest

CASES = Path(__file__).parents[1] / "cases"
NAMES = [
    "avg-min-max",
    "avg-col",
    "extra-rate",
    "extra-id",
    "demand-row",
    "form-num",
    "list-case",
    "tick",
    "yesno",
    "ox",
    "form",
    "form-grid",
    "form-grid-ord",
    "list-own-sparse",
    "list-own",
    "na",
    "hmm",
    "first-last",
    "same-name-id",
    "ko-total",
    "rooms",
    "workshop",
]
FORMS = ["bids_num", "conf", "form_choices", "form_grid_year", "form_grid_sheet", "form_numbers5", "r_na"]
FORMS += ["or_scores"]
FILES = [CASES / f"reading/{name}.csv" for name in NAMES] + [CASES / f"forms/{name}.csv" for name in FORMS]


def answer(result):
    return result.objective, [
        (str(row["agent"]), str(row["task"])) for row in json.loads(result.to_json())["plan"]
    ]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("index_col", [None, 0])
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_a_frame_gives_what_its_file_gives(path, index_col):
    assert answer(allotter.match(pd.read_csv(path, index_col=index_col))) == answer(allotter.match(path))


@pytest.mark.filterwarnings("ignore")
def test_a_frame_of_numbers_has_notes_and_obeys_ignore_and_keep():
    frame = pd.read_csv(CASES / "reading/extra-rate.csv", index_col=0)
    assert "'Hourly rate'" in allotter.match(frame).notes[0]
    assert allotter.match(frame, keep=["Hourly rate"]).objective == 60
    assert allotter.match(frame, ignore=["Chen", "lathe"]).objective == 18 + 27
    assert allotter.match(frame.drop(columns="Hourly rate").T, transpose=True).objective == 78
    with pytest.raises(allotter.InputError, match="ignore='Rating'"):
        allotter.match(frame.rename(columns={"Hourly rate": "Rating"}))
