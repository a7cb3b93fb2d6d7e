"""An answer's tables, as frames of the library that the input came from."""

from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _ids, _native
from ._request import Request
from ._tables import Library, Table

_BY_PREFERENCE: tuple[Library, ...] = ("pandas", "polars", "pyarrow")


def library_of(request: Request) -> Library:
    """That of the clients or the sites, else of any table, else the first that is installed."""
    tables = [request.tables.get("clients"), request.tables.get("sites"), *request.tables.values()]
    used = [table.library for table in tables if table and table.library]
    if "geopandas" in used:
        return "geopandas"
    return used[0] if used else next(filter(find_spec, _BY_PREFERENCE), "dict")


def frame(library: Library, columns: dict[str, Any]) -> Any:
    """NaN becomes the library's own mark of an empty cell."""
    if library in ("pandas", "geopandas"):
        import pandas as pd

        return pd.DataFrame(columns)
    if library == "polars":
        import polars as pl

        return pl.DataFrame(columns, nan_to_null=True, strict=False)
    if library == "pyarrow":
        import pyarrow as pa

        return pa.table(
            {name: pa.array(cells, from_pandas=True) for name, cells in columns.items()}
        )
    return {name: _listed(cells) for name, cells in columns.items()}


def _listed(cells: Any) -> Any:
    if not isinstance(cells, np.ndarray):
        return cells
    return (
        np.where(np.isnan(cells), np.array(None), cells) if cells.dtype.kind == "f" else cells
    ).tolist()


def _take(library: Library, values: list[Any], dtype: Any, rows: NDArray[np.intp]) -> Any:
    """A column of ``values[rows]``."""
    if library == "dict":
        return [values[row] for row in rows.tolist()]
    if library in ("pandas", "geopandas"):
        import pandas as pd

        return pd.Series(values, dtype=dtype).take(rows).reset_index(drop=True)
    if dtype is None and len(set(map(type, values))) > 1:
        values = list(map(str, values))  # These libraries' columns have one type.
    if library == "polars":
        import polars as pl

        return pl.Series(values, dtype=dtype).gather(rows)
    import pyarrow as pa

    if str(dtype) == "string_view":
        return pa.array(values, pa.large_string()).take(rows).cast(dtype)
    return pa.array(values, dtype).take(rows)


class Frames:
    """Makes frames of the sheets that answer ``request``."""

    def __init__(
        self, request: Request, headings: _ids.IdColumns, sheets: "_native.Sheets"
    ) -> None:
        self._request, self._headings, self._sheets = request, headings, sheets
        self._library = library_of(request)
        self._known: dict[str, list[_ids.Source]] = {}
        layers = (table for table in request.tables.values() if table.library == "geopandas")
        self._layer: Table | None = next(layers, None)

    def columns(self, name: str) -> dict[str, Any]:
        return dict(self._sheets["sheets"].get(name, []))

    def ids(self, side: str) -> list[str]:
        return self._sheets["rosters"][side]["ids"]

    def is_geographic(self) -> bool:
        """Whether ``points`` are in degrees."""
        if self._layer is None or self._layer.crs is None:
            return self._sheets["is_geographic"]
        from pyproj import CRS

        return bool(CRS(self._layer.crs).is_geographic)

    def points(self, side: str) -> NDArray[np.float64] | None:
        """Rows of x and y; in the system of the GeoDataFrame that went in, if one did."""
        if self._layer is None or self._places(side) is None:
            return self._places(side)
        import shapely

        return np.asarray(shapely.bounds(shapely.centroid(self._shapes(side)))[:, :2])

    def frame(self, name: str, with_shapes: bool = True) -> Any:
        columns = self.columns(name)
        ends = [cells for cells in columns.values() if isinstance(cells, tuple)]
        for heading, cells in columns.items():
            if isinstance(cells, tuple):
                columns[heading] = self._id_column(*cells)
            elif heading == "open":
                columns[heading] = cells.astype(bool)
        plain = frame(self._library, columns)
        if self._layer is None or not with_shapes or not ends:
            return plain
        import geopandas

        return geopandas.GeoDataFrame(plain, geometry=self._geometry(ends), crs=self._layer.crs)

    def _sources(self, side: str) -> list[_ids.Source]:
        if side not in self._known:
            self._known[side] = _ids.sources(self._request, self._headings, side, self.ids(side))
        return self._known[side]

    def _id_column(self, side: str, rows: NDArray[np.intp]) -> Any:
        sources = self._sources(side)
        family = str(self._library).removeprefix("geo")
        whole = (one for one in sources if None not in one.rows)
        dtypes = (one.column.dtype for one in whole if str(one.table.library).endswith(family))
        return _take(
            self._library, _ids.originals(self.ids(side), sources), next(dtypes, None), rows
        )

    def _places(self, side: str) -> NDArray[np.float64] | None:
        axes = self._sheets["rosters"][side]["places"]
        return None if axes is None else axes.reshape(-1, 2)

    def _geometry(self, ends: list[tuple[str, NDArray[np.intp]]]) -> NDArray[Any]:
        """Each row's own shape, or the line between its two ends."""
        import shapely

        if len(ends) == 1:
            return self._shapes(ends[0][0])[ends[0][1]]
        points = [(self.points(side), rows) for side, rows in ends]
        axes = [at[rows] for at, rows in points if at is not None]
        if len(axes) < len(ends):
            return np.full(len(ends[0][1]), None)
        return np.asarray(shapely.linestrings(np.stack(axes, axis=1)))

    def _shapes(self, side: str) -> NDArray[Any]:
        """The shapes that were given, and points for the others."""
        import geopandas
        import shapely

        crs = self._layer and self._layer.crs

        def projected(shapes: NDArray[Any], own: str | None) -> NDArray[Any]:
            if own and crs and own != crs:
                return np.asarray(geopandas.GeoSeries(shapes, crs=own).to_crs(crs).array)
            return shapes

        shapes = np.full(len(self.ids(side)), None)
        for source in reversed(self._sources(side)):
            if (column := source.table.geometry()) is not None:
                is_wkb = column.layout == "shapes"
                given = (
                    shapely.from_wkb(column.cells) if is_wkb else shapely.points(column.cells[0])
                )
                rows = np.array([-1 if row is None else row for row in source.rows], dtype=np.intp)
                shapes[rows >= 0] = projected(given, source.table.crs)[rows[rows >= 0]]
        if (places := self._places(side)) is not None and (
            rest := shapely.is_missing(shapes)
        ).any():
            own = "EPSG:4326" if self._sheets["is_geographic"] else None
            shapes[rest] = projected(shapely.points(places[rest]), own)
        return shapes
