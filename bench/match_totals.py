"""Compares two plans for one matrix."""

import math
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

Plan = tuple[NDArray[Any], NDArray[Any]]


def is_full(costs: NDArray[Any], plan: Plan) -> bool:
    return all(
        len(side) == len(np.unique(side)) == min(costs.shape) and side.min() >= 0 and side.max() < length
        for side, length in zip(plan, costs.shape, strict=True)
    )


def excess(costs: NDArray[Any], plan: Plan, other: Plan, maximize: bool = False) -> float:
    """How much worse `plan` is than `other`. 0 if it is better, or within the rounding of its own cells."""
    if not is_full(costs, plan):
        return math.inf
    cells, others = ((-1.0 if maximize else 1.0) * costs[pairs].astype(float) for pairs in (plan, other))
    if not np.isfinite(cells).all():
        return math.inf
    difference = math.fsum([*cells, *-others])
    return difference if difference > 4 * sys.float_info.epsilon * math.fsum(np.abs(cells)) else 0
