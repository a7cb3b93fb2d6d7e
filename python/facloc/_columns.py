"""A column from any library, copied into one of the four layouts that the readers take."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import Decimal
from functools import cached_property
from numbers import Integral, Real
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

# Dates are never read as figures, so more than this are not worth spelling out as ids.
_MOST_DATES = 10_000


@dataclass(frozen=True)
class Column:
    """crates/fl-python/src/frame.rs describes the layouts."""

    layout: Literal["numbers", "integers", "texts", "shapes"]
    cells: Any
    # The cells as they were given, where the layout does not keep their type.
    originals: Any = None
    # The column's type, in its own library's terms.
    dtype: Any = None

    def __len__(self) -> int:
        if self.layout == "texts":
            return int(self.cells[0].count(0) if self.cells[1] is None else len(self.cells[1]))
        return len(self.cells[0] if self.layout == "numbers" else self.cells)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "values"}

    def typed(self, dtype: Any) -> "Column":
        return replace(self, dtype=dtype)

    @property
    def is_geometry(self) -> bool:
        return self.layout == "shapes" or (self.layout == "numbers" and self.cells[0].ndim == 2)

    @cached_property
    def values(self) -> list[Any]:
        """The cells as Python objects. What stands for an empty one depends on the layout."""
        if self.layout == "texts":
            data, codes = self.cells
            names = self.originals or data.decode().split("\0")[:-1]
            return names if codes is None else list(map([*names, None].__getitem__, codes.tolist()))
        if self.originals is not None or self.layout == "shapes":
            return list(self.originals or self.cells)
        return list((self.cells if self.layout == "integers" else self.cells[0]).tolist())

    def rows_of(self, ids: Sequence[str]) -> list[int | None]:
        """A row that holds each of ``ids``, which are spelled as the readers spell them."""
        keys: Sequence[Any] = ids
        if self.is_geometry:
            cells = []
        elif self.layout == "integers":
            cells, keys = self.cells.tolist(), [_parsed(int, id) for id in ids]
        elif self.layout == "numbers":
            cells, keys = self.cells[0].tolist(), [_parsed(float, id) for id in ids]
        elif self.originals is None:
            cells = list(map(str.strip, self.values))
        else:
            cells = [(spelled(value) or "").strip() for value in self.values]
        return list(map(dict(zip(cells, range(len(cells)), strict=True)).get, keys))


def _parsed(kind: type, text: str) -> Any:
    try:
        return kind(text)
    except ValueError:
        return None


def is_missing(value: object) -> bool:
    if isinstance(value, float | np.floating):
        return bool(np.isnan(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def spelled(value: object) -> str | None:
    """A cell or an id as text."""
    if isinstance(value, str):
        return value
    if is_missing(value):
        return None
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    return value.hex() if isinstance(value, bytes) else str(value)


def positions(count: int) -> Column:
    return Column("integers", np.arange(count, dtype=np.int64))


def points(axes: Any) -> Column:
    return Column("numbers", (np.asarray(axes, dtype=np.float64).reshape(-1, 2), False))


def _texts(values: Sequence[Any], codes: NDArray[np.int64] | None = None) -> Column:
    texts = ((spelled(value) or "").replace("\0", "\ufffd") + "\0" for value in values)
    return Column("texts", ("".join(texts).encode(), codes), originals=list(values))


def _joined(data: bytes, count: int) -> Column | None:
    """From texts with a NUL between each two, unless one holds a NUL of its own."""
    breaks = len(data) - np.count_nonzero(np.frombuffer(data, np.uint8))
    return Column("texts", (data + b"\0", None)) if breaks == count - 1 else None


def from_categories(names: Sequence[Any], codes: NDArray[Any]) -> Column:
    """The code -1 is an empty cell."""
    distinct = from_objects([*names, None] if (codes < 0).any() else list(names))
    if distinct.layout == "integers":
        return Column("integers", distinct.cells[codes])
    if distinct.layout == "numbers":
        return Column("numbers", (distinct.cells[0][codes], distinct.cells[1]))
    return _texts(names, codes.astype(np.int64))


def from_array(array: NDArray[Any]) -> Column:
    """Durations become minutes."""
    kind = array.dtype.kind
    if isinstance(array, np.ma.MaskedArray):
        if kind in "fm":
            return from_array(array.filled(array.dtype.type("NaT" if kind == "m" else "nan")))
        return from_objects(array.tolist())
    if kind in "fm":
        figures = array / np.timedelta64(1, "m") if kind == "m" else array
        return Column("numbers", (figures.astype(np.float64), kind == "m"))
    if kind == "b":
        return _texts([False, True], array.astype(np.int64))
    if kind == "i" or (kind == "u" and array.max(initial=0) < 2**63):
        return Column("integers", array.astype(np.int64))
    if kind == "M" and len(array) > _MOST_DATES:
        return _texts(["a date"], np.zeros(len(array), np.int64))
    return from_objects((array.astype("datetime64[us]") if kind == "M" else array).tolist())


def from_objects(values: list[Any]) -> Column:
    types = set(map(type, values))
    if types == {float}:
        return from_array(np.array(values))
    if not types <= {str, type(None)} and types != {int}:
        values = [None if is_missing(value) else value for value in values]
        types = set(map(type, values))
    has_gaps, types = type(None) in types, types - {type(None)}

    def are_all(*bases: type) -> bool:
        return all(issubclass(kind, bases) and kind is not bool for kind in types)

    if are_all(str):
        texts = [text or "" for text in values] if has_gaps else values
        return _joined("\0".join(texts).encode(), len(texts)) or _texts(values)
    if all(hasattr(kind, "wkb") for kind in types):
        return Column("shapes", [None if shape is None else shape.wkb for shape in values])
    if are_all(timedelta, np.timedelta64):
        return from_array(np.array(values, dtype="timedelta64[us]"))
    if not are_all(Real, Decimal):
        return _texts(values)
    is_whole = are_all(Integral, Decimal) and (
        Decimal not in types or all(_is_whole(value) for value in values if value is not None)
    )
    try:
        if is_whole and not has_gaps:
            return Column("integers", np.array(values, dtype=np.int64), originals=values)
        figures = np.array(values, dtype=np.float64)
    except OverflowError:
        return _texts(values)
    if is_whole and np.nanmax(np.abs(figures)) >= 2**53:
        return _texts(values)  # As text, an id keeps all its digits.
    return Column("numbers", (figures, False), originals=values)


def _is_whole(value: Any) -> bool:
    number = Decimal(value if isinstance(value, Decimal) else int(value))
    return number.is_finite() and number == number.to_integral_value()


def from_arrow(array: Any) -> Column:
    import pyarrow as pa
    import pyarrow.compute as pc

    if isinstance(array, pa.ChunkedArray):
        array = array.chunk(0) if array.num_chunks == 1 else array.combine_chunks()
    if pa.types.is_dictionary(array.type):
        codes = array.indices.cast(pa.int64()).fill_null(-1).to_numpy()
        return from_categories(array.dictionary.to_pylist(), codes)
    if str(array.type) in ("string", "large_string", "string_view"):
        texts = array.cast(pa.large_string()).fill_null("")
        one_list = pa.LargeListArray.from_arrays([0, len(texts)], texts)
        data = pc.binary_join(one_list, pa.scalar("\0", texts.type))[0].as_buffer()
        return _joined(data.to_pybytes(), len(texts)) or _texts(array.to_pylist())
    if isinstance(array, pa.ExtensionArray):
        return from_objects(array.to_pylist())
    if pa.types.is_nested(array.type):
        return from_objects([None] * len(array))
    return from_array(array.to_numpy(zero_copy_only=False))


def from_pandas(series: Any) -> Column:
    """A series or an index."""
    dtype = series.dtype
    if dtype.name == "category":
        return from_categories(series.array.categories.tolist(), series.array.codes)
    if str(getattr(dtype, "storage", "")).startswith("pyarrow"):
        return from_arrow(series.array.__arrow_array__())
    return from_array(series.to_numpy("datetime64[us]" if dtype.kind == "M" else None))


def from_polars(series: Any) -> Column:
    import polars as pl

    if series.dtype in (pl.String, pl.Categorical, pl.Enum):
        data = series.cast(pl.String).fill_null("").str.join("\0").item().encode()
        return _joined(data, len(series)) or _texts(series.to_list())
    if series.dtype.is_nested():
        return from_objects([None] * len(series))
    if str(series.dtype).endswith("128") or series.dtype.is_decimal():
        return from_objects(series.to_list())
    return from_array(series.to_numpy())
