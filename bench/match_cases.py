"""The cost matrices of match.py. All are minimised, and none has more rows than columns."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

Costs = NDArray[Any]

GRAINS = CITIES = 3000


def distances(random: Generator, n: int) -> Costs:
    a, b = random.random((2, n, 2))
    return np.asarray(np.hypot(a[:, :1] - b[:, 0], a[:, 1:] - b[:, 1]))


def machol_wien(random: Generator, n: int) -> Costs:
    numbers = np.arange(1.0, n + 1)
    return numbers[:, None] * numbers


def line(random: Generator, n: int) -> Costs:
    """Two groups of scores, whose means differ by half a deviation."""
    return np.asarray(np.abs(np.subtract.outer(random.normal(0, 1, n), random.normal(0.5, 1, n))))


def blocks(random: Generator, n: int) -> Costs:
    """Trips on a street grid between two squares that overlap."""
    return np.asarray(cdist(random.uniform(0, 1, (n, 2)), random.uniform(0.3, 1.3, (n, 2)), "cityblock"))


def cents(random: Generator, n: int) -> Costs:
    """All plans would tie, but for the rounding."""
    return np.asarray(np.add.outer(*random.uniform(0, 50, (2, n))).round(2))


def waits(random: Generator, n: int) -> Costs:
    """Hours from arrivals around midnight to departures that run daily."""
    arrivals, departures = random.normal(0, 3, n), random.uniform(0, 24, n)
    return (departures - arrivals[:, None]) % 24


def gated(random: Generator, n: int) -> Costs:
    """About four columns lie within each row's gate."""
    costs = distances(random, n)
    costs[costs > 1.16 / n**0.5] = 1e5
    return costs


def ranks(random: Generator, n: int) -> Costs:
    """Pupils rank five of the classes, some of which are popular. A column is a seat."""
    classes, seats = -(-n // 25), 28
    taste = random.gumbel(random.normal(size=classes), size=(n, classes))
    places = np.full((n, classes), 5.0)
    choices = taste.argsort(axis=1)[:, :5]
    np.put_along_axis(places, choices, np.arange(choices.shape[1]), axis=1)
    return places.repeat(seats, axis=1)


def slots(random: Generator, n: int) -> Costs:
    """Each task has 50 equal columns."""
    return random.random((n, -(-n // 50))).take(np.arange(n) // 50, axis=1)


def tsplib_section(path: Path) -> Costs:
    """The numbers of a file that has one section."""
    words = path.read_text().partition("_SECTION")[2].split()
    return np.array([float(word) for word in words if word != "EOF"])


def cities(folder: Path, random: Generator, apart: bool = False) -> Costs:
    """Towns of the USA. If `apart`, the rows tend to lie east of the columns."""
    towns = random.choice(tsplib_section(folder / "usa13509.tsp").reshape(-1, 3)[:, 1:], 2 * CITIES, False)
    leaning = random.normal(towns[:, 1], towns[:, 1].std()) if apart else random.random(len(towns))
    is_row = leaning < np.median(leaning)
    return np.asarray(cdist(towns[is_row], towns[~is_row]))


def crane(folder: Path, random: Generator) -> Costs:
    """Each job of a stacker crane gets another as its successor."""
    moves = tsplib_section(folder / "rbg443.atsp").reshape(443, 443)
    return np.where(np.eye(443, dtype=bool), 99_999, moves)


def study(folder: Path) -> tuple[Costs, NDArray[np.bool_]]:
    """Each person's covariates, and who was treated."""
    people = np.genfromtxt(folder / "nsw_cps.csv", delimiter=",", skip_header=1)
    return people[:, 1:], people[:, 0] > 0


def controls(folder: Path, random: Generator) -> Costs:
    covariates, is_treated = study(folder)
    return np.asarray(cdist(covariates[is_treated], covariates[~is_treated], "mahalanobis"))


def scores(folder: Path, random: Generator) -> Costs:
    """Differences in the chance of treatment, as fitted by least squares."""
    covariates, is_treated = study(folder)
    centred = covariates - covariates.mean(axis=0)
    weights = np.linalg.solve(centred.T @ centred, centred.T @ is_treated)
    # Unlike a matrix product, this gives equal people exactly equal scores.
    fitted = (covariates * weights).sum(axis=1)
    return np.asarray(np.abs(np.subtract.outer(fitted[is_treated], fitted[~is_treated])))


def images(folder: Path, random: Generator) -> Costs:
    """Squared distances between pixels, drawn from two pictures in proportion to their brightness."""

    def pixels(name: str) -> Costs:
        brightness = np.genfromtxt(folder / name, delimiter=",")
        places = np.indices(brightness.shape).reshape(2, -1).T
        return random.choice(places, GRAINS, p=(brightness / brightness.sum()).ravel())

    return np.asarray(cdist(pixels("data32_1001.csv"), pixels("data32_1002.csv"), "sqeuclidean"))


def bids(folder: Path, random: Generator) -> Costs:
    """A conference's papers, and four columns a reviewer. A paper left off a ballot is a conflict."""
    lines = (folder / "00037-00000001.cat").read_text().splitlines()
    papers = next(int(text.split()[-1]) for text in lines if text.startswith("# NUMBER ALTERNATIVES"))
    reviewers = []
    for text in lines:
        if text.startswith("#"):
            continue
        count, _, ballot = text.partition(":")
        column = np.full(papers, 1000.0)
        for place, category in enumerate(json.loads(f"[{ballot}]".replace("{", "[").replace("}", "]"))):
            column[np.array(category, int) - 1] = place
        reviewers += [column] * (4 * int(count))
    return np.column_stack(reviewers)


SYNTHETIC: dict[str, Callable[[Generator, int], Costs]] = {
    "uniform": lambda random, n: random.random((n, n)),
    "integers": lambda random, n: random.integers(1, 101, (n, n)).astype(float),
    "distances": distances,
    "machol-wien": machol_wien,
    "rank-4": lambda random, n: random.random((n, 4)) @ random.random((n, 4)).T,
    **{make.__name__: make for make in (line, blocks, cents, waits, gated, ranks, slots)},
}
REAL: dict[str, Callable[[Path, Generator], Costs]] = {
    "cities": cities,
    "cities-apart": lambda folder, random: cities(folder, random, apart=True),
    **{make.__name__: make for make in (crane, controls, scores, images, bids)},
}
GROUPS = {
    "families": ("uniform", "integers", "distances", "machol-wien", "rank-4"),
    "awkward": ("line", "blocks", "cents", "waits", "gated", "ranks", "slots", "machol-wien"),
    "real": tuple(REAL),
}
