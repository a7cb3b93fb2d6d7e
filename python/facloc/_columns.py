"""A column from any library, copied into one of the few layouts that the readers take."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from numbers import Integral, Real
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native

NO_INTEGER = np.iinfo(np.int64).min
# Dates are never read as figures, so more than this are not worth spelling out as ids.
_MOST_DATES = 10_000
Layout = Literal["numbers", "minutes", "integers", "texts", "packed", "categories", "points", "wkb"]


@dataclass(frozen=True)
class Column:
    """The arguments of the ``_native.Column`` method that ``layout`` names."""

    layout: Layout
    parts: tuple[Any, ...]
    # The cells as they were given, where the layout does not keep their type.
    originals: Any = None
    # The column's type, in its own library's terms.
    dtype: Any = None

    def __len__(self) -> int:
        return len(self.parts[-1]) - (self.layout == "packed")

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "values"}

    def native(self) -> _native.Column:
        column: _native.Column = getattr(_native.Column, self.layout)(*self.parts)
        return column

    def typed(self, dtype: Any) -> "Column":
        return replace(self, dtype=dtype)

    @cached_property
    def values(self) -> list[Any]:
        """The cells as Python objects. What stands for an empty one depends on the layout."""
        if self.layout == "categories":
            return [self.originals[code] if code >= 0 else None for code in self.parts[1].tolist()]
        if self.originals is not None:
            return list(self.originals)
        if self.layout == "packed":
            data, offsets = self.parts
            return [data[start:end].decode() for start, end in pairwise(offsets.tolist())]
        cells = self.parts[0]
        return cells if isinstance(cells, list) else list(cells.tolist())

    def rows_of(self, ids: Sequence[str]) -> list[int | None]:
        """A row that holds each of ``ids``, which are spelled as the readers spell them."""
        keys: Sequence[Any] = ids
        if self.layout in ("numbers", "integers"):
            kind = float if self.layout == "numbers" else int
            cells, keys = self.parts[0].tolist(), [_parsed(kind, id) for id in ids]
        elif self.layout in ("minutes", "points", "wkb"):
            cells = []
        elif self.layout == "packed":
            cells = list(map(str.strip, self.values))
        else:
            cells = [(spelled(value) or "").strip() for value in self.values]
        return list(map(dict(zip(cells, range(len(cells)), strict=True)).get, keys))


def _parsed(kind: type, text: str) -> Any:
    try:
        return kind(text)
    except ValueError:
        return None


def _is_missing(value: object) -> bool:
    if isinstance(value, float | np.floating):
        return bool(np.isnan(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def spelled(value: object) -> str | None:
    """A cell or an id as text."""
    if isinstance(value, str):
        return value
    if _is_missing(value):
        return None
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    return value.hex() if isinstance(value, bytes) else str(value)


def positions(count: int) -> Column:
    return Column("integers", (np.arange(count, dtype=np.int64),))


def from_categories(names: Sequence[Any], codes: NDArray[Any]) -> Column:
    """A negative code is an empty cell."""
    names, codes = list(names), codes.astype(np.int64)
    distinct = from_objects(names)
    if distinct.layout in ("numbers", "integers"):
        empty = np.nan if distinct.layout == "numbers" else NO_INTEGER
        return Column(distinct.layout, (np.append(distinct.parts[0], empty)[codes],))
    return Column("categories", ([spelled(name) or "" for name in names], codes), originals=names)


def from_array(array: NDArray[Any], missing: NDArray[np.bool_] | None = None) -> Column:
    """Durations become minutes."""
    if isinstance(array, np.ma.MaskedArray):
        array, missing = array.data, np.ma.getmaskarray(array)
    kind = array.dtype.kind
    if kind in "fm":
        figures = (array / np.timedelta64(1, "m") if kind == "m" else array).astype(np.float64)
        return Column(
            "minutes" if kind == "m" else "numbers", (_blanked(figures, missing, np.nan),)
        )
    if kind == "b":
        return from_categories([False, True], _blanked(array.astype(np.int64), missing, -1))
    if kind == "i" or (kind == "u" and array.max(initial=0) < 2**63):
        return Column("integers", (_blanked(array.astype(np.int64), missing, NO_INTEGER),))
    if kind == "M":
        if len(array) > _MOST_DATES:
            return from_categories(["a date"], np.zeros(len(array)))
        return from_objects(array.astype("datetime64[us]").tolist())
    return from_objects(_blanked(array.astype(object), missing, None).tolist())


def _blanked(array: NDArray[Any], missing: NDArray[np.bool_] | None, empty: Any) -> NDArray[Any]:
    if missing is not None:
        array[missing] = empty
    return array


def from_objects(values: list[Any]) -> Column:
    types = set(map(type, values))
    if types <= {str, type(None)}:
        return Column("texts", (values,))
    if types == {float}:
        return Column("numbers", (np.array(values),))
    if types != {int}:
        values = [None if _is_missing(value) else value for value in values]
        types = set(map(type, values)) - {type(None)}

    def are_all(*bases: type) -> bool:
        return all(issubclass(kind, bases) and kind is not bool for kind in types)

    if types and all(hasattr(kind, "wkb") for kind in types):
        return Column("wkb", ([None if shape is None else shape.wkb for shape in values],))
    if are_all(timedelta, np.timedelta64):
        return from_array(np.array(values, dtype="timedelta64[us]"))
    is_whole = are_all(Integral, Decimal) and (
        Decimal not in types or all(_is_whole(value) for value in values if value is not None)
    )
    try:
        if is_whole:
            whole = [NO_INTEGER if value is None else int(value) for value in values]
            return Column("integers", (np.array(whole, dtype=np.int64),), originals=values)
        if are_all(Real, Decimal):
            return Column("numbers", (np.array(values, dtype=np.float64),), originals=values)
    except OverflowError:
        pass  # As text, an id keeps all its digits.
    return Column("texts", ([spelled(value) for value in values],), originals=values)


def _is_whole(value: Any) -> bool:
    number = Decimal(value if isinstance(value, Decimal) else int(value))
    return number.is_finite() and number == number.to_integral_value()


def from_arrow(array: Any) -> Column:
    import pyarrow as pa

    if isinstance(array, pa.ChunkedArray):
        array = array.chunk(0) if array.num_chunks == 1 else array.combine_chunks()
    if isinstance(array, pa.ExtensionArray):
        return from_objects(array.to_pylist())
    kind, types = array.type, pa.types
    if types.is_dictionary(kind):
        codes = array.indices.cast(pa.int64()).fill_null(-1).to_numpy()
        return from_categories(array.dictionary.to_pylist(), codes)
    if str(kind) in ("string", "large_string", "string_view"):
        array = array.cast(pa.large_string())
        array = array.fill_null("") if array.null_count else array
        _, offsets, data = array.buffers()
        ends = np.frombuffer(offsets, np.int64)[array.offset : array.offset + len(array) + 1]
        text = data[int(ends[0]) : int(ends[-1])].to_pybytes() if data else b""
        return Column("packed", (text, ends - ends[0]))
    if array.null_count and (types.is_integer(kind) or types.is_boolean(kind)):
        filled = array.fill_null(False if types.is_boolean(kind) else 0)
        missing = array.is_null().to_numpy(zero_copy_only=False)
        return from_array(filled.to_numpy(zero_copy_only=False), missing)
    if types.is_nested(kind):
        return from_objects([None] * len(array))
    return from_array(array.to_numpy(zero_copy_only=False))


def from_pandas(series: Any) -> Column:
    """A series or an index."""
    dtype = series.dtype
    if isinstance(dtype, np.dtype):
        return from_array(series.to_numpy())
    cells = series.array
    if dtype.name == "category":
        return from_categories(cells.categories.tolist(), cells.codes)
    if str(getattr(dtype, "storage", "")).startswith("pyarrow"):
        return from_arrow(cells.__arrow_array__())
    if dtype.kind in "biuf" and hasattr(dtype, "numpy_dtype"):
        return from_array(cells.to_numpy(dtype.numpy_dtype, na_value=0), cells.isna())
    if dtype.kind == "M":
        return from_array(cells.to_numpy("datetime64[us]"))
    return from_array(np.asarray(cells, dtype=object), np.asarray(cells.isna()))


def from_polars(series: Any) -> Column:
    import polars as pl

    dtype = series.dtype
    if dtype in (pl.String, pl.Categorical, pl.Enum):
        texts = series.cast(pl.String).fill_null("")
        offsets = np.zeros(len(texts) + 1, np.int64)
        np.cumsum(texts.str.len_bytes().to_numpy(), dtype=np.int64, out=offsets[1:])
        return Column("packed", (texts.str.join("").item().encode(), offsets))
    if dtype.is_nested():
        return from_objects([None] * len(series))
    if str(dtype).endswith("128") or dtype.is_decimal():
        return from_objects(series.to_list())
    if series.null_count() and (dtype.is_integer() or dtype == pl.Boolean):
        filled = series.fill_null(False if dtype == pl.Boolean else 0)
        return from_array(filled.to_numpy(), series.is_null().to_numpy())
    return from_array(series.to_numpy())
