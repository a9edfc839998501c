"""What a solve returns."""

from __future__ import annotations

import copy
import html
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas

Labels = Mapping[str, Mapping[str, Hashable]]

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

    names: Mapping[Hashable, str] = {}

    def __missing__(self, key: Hashable) -> Any:
        if key not in self:
            raise KeyError(key)
        return self[self.names[key]]

    def __contains__(self, key: object) -> bool:
        return super().__contains__(key) or super().__contains__(self.names.get(key, key))

    def get(self, key: Hashable, default: Any = None, /) -> Any:
        return self[key] if key in self else default  # noqa: SIM401

    def copy(self) -> Prices:
        return copy.copy(self)


def _answering_to(prices: dict[str, Any], labels: Mapping[str, Hashable]) -> Mapping[Any, Any]:
    names = {
        label: name
        for name, label in labels.items()
        if name in prices and isinstance(label, Hashable) and not isinstance(label, str)
    }
    if not names:
        return prices
    answering = Prices(prices.items())
    answering.names = names
    return answering


def relabelled(value: Any, labels: Labels, kind: str = "") -> Any:
    """Part of a JSON result, with the caller's own labels in place of their text."""
    if isinstance(value, dict):
        return {
            key: _answering_to(member, labels.get(_PRICES[key], {}))
            if key in _PRICES and isinstance(member, dict)
            else relabelled(member, labels, _KINDS.get(key, ""))
            for key, member in value.items()
        }
    if isinstance(value, list):
        return [relabelled(item, labels, kind) for item in value]
    return labels[kind].get(value, value) if kind in labels and isinstance(value, str) else value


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
    _columns: list[str] = field(repr=False)
    _json: str = field(repr=False, compare=False)
    _text: str = field(repr=False, compare=False)
    _page: str = field(repr=False, compare=False)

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
            f'<iframe sandbox="allow-scripts" title="Allotter report" srcdoc="{html.escape(self._page)}" '
            'style="width:100%;height:44em;border:0;background:white"></iframe>'
        )
