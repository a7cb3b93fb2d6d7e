"""A table from any library, as facloc keeps it. Later changes to the original do not reach it."""

import json
import re
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from importlib.util import find_spec
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _columns, _native
from ._columns import Column
from ._errors import InputError

Library = Literal["geopandas", "pandas", "polars", "pyarrow", "dict"]

# The keywords whose tables hold pairs, and so may be matrices.
PAIRS = ("costs", "prizes", "inbound")
PLANS = ("plan", "start")
_GEOMETRY = ("geometry", "geom", "the_geom", "wkb", "wkb_geometry", "shape")


@dataclass(frozen=True, eq=False)
class Table:
    """Named columns, or else a bare matrix, or else a plan as JSON."""

    library: Library | None = None
    # The labels keep their types, since a matrix's are ids.
    columns: list[tuple[Any, Column]] = field(default_factory=list)
    # The rows' ids, if no column holds them.
    index: Column | None = None
    crs: str | None = None
    matrix: NDArray[np.float64] | None = None
    holds_minutes: bool = False
    json: str | None = None

    @cached_property
    def native(self) -> _native.Frame:
        if self.matrix is not None:
            return _native.Frame.matrix(self.matrix, self.holds_minutes)
        if self.json is not None:
            return _native.Frame.json(self.json)
        columns = [(_heading(label), column.cells) for label, column in self.columns]
        return _native.Frame(columns, None if self.index is None else self.index.cells, self.crs)

    @cached_property
    def edges(self) -> list["Table"]:
        """Tables of nothing but ids for a matrix's rows and columns: their positions."""
        shape = () if self.matrix is None else self.matrix.shape
        return [Table(columns=[("id", _columns.positions(count))]) for count in shape]

    def column(self, heading: str | None) -> Column | None:
        """The column that the readers know by ``heading``. ``None`` means the index."""
        named = (column for label, column in self.columns if _heading(label) == heading)
        return self.index if heading is None else next(named, None)

    def geometry(self) -> Column | None:
        return next((cells for _, cells in self.columns if cells.is_geometry), None)

    def __getstate__(self) -> dict[str, Any]:
        return {part.name: getattr(self, part.name) for part in fields(self)}


def _heading(label: object) -> str:
    return (_columns.spelled(label) or "").strip()


def _is(value: object, library: str, *classes: str) -> bool:
    """Whether it is one of a library's classes. A library that is not in use is not imported."""
    module = sys.modules.get(library)
    return module is not None and isinstance(value, tuple(getattr(module, c) for c in classes))


def read(keyword: str, given: Any) -> Table:
    """Take in what was given for ``keyword``."""
    try:
        return _read(keyword, given)
    except UnicodeError as cause:
        raise InputError(f"{keyword}: a cell is not text: {cause}") from None


def _read(keyword: str, given: Any) -> Table:
    if _is(given, "polars", "LazyFrame"):
        given = given.collect()
    if _is(given, "geopandas", "GeoSeries"):
        given = given.to_frame("geometry")
    if _is(given, "pandas", "DataFrame"):
        return _from_pandas(keyword, given)
    if _is(given, "polars", "DataFrame"):
        columns = [(cells.name, _columns.from_polars(cells).typed(cells.dtype)) for cells in given]
        return _numbered(Table("polars", [_binary_as_shapes(*c) for c in columns]), given.height)
    if isinstance(given, Mapping):
        return _from_mapping(keyword, given)
    if isinstance(given, np.ndarray) and given.dtype.names:
        return _from_mapping(keyword, {name: given[name] for name in given.dtype.names})
    is_rows = isinstance(given, list | tuple) and len(given) > 0
    if is_rows and all(isinstance(row, Mapping) for row in given):
        labels = dict.fromkeys(label for row in given for label in row)
        return _from_mapping(keyword, {key: [row.get(key) for row in given] for key in labels})
    if keyword in PLANS and isinstance(given, Iterable) and not hasattr(given, "schema"):
        return Table(columns=[("site", _column_of(keyword, "site", given))])
    if hasattr(given, "__arrow_c_stream__") or _is(given, "pyarrow", "Table", "RecordBatch"):
        return _from_arrow(keyword, given)
    if keyword in PAIRS and (is_rows or isinstance(given, np.ndarray)):
        return Table(matrix=_matrix(keyword, given))
    hint = "; for coordinates, give {'x': xy[:, 0], 'y': xy[:, 1]}" * isinstance(given, np.ndarray)
    kind = type(given).__name__
    raise InputError(f"{keyword} is a path, a data frame or a dict of columns, not {kind}{hint}")


def _numbered(table: Table, count: int) -> Table:
    return replace(table, index=_columns.positions(count))


def _matrix(keyword: str, given: Any) -> NDArray[np.float64]:
    try:
        if getattr(getattr(given, "dtype", None), "kind", "") == "m":
            given = given / np.timedelta64(1, "m")
        if isinstance(given, np.ma.MaskedArray):
            given = np.ma.filled(given.astype(np.float64), np.nan)
        matrix = np.array(given, dtype=np.float64, order="C")
    except (TypeError, ValueError) as cause:
        raise InputError(f"{keyword}: a matrix holds rows of numbers: {cause}") from None
    if matrix.ndim != 2 or matrix.size == 0:
        raise InputError(f"{keyword}: a matrix has rows and columns, not the shape {matrix.shape}")
    return matrix


