"""Sites chosen by a mask of booleans, as in NumPy and pandas."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from ._columns import is_missing
from ._errors import InputError
from ._tables import PLANS, Table, is_from

# The keywords that name a set of sites.
KEYWORDS = ("require", "forbid", *PLANS)


@dataclass(frozen=True)
class Mask:
    """A choice among the rows of the sites' table."""

    is_chosen: list[bool]
    # A pandas mask goes by its index, and any other by position.
    labels: list[Any] | None

    def ids(self, keyword: str, table: Table, heading: str | None) -> list[Any]:
        """The chosen sites of ``table``, whose ids are under ``heading``."""
        column = table.column(heading)
        ids = [] if column is None else column.values
        if len(ids) != len(self.is_chosen):
            cells = len(self.is_chosen)
            raise InputError(f"{keyword}: the mask has {cells} cells, for {len(ids)} rows of sites")
        is_chosen = self.is_chosen
        if self.labels is not None:
            by_label = dict(zip(self.labels, self.is_chosen, strict=True))
            edges = (ids if table.index is None else table.index.values, ids)
            keys = next((keys for keys in edges if set(keys) == set(by_label)), None)
            if keys is None:
                raise InputError(
                    f"{keyword}: the mask's index is neither the sites' index nor their ids; "
                    "to go by position, give mask.to_numpy()"
                )
            is_chosen = [by_label[key] for key in keys]
        return list(dict.fromkeys(id for id, is_in in zip(ids, is_chosen, strict=True) if is_in))


def read(keyword: str, given: Any) -> Mask | None:
    """``None`` unless it is a mask. Zeros and ones that cannot be a list of ids are refused."""
    is_series = is_from(given, "pandas", "Series")
    if is_from(given, "pyarrow", "Array", "ChunkedArray"):
        cells = given.to_pylist()
    elif isinstance(given, np.ndarray) and given.ndim == 1:
        cells = given.tolist()
    elif is_series or isinstance(given, list | tuple) or is_from(given, "polars", "Series"):
        cells = list(given)
    else:
        return None
    filled = [cell for cell in cells if not is_missing(cell)]
    if filled and all(isinstance(cell, bool | np.bool_) for cell in filled):
        labels = list(given.index) if is_series and given.index.is_unique else None
        return Mask([not is_missing(cell) and bool(cell) for cell in cells], labels)
    are_bits = all(isinstance(cell, Real) and cell in (0, 1) for cell in filled)
    if are_bits and len(set(filled)) < len(filled):
        raise InputError(
            f"{keyword} holds only zeros and ones, which may be a mask or ids; for a mask give "
            "np.array(values, dtype=bool), and for ids give each once"
        )
    return None
