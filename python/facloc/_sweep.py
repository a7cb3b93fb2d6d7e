"""One keyword, run through a range."""

import json
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from numbers import Real
from typing import Any, Unpack

from . import _native, _plot
from ._answer import Answer
from ._batch import Batch, OnAnswer
from ._columns import spelled
from ._errors import InputError, Interrupted
from ._keywords import SweepOptions
from ._request import KEYWORDS, Place, Request, layer
from ._scenarios import Tabled
from ._signature import with_options
from ._waiting import wait_for


class Sweep(Tabled):
    """A dict of each step's ``Answer`` by the swept value. A service level is in percent."""

    def __init__(self, answers: Mapping[Any, Answer], base: Request, steps: _native.Sweep) -> None:
        super().__init__(answers, base, steps.keyword())
        self._labels = steps.labels()

    def to_dict(self) -> dict[str, Any]:
        """The steps as ``facloc sweep --json`` prints them."""
        fields: dict[str, Any] = json.loads(self._recorded().json())
        return fields

    def save(self, folder: Place) -> None:
        """Write the files of ``facloc sweep --out`` into ``folder``."""
        self._recorded().save(folder)

    def plot(self, ax: Any = None) -> Any:
        """Draw the objective against the swept value on matplotlib axes, and return them."""
        ax, columns = _plot.axes(ax), self._columns()
        ax.plot(list(self), columns["objective"], marker="o", label="Best plan")
        if "feasible" in columns["status"]:
            ax.plot(list(self), columns["bound"], linestyle="dashed", label="Bound")
            ax.legend()
        ax.set(xlabel=self._labels[0], ylabel=self._labels[1])
        ax.locator_params("x", integer=all(isinstance(value, int) for value in self))
        return ax

    def _recorded(self) -> _native.Sweep:
        steps = _prepared(self._base, self._base.call())
        for value, solved in self._solved().items():
            steps.record(value, solved)
        return steps


def _prepared(request: Request, call: _native.Call) -> _native.Sweep:
    return wait_for(lambda: request.session.prepare_sweep(request.options(), call), call)


def _listed(keywords: dict[str, Any]) -> list[Any] | None:
    """The values of the keyword that has several. The span of them takes their place."""
    for name, value in keywords.items():
        takes_one = name in KEYWORDS and KEYWORDS[name]["kind"] in ("count", "number", "text")
        if takes_one and isinstance(value, Iterable) and not isinstance(value, str):
            values = list(value)
            if not values or not all(isinstance(one, Real) for one in values):
                raise InputError(f"{name}: give numbers to sweep, or a range such as '1..12'")
            keywords[name] = f"{spelled(min(values))}..{spelled(max(values))}"
            try:
                layer({name: keywords[name]})
            except InputError as error:
                error.add_note("For what sweep does not take, give run a scenario for each value.")
                raise
            return values
    return None


@with_options("sweep")
def sweep(
    *,
    executor: Executor | None = None,
    out: Place | None = None,
    progress: OnAnswer = None,
    quiet: bool = False,
    **options: Unpack[SweepOptions],
) -> Sweep:
    """Solve for each value of one keyword, and return a dict of the answers by value.

    The values are a ``range``, a list, or the command's own text, as in ``open="1..12"``. Without
    an executor, each step starts from the plan of the last. The arguments are as for ``run``.
    """
    keywords: dict[str, Any] = dict(options)
    listed = _listed(keywords)
    base = Request(layer(keywords))
    batch, call = Batch(base, are_steps=True), base.call()
    steps = _prepared(base, call)
    batch.warn_once(call.take_warnings())
    if out is not None:
        steps.check_folder(out)
    name, values = steps.keyword(), steps.values()
    is_count = KEYWORDS[name]["kind"] == "count"
    if listed is not None:
        # A count beyond the number of sites has been left out, with a warning.
        within = (one for one in dict.fromkeys(listed) if not is_count or one <= values[-1][0])
        values = [(one, [str(spelled(one))]) for one in within]
    for value, items in values:
        given = items if len(items) > 1 else items[0]
        batch.add(int(value) if is_count else float(value), {name: given})
    try:
        batch.solve(executor, progress, quiet)
    except KeyboardInterrupt:
        raise Interrupted(Sweep(batch.answers(), base, steps)) from None
    answers = Sweep(batch.answers(), base, steps)
    if out is not None:
        answers.save(out)
    return answers
