"""Who does what, where and when, with a proof of how good the plan is."""

from ._native import InputError, __version__, lapjv, linear_sum_assignment, linear_sum_assignment_batch
from ._options import Progress
from ._problems import cover, match, patrol, schedule, teams
from ._result import Result
from ._sparse_drop_ins import lapmod, min_weight_full_bipartite_matching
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
    "lapmod",
    "linear_sum_assignment",
    "linear_sum_assignment_batch",
    "match",
    "min_weight_full_bipartite_matching",
    "patrol",
    "schedule",
    "teams",
]
