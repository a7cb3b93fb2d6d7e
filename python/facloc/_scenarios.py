"""Named scenarios."""

import html
from collections import defaultdict
from collections.abc import Mapping
from concurrent.futures import Executor
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from . import _frames, _native
from ._answer import Answer
from ._batch import Batch, OnAnswer
from ._errors import InputError, Interrupted
from ._keywords import SolveOptions
from ._request import Place, Request, layer, options_of
from ._signature import with_options
from ._waiting import wait_for

# An answer's names for the table's ``ACCESS_COLUMNS``.
_ACCESS = ("mean", "median", "p90", "worst", "served", "unreachable")


class Tabled(dict[Any, Answer]):
    """Answers by key, which can be seen side by side."""

    def __init__(self, answers: Mapping[Any, Answer], base: Request, heading: str) -> None:
        super().__init__(answers)
        self._base, self._heading = base, heading

    @property
    def table(self) -> Any:
        """A frame with a row for each: key, status, objective, bound, gap, sites, seconds and access."""
        return _frames.frame(_frames.library_of(self._base), self._columns())

    def _columns(self) -> dict[str, Any]:
        def figures(name: str) -> Any:
            return np.array([getattr(answer, name) for answer in self.values()], dtype=np.float64)

        access = np.full((len(self), len(_native.ACCESS_COLUMNS)), np.nan)
        bands: dict[float, Any] = defaultdict(lambda: np.full(len(self), np.nan))
        for row, answer in enumerate(self.values()):
            if answer.access:
                access[row] = np.array([answer.access[name] for name in _ACCESS], dtype=np.float64)
                for band in answer.access.get("bands", []):
                    bands[band["within"]][row] = np.float64(band["share"])
        return {
            self._heading: list(self),
            "status": [answer.status for answer in self.values()],
            **{name: figures(name) for name in ("objective", "bound", "gap")},
            "sites": [len(answer._fields["open"]) for answer in self.values()],
            "seconds": figures("seconds"),
            **dict(zip(_native.ACCESS_COLUMNS, access.T, strict=True)),
            **{f"within_{limit:.15g}": bands[limit] for limit in sorted(bands)},
        }

    def _solved(self) -> dict[Any, _native.Solved]:
        return {key: answer._restored() for key, answer in self.items() if answer.error is None}

    def _repr_html_(self) -> str:
        def cell(value: object) -> str:
            if isinstance(value, float):
                value = "" if np.isnan(value) else f"{round(value, 4):,.10g}"
            return f"<td>{html.escape(str(value))}</td>"

        columns = self._columns()
        head = "".join(f"<th>{name}</th>" for name in columns)
        rows = (
            f"<tr>{''.join(map(cell, row))}</tr>" for row in zip(*columns.values(), strict=True)
        )
        return f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


class Answers(Tabled):
    """A dict of each scenario's ``Answer`` by its name. The first is the baseline."""

    def to_dict(self) -> dict[str, Any]:
        """The answers as ``facloc run --json`` lists them."""
        answers = ({"name": str(name), **answer.to_dict()} for name, answer in self.items())
        scenarios = [{key: one[key] for key in one if key != "format"} for one in answers]
        return {"format": 1, "scenarios": scenarios}

    def save(self, folder: Place) -> Path:
        """Write the files of ``facloc run --out`` into ``folder``, and return the report's path.

        The report prices each scenario's sites under every other's conditions, which takes time.
        Scenarios that ended in an error are left out.
        """
        compared = self._compared()
        return wait_for(lambda: compared.save(folder), self._base.call())

    def report(self) -> str:
        """The comparison that ``save`` writes, as one HTML page."""
        return wait_for(self._compared().report, self._base.call())

    def _compared(self) -> _native.Comparison:
        own = {name: options_of(self[name]._request.layers[-1]) for name in self._solved()}
        answers, call = [(self[name]._solved, own[name]) for name in own], self._base.call()
        return wait_for(lambda: self._base.session.compare(answers, call), call)


@with_options("solve")
def run(
    scenarios: Mapping[Any, Mapping[str, Any]],
    *,
    executor: Executor | None = None,
    out: Place | None = None,
    progress: OnAnswer = None,
    quiet: bool = False,
    **options: Unpack[SolveOptions],
) -> Answers:
    """Solve each scenario, and return a dict of the answers by name.

    A scenario that cannot be solved gets the status ``error`` and a warning, and the rest go on.

    Args:
        scenarios: By name, keywords to lay over the shared ones. ``None`` takes one away. A
            scenario with ``plan`` is priced as by ``check``, not optimised.
        executor: Where to solve them: a pool of threads or processes, a Dask client or its
            executor, or any other. Each then has one thread, unless ``threads`` says otherwise.
        out: A folder for the files that ``Answers.save`` writes.
        progress: A function to call with each name and answer, or whether to show a line of it.
        quiet: Show no line of progress.

    Raises:
        InputError: A shared keyword cannot be used, or no scenario can be solved.
        Interrupted: On Ctrl-C. Its ``answer`` holds the answers so far.
    """
    if not isinstance(scenarios, Mapping) or not all(
        isinstance(own, Mapping) for own in scenarios.values()
    ):
        raise InputError("scenarios is a dict of dicts, as in {'base': {}, 'five': {'open': 5}}")
    batch = Batch(Request(layer(options)), are_steps=False)
    for name, own in scenarios.items():
        batch.add(name, own)
    if out is not None:
        _native.check_study_folder(out, list(map(str, scenarios)))
    try:
        batch.solve(executor, progress, quiet)
    except KeyboardInterrupt:
        raise Interrupted(Answers(batch.answers(), batch.base, "scenario")) from None
    answers = Answers(batch.answers(), batch.base, "scenario")
    if out is not None:
        answers.save(out)
    return answers
