"""The random cases of match_sweep.py. `case(seed, number)` is the same whatever else has been drawn."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

SMALLEST, LARGEST = 100, 2000

Costs = NDArray[Any]
Shape = tuple[int, int]
Described = tuple[Costs, str]
T = TypeVar("T")


class Case(NamedTuple):
    costs: Costs
    maximize: bool
    description: str


def pick(random: Generator, *choices: T) -> T:
    return choices[random.integers(len(choices))]


def uniform(random: Generator, shape: Shape) -> Described:
    return random.random(shape), "uniform"


def few_integers(random: Generator, shape: Shape) -> Described:
    count = pick(random, 2, 3, 5, 10, 100)
    return random.integers(count, size=shape).astype(float), f"integers below {count}"


def heavy_tails(random: Generator, shape: Shape) -> Described:
    draws = {
        "log-normal": lambda: random.lognormal(0, 3, shape),
        "Pareto": lambda: random.pareto(1, shape),
        "Cauchy": lambda: random.standard_cauchy(shape),
    }
    name = pick(random, *draws)
    return draws[name](), name


def points(random: Generator, shape: Shape) -> Described:
    dimensions = pick(random, 1, 2, 2, 3, 32)
    metric = pick(random, "euclidean", "sqeuclidean", "cityblock", "chebyshev", "cosine")
    spread = pick(random, "even", "clustered", "shifted")
    cloud = random.uniform(-0.5, 0.5, (sum(shape), dimensions))
    if spread == "clustered":
        centres = cloud[: pick(random, 3, 10, 30)]
        cloud = random.normal(random.choice(centres, len(cloud)), 0.02)
    if spread == "shifted":
        cloud[shape[0] :] += pick(random, 0.1, 0.3, 2.0)
    return cdist(cloud[: shape[0]], cloud[shape[0] :], metric), f"{metric} of {spread} {dimensions}-D points"


def waits(random: Generator, shape: Shape) -> Described:
    is_peaked = pick(random, False, True)
    arrivals = random.normal(8, 3, shape[0]) if is_peaked else random.uniform(0, 24, shape[0])
    hours = (random.uniform(0, 24, shape[1]) - arrivals[:, None]) % 24
    return hours, "cyclic waits" + " after a peak" * is_peaked


def ranks(random: Generator, shape: Shape) -> Described:
    agreement, listed = pick(random, 0, 1, 5), pick(random, 3, 10, shape[1])
    appeal = random.gumbel(size=shape) + random.normal(0, agreement, shape[1])
    places = (-appeal).argsort(axis=1).argsort(axis=1)
    return places.clip(max=listed).astype(float), f"ranks to {listed} with agreement {agreement}"


def boxes(random: Generator, shape: Shape) -> Described:
    """Two frames of a video, where each box moves a little."""
    crowding, count = pick(random, 0.3, 1.0, 3.0), max(shape)
    side = crowding / count**0.5
    corners, extents = random.random((count, 2)), side * random.uniform(0.5, 1.5, (count, 2))
    old, new = (random.permutation(count)[:length] for length in shape)
    moved = random.normal(corners[new], 0.15 * side)
    shared = np.ones(shape)
    for axis in range(2):
        ends = np.minimum.outer((corners + extents)[old, axis], (moved + extents[new])[:, axis])
        shared *= (ends - np.maximum.outer(corners[old, axis], moved[:, axis])).clip(min=0)
    areas = extents.prod(axis=1)
    return 1 - shared / (np.add.outer(areas[old], areas[new]) - shared), f"1-IoU at crowding {crowding}"


def outer(random: Generator, shape: Shape) -> Described:
    operation, name = pick(random, (np.add.outer, "row + column"), (np.multiply.outer, "row × column"))
    if pick(random, True, False, False):
        return operation(*(np.arange(1.0, length + 1) for length in shape)), f"{name} numbers"
    return operation(*(random.random(length) for length in shape)), name


Base = Callable[[Generator, Shape], Described]
BASES: tuple[Base, ...] = (uniform, few_integers, heavy_tails, waits, ranks, boxes, outer, *[points] * 4)


def draw_size(random: Generator) -> int:
    return round(SMALLEST * float((LARGEST / SMALLEST) ** random.random()))


def draw_shape(random: Generator, n: int) -> Shape:
    """About n² cells, however wide."""
    stretch = pick(random, 1.0, 1.0, random.uniform(1.005, 1.15), random.uniform(1.5, 8))
    short, long = round(n / stretch), round(n * stretch)
    return pick(random, (short, long), (long, short))


def with_terms(random: Generator, costs: Costs) -> Described:
    if random.random() < 0.6:
        return costs, ""
    row, column = random.random((len(costs), 1)), random.random(costs.shape[1])
    terms = {"row": row, "column": column, "row + column": row + column, "row × column": row * column}
    name = pick(random, *terms)
    term = np.asarray(terms[name])
    if pick(random, True, False, False):
        return costs * (0.1 + term), f"times ({name})"
    weight = pick(random, 0.1, 1, 100)
    return costs + weight * np.abs(costs).mean() * term, f"plus {weight} ({name})"


def rounded(random: Generator, costs: Costs) -> Described:
    kind = pick(random, "", "", "cents", "whole", "float32")
    if kind in ("cents", "whole"):
        scale = pick(random, 1, 10, 100) * (10 if kind == "whole" else 1)
        return np.round(scale * costs, 2 if kind == "cents" else 0), f"times {scale} to {kind}"
    return (costs.astype(np.float32) if kind else costs), kind


def forbidden_cells(random: Generator, costs: Costs, maximize: bool) -> Described:
    if random.random() < 0.6:
        return np.zeros(costs.shape, bool), ""
    share = pick(random, 0.01, 0.1, 0.5, 0.9, 1 - 5 / max(costs.shape))
    if pick(random, True, False):
        return random.random(costs.shape) < share, f"at a random {share:.1%}"
    badness = -costs if maximize else costs
    return badness > np.quantile(badness, 1 - share), f"at up to the worst {share:.1%}"


def repeats(random: Generator, length: int, side: str) -> Described:
    """For each place, the row or column that goes there."""
    if random.random() < 0.8:
        return np.arange(length), ""
    copies, order = pick(random, 2, 4, 10, 50), pick(random, "adjacent", "shuffled")
    sources = np.arange(length) // copies
    return random.permutation(sources) if order == "shuffled" else sources, f"{side} {copies} times {order}"


def size_of(seed: int, number: int) -> int:
    """The case's n, without making its matrix."""
    return draw_size(np.random.default_rng([seed, number]))


