"""What a solve returns."""

from __future__ import annotations

import copy
import html
import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import TYPE_CHECKING, Any

from ._native import Document

if TYPE_CHECKING:
    import pandas

# The caller's own labels by their text, or a range where they are positions.
Labels = dict[str, Hashable] | range

# The members of a result that hold names, and whose names they are.
_KINDS = {
    "agent": "agent",
    "team": "agent",
    "unmatched_agents": "agent",
    "task": "task",
    "unmatched_tasks": "task",
    "site": "site",
    "sites": "site",
    "job": "job",
}
# The members whose keys are names.
_PRICES = {"agent_prices": "agent", "task_prices": "task"}


class Prices(dict[Hashable, Any]):
    """Prices under their names as text, which can also be looked up by the caller's own labels.

    The labels are not keys, so a sum counts each price once, and JSON can hold them whatever the labels are.
    """

    names: Mapping[Hashable, str] | range = {}

    def _name_of(self, key: Any) -> Any:
        if isinstance(self.names, range):
            return str(math.floor(key)) if isinstance(key, Real) and key % 1 == 0 else key
        return self.names.get(key, key)

    def __missing__(self, key: Hashable) -> Any:
        if key not in self:
            raise KeyError(key)
        return self[self._name_of(key)]

    def __contains__(self, key: object) -> bool:
        return super().__contains__(key) or super().__contains__(self._name_of(key))

    def get(self, key: Hashable, default: Any = None, /) -> Any:
        return self[key] if key in self else default  # noqa: SIM401

    def copy(self) -> Prices:
        return copy.copy(self)


def _answering_to(prices: dict[str, Any], labels: Labels) -> Mapping[Any, Any]:
    names = (
        labels
        if isinstance(labels, range)
        else {
            label: name
            for name, label in labels.items()
            if name in prices and isinstance(label, Hashable) and not isinstance(label, str)
        }
    )
    if not names:
        return prices
    answering = Prices(prices)
    answering.names = names
    return answering


def _details(document: Document, labels: dict[str, Labels]) -> dict[str, Any]:
    details = document.details({key: labels[kind] for key, kind in _KINDS.items() if kind in labels})
    for key, kind in _PRICES.items():
        if key in details and kind in labels:
            details[key] = _answering_to(details[key], labels[kind])
    return details


# The fields that are made from the document when they are first read.
_DEFERRED: dict[str, Callable[[Document, dict[str, Labels]], Any]] = {
    "details": _details,
    "_columns": lambda document, _: document.columns,
    "_json": lambda document, _: document.json(),
    "_text": lambda document, _: document.text(),
    "_page": lambda document, _: document.page(),
}


@dataclass(frozen=True, kw_only=True)
class Result:
    """The fields of the JSON result. `str()` gives the text that the command prints."""

    problem: str
    method: str
    sense: str
    status: str
    stopped_by: str
    objective: float | None
    bound: float | None
    gap: float | None
    seed: int = field(repr=False)
    seconds: dict[str, float] = field(repr=False, compare=False)
    plan: list[dict[str, Any]] = field(repr=False)
    details: dict[str, Any] = field(repr=False)
    notes: list[str] = field(repr=False, compare=False, default_factory=list)
    unread: list[str] = field(repr=False, compare=False, default_factory=list)
    _columns: list[str] = field(repr=False)
    _json: str = field(repr=False, compare=False)
    _text: str = field(repr=False, compare=False)
    _page: str = field(repr=False, compare=False)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name not in _DEFERRED:
                raise AttributeError(f"'Result' object has no attribute {name!r}")
            return vars(self).setdefault(name, _DEFERRED[name](*self._source))

    def __getstate__(self) -> dict[str, Any]:
        return {one.name: getattr(self, one.name) for one in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A result that an earlier release pickled may lack these.
        vars(self).update({"notes": [], "unread": [], **state})

    def to_frame(self) -> pandas.DataFrame:
        """The plan. This needs pandas."""
        import pandas

        return pandas.DataFrame(self.plan, columns=self._columns)

    def to_json(self) -> str:
        """What `--json` prints."""
        return self._json

    def to_html(self) -> str:
        """The page that `--report` writes."""
        return self._page

    def __str__(self) -> str:
        return self._text.rstrip("\n")

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and scripts apart from the notebook's.
        return (
            f'<iframe sandbox="allow-scripts" title="Allotter report" srcdoc="{html.escape(self.to_html())}" '
            'style="width:100%;height:44em;border:0;background:white"></iframe>'
        )


def result_of(document: Document, labels: dict[str, Labels]) -> Result:
    result = object.__new__(Result)
    vars(result).update(document.fields(labels), _source=(document, labels))
    return result
