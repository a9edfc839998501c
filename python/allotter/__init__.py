"""Who does what, where and when, with a proof of how good the plan is."""

from ._native import InputError, __version__, lapjv, linear_sum_assignment, linear_sum_assignment_batch
from ._options import Progress
from ._problems import cover, match, patrol, schedule, teams
from ._result import Result
from ._tables import Ranges, Scenarios

__all__ = [
    "InputError",
    "Progress",
    "Ranges",
    "Result",
    "Scenarios",
    "__version__",
    "cover",
    "lapjv",
    "linear_sum_assignment",
    "linear_sum_assignment_batch",
    "match",
    "patrol",
    "schedule",
    "teams",
]