def _column_of(keyword: str, label: object, cells: Any) -> Column:
    if _is(cells, "pandas", "Series", "Index"):
        return _columns.from_pandas(cells)
    if _is(cells, "polars", "Series"):
        return _columns.from_polars(cells)
    if _is(cells, "pyarrow", "Array", "ChunkedArray"):
        return _columns.from_arrow(cells)
    is_list = isinstance(cells, Iterable) and not isinstance(cells, str | bytes | Mapping)
    if not is_list or getattr(cells, "ndim", 1) != 1:
        raise InputError(f"{keyword}: the column {label!r} is not a list of cells")
    if isinstance(cells, np.ndarray):
        return _columns.from_array(cells)
    return _columns.from_objects(list(cells))


def _from_mapping(keyword: str, given: Mapping[Any, Any]) -> Table:
    if keyword in PLANS and isinstance(given.get("format"), int):
        return Table(json=json.dumps(given, default=_columns.spelled))
    columns = [(label, _column_of(keyword, label, cells)) for label, cells in given.items()]
    systems = (getattr(cells, "crs", None) for cells in given.values())
    crs = next((_crs_text(crs) for crs in systems if crs is not None), None)
    return _numbered(Table("dict", columns, crs=crs), len(columns[0][1]) if columns else 0)


def _binary_as_shapes(label: str, column: Column) -> tuple[str, Column]:
    if label.lower() in _GEOMETRY and column.layout == "texts":
        cells = column.values
        if all(isinstance(cell, bytes | None) for cell in cells):
            return label, Column("shapes", cells)
    return label, column


def _from_arrow(keyword: str, given: Any) -> Table:
    if not find_spec("pyarrow") and find_spec("polars"):
        import polars as pl

        return read(keyword, pl.DataFrame(given))
    import pyarrow as pa

    try:
        table, columns, crs = pa.table(given), [], None
    except (TypeError, ValueError) as cause:
        raise InputError(f"{keyword} is not a table: {cause}") from None
    for spec, cells in zip(table.schema, table.columns, strict=True):
        name, about = _extension(spec)
        if name in ("geoarrow.wkb", "geoarrow.point") and crs is None:
            system = json.loads(about or "{}").get("crs")
            crs = json.dumps(system) if isinstance(system, dict) else system
            columns.append((spec.name, _geoarrow(name, cells.to_pylist())))
        else:
            column = _columns.from_arrow(cells).typed(spec.type)
            columns.append(_binary_as_shapes(spec.name, column))
    return _numbered(Table("pyarrow", columns, crs=crs), table.num_rows)


def _extension(spec: Any) -> tuple[str, bytes]:
    """An Arrow field's extension type and its parameters, whether or not it is registered."""
    if hasattr(spec.type, "__arrow_ext_serialize__"):
        return spec.type.extension_name, spec.type.__arrow_ext_serialize__()
    about = spec.metadata or {}
    return about.get(b"ARROW:extension:name", b"").decode(), about.get(
        b"ARROW:extension:metadata", b""
    )


def _geoarrow(name: str, cells: list[Any]) -> Column:
    if name == "geoarrow.wkb":
        return Column("shapes", cells)
    axes = [(at["x"], at["y"]) if isinstance(at, dict) else (at or [None] * 2)[:2] for at in cells]
    return _columns.points(axes)


def _from_pandas(keyword: str, frame: Any) -> Table:
    import pandas as pd

    index = frame.index
    is_unlabelled = all(isinstance(edge, pd.RangeIndex) for edge in (index, frame.columns))
    if keyword in PAIRS and is_unlabelled:
        return Table("pandas", matrix=_matrix(keyword, frame.to_numpy(na_value=np.nan)))

    def typed(cells: Any) -> Column:
        return _columns.from_pandas(cells).typed(cells.dtype)

    levels = [(name, level) for level, name in enumerate(index.names) if name is not None]
    if keyword in PAIRS and not levels and _labels_pairs(frame):
        levels = [("", level) for level in range(index.nlevels)]
    columns = [
        (name, typed(index.get_level_values(level)))
        for name, level in levels
        if name not in frame.columns
    ]
    columns += [
        (label, typed(cells)) for label, cells in frame.items() if cells.dtype.name != "geometry"
    ]
    table = Table("pandas", columns)
    if _is(frame, "geopandas", "GeoDataFrame") and hasattr(frame, "geometry"):
        shapes = (frame.geometry.name, _shapes(np.asarray(frame.geometry.array)))
        table = Table("geopandas", [*columns, shapes], crs=frame.crs and _crs_text(frame.crs))
    if keyword in PAIRS:
        return table
    return replace(table, index=typed(index)) if index.is_unique else _numbered(table, len(frame))


def _labels_pairs(frame: Any) -> bool:
    """Whether an index without a name holds ids, and not the row numbers that a filter leaves."""
    if frame.index.dtype.kind not in "iu" or frame.columns.dtype.kind in "iuf":
        return True
    return len(frame.columns) > 0 and all(dtype.kind in "fm" for dtype in frame.dtypes)


def _shapes(shapes: NDArray[Any]) -> Column:
    import shapely

    if (shapely.get_type_id(shapes) == 0).all():
        axes = shapely.get_coordinates(shapes)
        if 0 < len(axes) == len(shapes):
            return _columns.points(axes)
    return Column("shapes", shapely.to_wkb(shapes, output_dimension=2).tolist())


def _crs_text(crs: Any) -> str:
    return str(crs.srs if re.fullmatch(r"(?i)epsg:\d+", crs.srs) else crs.to_wkt())
