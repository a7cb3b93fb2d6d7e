"""From the readers' ids, which are text, back to the cells that they came from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from . import _columns
from ._columns import Column
from ._request import Request
from ._tables import PAIRS, Table

# Each table of sites, clients or suppliers by its keyword, with the heading of its ids.
IdColumns = Mapping[str, str | None]
# A table with more columns than this is a matrix, whose ids are along its edges.
_MOST_ID_COLUMNS = 20


@dataclass(frozen=True)
class Source:
    """A column in which ids were found, and the row of each, if it has it."""

    table: Table
    column: Column
    rows: list[int | None]


def sources(request: Request, headings: IdColumns, side: str, ids: Sequence[str]) -> list[Source]:
    """Where the ids of a ``site``, ``client`` or ``supplier`` came from. Files are not sources."""
    given = {name for name, value in request.values.items() if value}
    keywords = [f"{side}s", "existing"] if side == "site" else [f"{side}s"]
    if side == "site" and not given & {"sites", "costs", "prizes"}:
        keywords[0] = "clients"
    found = []
    for keyword in keywords:
        table = request.tables.get(keyword)
        column = table.column(headings[keyword]) if table and keyword in headings else None
        # Existing sites without ids are given some, which no table has.
        if (
            table
            and column is not None
            and (keyword != "existing" or headings[keyword] is not None)
        ):
            found.append(Source(table, column, column.rows_of(ids)))
    if keywords[0] not in given:
        pairs = PAIRS[2:3] if side == "supplier" else PAIRS[:2]
        for table in filter(None, map(request.tables.get, pairs)):
            found += _among_pairs(table, ids)
    return found


def _among_pairs(table: Table, ids: Sequence[str]) -> list[Source]:
    """The column of a cost table, or its row of labels, that holds the most of ``ids``."""
    labels = _columns.from_objects([label for label, _ in table.columns])
    columns = [labels, *(column for _, column in table.columns[:_MOST_ID_COLUMNS])]
    candidates: list[Source] = []
    # A figure may look like an id, so columns of figures come last.
    for column in sorted(columns, key=lambda column: column.layout == "numbers"):
        is_found = any(None not in one.rows for one in candidates if one.column.layout != "numbers")
        if not (is_found and column.layout == "numbers"):
            candidates.append(Source(table, column, column.rows_of(ids)))
    fewest = min(one.rows.count(None) for one in candidates)
    best = [one for one in candidates if one.rows.count(None) == fewest]
    if len(best) > 1:
        # Sites and clients may both be numbered.
        best.sort(key=lambda one: (one.column.layout == "numbers", len(set(one.column.values))))
    return best[:1]


def originals(ids: Sequence[str], found: list[Source]) -> list[Any]:
    """Each id as it was given. One from a file, or made up by a method, stays text."""
    values: list[Any] = list(ids)
    for source in reversed(found):
        cells = source.column.values
        pairs = zip(values, source.rows, strict=True)
        values = [value if row is None else cells[row] for value, row in pairs]
    return values


def in_periods(
    periods: list[dict[str, Any]], given: Callable[[str, list[str]], list[Any]]
) -> list[dict[str, Any]]:
    """An answer's ``periods``, with the ids that ``given`` makes of a side's texts."""
    sides = {"open": "site", "opened": "site", "closed": "site", "open_suppliers": "supplier"}
    return [
        {name: given(sides[name], value) if name in sides else value for name, value in one.items()}
        for one in periods
    ]
