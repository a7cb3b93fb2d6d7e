"""What a check found."""

import html
import json
from typing import Any

from . import _ids
from ._request import Request


class Check:
    """A given plan's cost, the rules that it breaks, and how it compares with the best.

    Attributes:
        status: ``feasible`` or ``infeasible``; ``unknown`` if time ran out before that was settled.
        objective: What the plan costs, even if it breaks a rule.
        costs: That cost by part.
        access: How far everyone is from a site, as for an ``Answer``.
        open: The ids of its sites.
        periods, futures, measures: As for an ``Answer``.
        violations: Each broken rule's ``message``, with the ``site`` and ``client`` concerned.
        best: The ``status``, ``objective``, ``bound``, ``gap`` and ``open`` of the best plan found.
        warnings: The doubts about the input.
    """

    def __init__(self, request: Request, headings: _ids.IdColumns, text: str, summary: str) -> None:
        def given(side: str, ids: list[str]) -> list[Any]:
            return _ids.originals(ids, _ids.sources(request, headings, side, ids))

        fields = json.loads(text)
        self._json, self._summary = text, summary
        self.status: str = fields["status"]
        self.objective: float | None = fields["objective"]
        self.costs: dict[str, float] | None = fields["costs"]
        self.access: dict[str, Any] | None = fields["access"]
        self.open: list[Any] = given("site", fields["open"])
        self.periods: list[dict[str, Any]] = _ids.in_periods(fields.get("periods", []), given)
        self.futures: list[dict[str, Any]] = fields.get("futures", [])
        self.measures: dict[str, float] = fields.get("measures", {})
        self.violations: list[dict[str, Any]] = fields["violations"]
        self.best: dict[str, Any] | None = fields["best"]
        self.warnings: list[str] = fields["warnings"]
        if self.best:
            self.best["open"] = given("site", self.best["open"])
            if "periods" in self.best:
                self.best["periods"] = _ids.in_periods(self.best["periods"], given)
        for side in ("site", "client"):
            if named := [fault for fault in self.violations if fault[side] is not None]:
                for fault, id in zip(named, given(side, [one[side] for one in named]), strict=True):
                    fault[side] = id

    def to_dict(self) -> dict[str, Any]:
        """All this as ``facloc check --json`` prints it. Its ids are text."""
        fields: dict[str, Any] = json.loads(self._json)
        return fields

    def __repr__(self) -> str:
        broken = len(self.violations)
        return f"<facloc.Check: {self.status}, objective {self.objective}, {broken} violations>"

    def __str__(self) -> str:
        return self._summary.rstrip()

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"
