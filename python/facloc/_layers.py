"""The tables that give the user's own columns back: the clients, and the layers for a GIS."""

from collections.abc import Callable
from typing import Any

import numpy as np

from . import _native
from ._frames import frame
from ._tables import Library

# Turns ids of one side, as text, into the user's own values.
Given = Callable[[str, list[str]], list[Any]]

_SIDES = {"site": "site", "nearest_site": "site", "client": "client", "supplier": "supplier"}


def table(library: Library, name: str, columns: list[tuple[str, Any]], given: Given) -> Any:
    """A frame of the sheet ``name``, in which ids have the types that they came in."""
    sides, cells = {**_SIDES, "id": name.removesuffix("s")}, dict(columns)
    for heading, column in columns:
        if heading in sides and isinstance(column, list):
            ids = [one for one in dict.fromkeys(column) if one is not None]
            own = dict(zip(ids, given(sides[heading], ids), strict=True))
            cells[heading] = _kept_apart(library, [own.get(one) for one in column])
        elif heading == "open" and name == "sites":
            cells[heading] = column.astype(bool)
    return frame(library, cells)


def _kept_apart(library: Library, ids: list[Any]) -> Any:
    """pandas would make floats of whole numbers beside a gap, and other libraries take one type."""
    types = set(map(type, ids))
    if not library.endswith("pandas"):
        is_mixed = library != "dict" and len(types - {type(None)}) > 1
        return [one if one is None else str(one) for one in ids] if is_mixed else ids
    if type(None) in types and any(issubclass(one, int | np.integer) for one in types):
        import pandas as pd

        return pd.Series(ids, dtype=object)
    return ids


def layers(found: "_native.Layers | None", given: Given) -> dict[str, Any]:
    if found is None:
        raise ValueError("there are no layers: the sites and clients need coordinates")
    import geopandas

    frames = {}
    for layer in found["layers"]:
        plain = table("pandas", layer["name"], layer["columns"], given)
        plain = plain.rename(columns={"geometry": "input_geometry"})
        shapes = geopandas.GeoSeries.from_wkb(layer["shapes"], crs=found["crs"])
        frames[layer["name"]] = geopandas.GeoDataFrame(plain, geometry=shapes)
    return frames