def case(seed: int, number: int) -> Case:
    random = np.random.default_rng([seed, number])
    shape = draw_shape(random, draw_size(random))
    maximize, is_fortran = random.random() < 0.2, random.random() < 0.25
    costs, base = pick(random, *BASES)(random, shape)
    costs, terms = with_terms(random, costs)
    costs, rounding = rounded(random, costs)
    forbidden, where = forbidden_cells(random, costs, maximize)
    rows, row_repeats = repeats(random, shape[0], "rows")
    columns, column_repeats = repeats(random, shape[1], "columns")
    costs, forbidden = costs[np.ix_(rows, columns)], forbidden[np.ix_(rows, columns)]
    stand_in = pick(random, 1e5, 1e9, 1e18, np.inf) * (-1 if maximize else 1)
    if np.isinf(stand_in):
        # One full matching stays allowed.
        forbidden[tuple(random.permutation(length)[: min(shape)] for length in shape)] = False
    costs[forbidden] = stand_in
    words = (
        *(
            f"{shape[0]} × {shape[1]}",
            base,
            terms,
            rounding,
            f"{stand_in:.0e} {where}" * bool(forbidden.any()),
        ),
        *(row_repeats, column_repeats, "Fortran order" * is_fortran, "maximising" * maximize),
    )
    return Case(np.asarray(costs, order="F" if is_fortran else "C"), maximize, ", ".join(filter(None, words)))
