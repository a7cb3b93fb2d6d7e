"""What a solve found."""

import html
import json
import time
from functools import cached_property
from pathlib import Path
from typing import Any

from . import _ids, _layers, _native, _plot
from ._frames import Frames, library_of
from ._request import Place, Request
from ._waiting import wait_for

# A notebook should not wait longer than this for the report's what-ifs.
_SECONDS_FOR_DISPLAY = 1.0
# With these an answer needs neither the compiled one nor its input to show its tables.
_PICKLED = (
    "_request",
    "_fields",
    "_headings",
    "_sheets",
    "_json",
    "_summary",
    "notes",
    "error",
    "_name",
)


class Answer:
    """What a solve found. ``print`` gives the summary, and a notebook shows the report.

    Attributes:
        error: What kept a scenario of ``run`` or ``sweep`` from being solved, if anything did.
    """

    def __init__(self, request: Request, solved: _native.Solved, name: str = "") -> None:
        self._request, self._solved, self._name = request, solved, name
        self._fields: dict[str, Any] = json.loads(solved.brief())
        self.error: BaseException | None = None

    @classmethod
    def _failed(cls, error: BaseException) -> "Answer":
        answer = cls.__new__(cls)
        reason = str(error) or type(error).__name__
        fields = {"format": 1, "status": "error", "reason": reason, "warnings": [], "open": []}
        known: tuple[Any, ...] = (
            Request(),
            fields,
            {},
            None,
            json.dumps(fields),
            f"Error: {reason}",
            [],
            error,
            "",
        )
        vars(answer).update(zip(_PICKLED, known, strict=True))
        return answer

    @property
    def status(self) -> str:
        """``optimal``, ``feasible``, ``infeasible`` or ``unknown``; for a scenario, also ``error``."""
        return str(self._fields["status"])

    @property
    def objective(self) -> float | None:
        """The plan's cost, profit, weight covered, number of sites or worst distance."""
        return self._fields.get("objective")

    @property
    def bound(self) -> float | None:
        """A value that no plan improves on, if the method proves one."""
        return self._fields.get("bound")

    @property
    def gap(self) -> float | None:
        """The distance from the objective to the bound, as a share of the objective."""
        return self._fields.get("gap")

    @property
    def stopped_by(self) -> str | None:
        """``proof``, ``gap``, ``time``, ``interrupt`` or ``local-optimum``."""
        return self._fields.get("stopped_by")

    @property
    def reason(self) -> str | None:
        """Why there is no plan, if that is known."""
        return self._fields.get("reason")

    @property
    def method(self) -> str | None:
        """What found the plan."""
        return self._fields.get("method")

    @property
    def seconds(self) -> float | None:
        """The time taken, reading included."""
        return self._fields.get("seconds")

    @property
    def costs(self) -> dict[str, float] | None:
        """The plan's cost by part: ``fixed``, ``service``, ``penalty`` and so on."""
        return self._fields.get("costs")

    @property
    def access(self) -> dict[str, Any] | None:
        """How far everyone is from a site, by weight, whether they are served or not.

        It has ``mean``, ``median``, ``p90``, ``worst``, ``served`` and ``unreachable``; the
        lists ``bands`` and ``by`` where those were asked for; and any weight ``past_nearest``.
        """
        return self._fields.get("access")

    @property
    def warnings(self) -> list[str]:
        """The doubts about the input, which were also issued as ``InputWarning``."""
        return list(self._fields["warnings"])

    @cached_property
    def notes(self) -> list[str]:
        """How the tables were understood: which column was read as what, and which were not."""
        return self._solved.notes()

    @cached_property
    def open(self) -> list[Any]:
        """The ids of the open sites, in the last period."""
        return self._given("site", self._fields["open"])

    @cached_property
    def open_suppliers(self) -> list[Any]:
        """The ids of the suppliers that ship or are required."""
        return self._given("supplier", self._fields.get("open_suppliers", []))

    @cached_property
    def periods(self) -> list[dict[str, Any]]:
        """Each ``period``, with its ``objective`` and the sites ``open``, ``opened`` and ``closed``."""
        return _ids.in_periods(self._fields.get("periods", []), self._given)

    @property
    def futures(self) -> list[dict[str, Any]]:
        """Each ``future``, with its ``probability`` and its ``objective``."""
        return list(self._fields.get("futures", []))

    @property
    def mean_plan(self) -> dict[str, Any] | None:
        """With futures, the ``status`` and ``objective`` over them of the best plan for the mean."""
        return self._fields.get("mean_plan")

    @property
    def floors(self) -> list[dict[str, Any]]:
        """Under several service levels, or one for each district: the share that each gets."""
        return list(self._fields.get("floors", []))

    @cached_property
    def alternatives(self) -> list[dict[str, Any]]:
        """With ``best``: the best sets of sites in order, each with ``objective`` and ``open``."""
        listed = self._fields.get("alternatives", [])
        return [{**each, "open": self._given("site", each["open"])} for each in listed]

    @cached_property
    def shared_sites(self) -> list[Any]:
        """The sites that all the alternatives open."""
        return self._given("site", self._fields.get("shared_sites", []))

    @property
    def measures(self) -> dict[str, float]:
        """The greatest total of each second measure, over the periods and futures."""
        return dict(self._fields.get("measures", {}))

    @property
    def locations(self) -> list[dict[str, Any]]:
        """Where ``anywhere`` put the new sites: ``site`` with ``x`` and ``y``, or ``lat`` and ``lon``."""
        return list(self._fields.get("locations", []))

    @cached_property
    def sites(self) -> Any:
        """A frame of every site: ``id``, ``open``, ``load``, ``capacity``, ``fixed_cost``."""
        return self._frames.frame("sites")

    @cached_property
    def assignments(self) -> Any:
        """A frame of who serves whom: ``site``, ``client``, ``share``, ``amount``, ``cost``, ``distance``."""
        return self._frames.frame("assignments")

    @cached_property
    def unserved(self) -> Any:
        """A frame of the demand that no site serves: ``client``, ``share``, ``amount``."""
        return self._frames.frame("unserved")

    @cached_property
    def shipments(self) -> Any:
        """A frame of what suppliers send: ``supplier``, ``site``, ``amount``, ``cost``."""
        return self._frames.frame("shipments")

    @cached_property
    def transfers(self) -> Any:
        """A frame of what sites send each other: ``from``, ``to``, ``amount``, ``cost``."""
        return self._frames.frame("transfers")

    @cached_property
    def direct(self) -> Any:
        """A frame of what passes no site: ``supplier``, ``client``, ``share``, ``amount``, ``cost``."""
        return self._frames.frame("direct")

    @cached_property
    def loads(self) -> Any:
        """With futures or products, a frame of each open ``site`` and its ``load`` in each."""
        return self._frames.frame("loads")

    @cached_property
    def cost_to_serve(self) -> Any:
        """A frame of each ``client`` and its ``cost``, by part. They sum to the plan's cost."""
        return self._frames.frame("cost_to_serve")

    @cached_property
    def clients(self) -> Any:
        """A frame of every client, with the columns of your own table.

        It adds ``site``, ``distance``, ``served``, ``nearest_site`` and ``nearest_distance``.
        """
        solved, library = self._restored(), library_of(self._request)
        if library == "geopandas" and self._sheets["rosters"]["client"]["places"] is not None:
            return self.layers["clients"]
        return _layers.table(library, "clients", solved.clients(), self._given)

    @cached_property
    def layers(self) -> dict[str, Any]:
        """The layers of ``plan.gpkg`` as GeoDataFrames, in the clients' coordinate system.

        They are ``catchments``, ``lines``, ``clients`` and ``sites``.
        """
        return _layers.layers(self._restored().layers(), self._given)

    def to_dict(self) -> dict[str, Any]:
        """The answer as ``facloc solve --json`` prints it. Its ids are text."""
        fields: dict[str, Any] = json.loads(self._json)
        return fields

    def save(self, folder: Place) -> Path:
        """Write the files of ``facloc solve --out`` into ``folder``, and return the report's path."""
        solved = self._restored()
        return wait_for(lambda: solved.save(folder), solved.call)

    def report(self) -> str:
        """The report with its map, as one HTML page that works offline."""
        solved = self._restored()
        return wait_for(solved.report, solved.call)

    def plot(self, ax: Any = None) -> Any:
        """Draw the plan's last period on matplotlib axes, by default new ones, and return them.

        If a GeoDataFrame went in, the plan is in its system, so that other layers line up.
        """
        return _plot.plan(self._frames, ax)

    def __repr__(self) -> str:
        if self.objective is None:
            return f"<facloc.Answer: {self.status}{f', {self.reason}' if self.reason else ''}>"
        count = len(self._fields["open"])
        return f"<facloc.Answer: {self.status}, objective {self.objective:.10g}, {count} open>"

    def __str__(self) -> str:
        return self._summary.rstrip()

    def _repr_html_(self) -> str:
        summary = f"<pre>{html.escape(str(self))}</pre>"
        if self.objective is None:
            return summary
        try:
            solved, due = self._restored(), time.monotonic() + _SECONDS_FOR_DISPLAY
        except ValueError:
            return summary
        page = wait_for(
            solved.report, solved.call, lambda: solved.call.set_interrupt(time.monotonic() > due)
        )
        return (
            f'{summary}<iframe title="The plan" sandbox="allow-scripts" srcdoc="{html.escape(page)}" '
            'style="width:100%;height:900px;border:1px solid #8884"></iframe>'
        )

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _PICKLED}

    def _as_plan(self) -> str:
        return self._json

    def _given(self, side: str, ids: list[str]) -> list[Any]:
        return _ids.originals(ids, _ids.sources(self._request, self._headings, side, ids))

    def _restored(self) -> _native.Solved:
        """The compiled answer. After pickling, the input is read again and the plan checked."""
        if self.error is not None:
            raise self.error
        if "_solved" not in vars(self):
            request, call = self._request, self._request.call()
            request.refuse_changed_files()
            self._solved = wait_for(
                lambda: request.session.restore(self._name, request.options(), self._json, call),
                call,
            )
        return self._solved

    @cached_property
    def _headings(self) -> _ids.IdColumns:
        return dict(self._solved.id_columns())

    @cached_property
    def _sheets(self) -> "_native.Sheets":
        return self._solved.sheets()

    @cached_property
    def _json(self) -> str:
        return self._solved.json()

    @cached_property
    def _summary(self) -> str:
        return self._solved.summary()

    @cached_property
    def _frames(self) -> Frames:
        if self.error is not None:
            raise self.error
        return Frames(self._request, self._headings, self._sheets)
