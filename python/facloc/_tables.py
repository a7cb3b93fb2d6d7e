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
PAIRS = ("costs", "prizes", "inbound", "site_distances")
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
    # Whether the matrix was a frame, whose labels 0, 1, 2 may mean more than positions.
    is_labelled: bool = False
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


def is_from(value: object, library: str, *classes: str) -> bool:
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
    if is_from(given, "polars", "LazyFrame"):
        given = given.collect()
    if is_from(given, "geopandas", "GeoSeries"):
        given = given.to_frame("geometry")
    if keyword in PAIRS and is_from(given, "pandas", "Series"):
        given = given.to_frame("cost" if given.name is None else given.name)
    if keyword == "demand" and is_from(given, "pandas", "Series"):
        given = given.to_frame("demand" if given.name is None else given.name)
    if is_from(given, "pandas", "DataFrame"):
        return _from_pandas(keyword, given)
    if is_from(given, "polars", "DataFrame"):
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
    if hasattr(given, "__arrow_c_stream__") or is_from(given, "pyarrow", "Table", "RecordBatch"):
        return _from_arrow(keyword, given)
    if keyword in PAIRS and (is_rows or isinstance(given, np.ndarray)):
        return _matrix(keyword, given)
    hint = "; for coordinates, give {'x': xy[:, 0], 'y': xy[:, 1]}" * isinstance(given, np.ndarray)
    kind = type(given).__name__
    raise InputError(f"{keyword} is a path, a data frame or a dict of columns, not {kind}{hint}")


def _numbered(table: Table, count: int) -> Table:
    return replace(table, index=_columns.positions(count))


def _matrix(keyword: str, given: Any) -> Table:
    """Durations become minutes, and a masked cell is empty."""
    try:
        cells = np.asanyarray(given)
    except ValueError as cause:
        raise InputError(f"{keyword}: a matrix holds rows of numbers: {cause}") from None
    if cells.ndim != 2 or cells.size == 0:
        raise InputError(f"{keyword}: a matrix has rows and columns, not the shape {cells.shape}")
    flat = cells.ravel() if isinstance(cells, np.ma.MaskedArray) else np.asarray(cells).ravel()
    column = _columns.from_array(flat if flat.dtype.kind in "fmO" else _floats(keyword, flat))
    figures, are_minutes = column.cells if column.layout == "numbers" else (None, False)
    figures = _floats(keyword, flat) if figures is None else figures
    return Table(
        matrix=np.ma.filled(figures, np.nan).reshape(cells.shape), holds_minutes=are_minutes
    )


def _floats(keyword: str, cells: NDArray[Any]) -> NDArray[np.float64]:
    try:
        return cells.astype(np.float64)
    except (TypeError, ValueError) as cause:
        raise InputError(f"{keyword}: a matrix holds rows of numbers: {cause}") from None


def refuse_reordered(values: Mapping[str, Any]) -> None:
    """A frame of pairs labelled 0, 1, 2 has two readings beside a table that reorders those."""
    for keyword in PAIRS:
        pairs = values.get(keyword)
        if not isinstance(pairs, Table) or not pairs.is_labelled or pairs.matrix is None:
            continue
        others = {"inbound": ("suppliers", "sites"), "site_distances": ("sites", "sites")}
        sides = others.get(keyword, ("sites", "clients"))
        for side, count in zip(sides, pairs.matrix.shape, strict=True):
            if isinstance(table := values.get(side), Table) and _reorders(table, count):
                raise InputError(
                    f"{keyword} has the labels 0 to {count - 1}, and {side} has them in another "
                    f"order; to go by position give {keyword}.to_numpy(), and to go by label sort "
                    f"{side} by them"
                )


def _reorders(table: Table, count: int) -> bool:
    heads_ids = re.compile(r"(?i)(.*id|site|client|supplier|name|index|no|nr|number|code)")
    named = (column for label, column in table.columns if heads_ids.fullmatch(_heading(label)))
    order = np.arange(count)
    for column in (*named, table.index):
        if column is None or column.layout != "integers":
            continue
        if np.array_equal(np.sort(column.cells), order):
            return not np.array_equal(column.cells, order)
    return False


def _column_of(keyword: str, label: object, cells: Any) -> Column:
    if is_from(cells, "pandas", "Series", "Index"):
        return _columns.from_pandas(cells)
    if is_from(cells, "polars", "Series"):
        return _columns.from_polars(cells)
    if is_from(cells, "pyarrow", "Array", "ChunkedArray"):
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
    if any(is_from(cells, "pandas", "Series") for cells in given.values()):
        return replace(_from_pandas(keyword, _aligned(keyword, given)), library="dict")
    systems = (getattr(cells, "crs", None) for cells in given.values())
    crs = next((_crs_text(crs) for crs in systems if crs is not None), None)
    columns = [(label, _column_of(keyword, label, cells)) for label, cells in given.items()]
    return _numbered(Table("dict", columns, crs=crs), len(columns[0][1]) if columns else 0)


def _aligned(keyword: str, given: Mapping[Any, Any]) -> Any:
    """Series meet by their indexes."""
    import pandas as pd

    try:
        return pd.DataFrame(dict(given))
    except (TypeError, ValueError) as cause:
        raise InputError(f"{keyword}: the columns do not line up: {cause}") from None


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
    edges = (index, frame.columns)
    are_ranges = keyword in PAIRS and all(isinstance(edge, pd.RangeIndex) for edge in edges)
    if are_ranges and all(e.name is None and e.equals(pd.RangeIndex(len(e))) for e in edges):
        return replace(_matrix(keyword, frame.to_numpy()), library="pandas", is_labelled=True)

    def typed(cells: Any) -> Column:
        return _columns.from_pandas(cells).typed(cells.dtype)

    levels = [(name, level) for level, name in enumerate(index.names) if name is not None]
    if keyword in PAIRS and not levels and _labels_pairs(frame):
        levels = [("", level) for level in range(index.nlevels)]
    if are_ranges and {index.name, frame.columns.name} <= {None, "id"}:
        # Like an array, a frame that is only numbered has a row for each site or supplier.
        levels = [("supplier" if keyword == "inbound" else "site", 0)]
    columns = [
        (name, typed(index.get_level_values(level)))
        for name, level in levels
        if name not in frame.columns
    ]
    columns += [
        (label, typed(cells)) for label, cells in frame.items() if cells.dtype.name != "geometry"
    ]
    table = Table("pandas", columns)
    layers = [(label, cells) for label, cells in frame.items() if cells.dtype.name == "geometry"]
    if is_from(frame, "geopandas", "GeoDataFrame") and hasattr(frame, "geometry"):
        shapes = (frame.geometry.name, _shapes(np.asarray(frame.geometry.array)))
        table = Table("geopandas", [*columns, shapes], crs=frame.crs and _crs_text(frame.crs))
    elif layers:
        label, cells = layers[0][0], layers[0][1].array
        shapes = (label, _shapes(np.asarray(cells)))
        table = Table("pandas", [*columns, shapes], crs=cells.crs and _crs_text(cells.crs))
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
