"""From keywords to the command's options."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property, reduce
from typing import Any

import numpy as np

from . import _masks, _native, _tables
from ._columns import spelled
from ._errors import InputError, KeywordError
from ._masks import Mask
from ._tables import Table

KEYWORDS = {keyword["name"]: keyword for keyword in _native.keywords()}
# The counts of which there may be one for each period.
BY_PERIOD = ("open", "add")


@dataclass(frozen=True)
class File:
    """A path, with where it was given and how its file then stood."""

    path: str
    folder: str
    stamp: tuple[int, int] | None

    @classmethod
    def at(cls, given: str | bytes | os.PathLike[Any]) -> "File":
        path = os.path.expanduser(os.fsdecode(given))
        return cls(path, os.getcwd(), _stamp(path))

    def __fspath__(self) -> str:
        # As it was typed if that will do, since messages quote it.
        return self.path if os.getcwd() == self.folder else os.path.join(self.folder, self.path)

    def has_changed(self) -> bool:
        return _stamp(os.fspath(self)) != self.stamp


def _stamp(path: str) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return _stamp(path.rpartition("#")[0]) if "#" in path else None
    return status.st_size, status.st_mtime_ns


Value = bool | str | list[str] | File | Table | Mask
Layer = dict[str, Value]
Place = str | os.PathLike[str]


def layer(keywords: Mapping[str, Any]) -> Layer:
    """The keywords as option values, each of which has been found valid alone."""
    values = {}
    for given, value in keywords.items():
        name = str(given).replace("-", "_")
        if name not in KEYWORDS:
            try:
                _native.Options([(name, False)])
            except InputError as error:
                raise KeywordError(str(error).replace("-", "_")) from None
        values[name] = _value(name, value)
    options_of(values)
    return values


def _value(name: str, value: Any) -> Value:
    kind = KEYWORDS[name]["kind"]
    if value is None or isinstance(value, bool | np.bool_):
        return bool(value)
    if name in _masks.KEYWORDS and (mask := _masks.read(name, value)):
        return mask
    if kind == "path":
        if isinstance(value, str | bytes | os.PathLike):
            return File.at(value)
        if name in _tables.PLANS and hasattr(value, "_as_plan"):
            return Table(json=value._as_plan())
        return _tables.read(name, value)
    if isinstance(value, Mapping) and kind == "list":
        return [f"{role}={spelled(heading) or ''}" for role, heading in value.items()]
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, Iterable) and not isinstance(value, str):
        # Any list at all gets the command's refusal where an option takes one value.
        takes_list = kind == "list" or name in BY_PERIOD
        return ([spelled(item) or "" for item in value] or False) if takes_list else []
    if isinstance(value, timedelta | np.timedelta64):
        second = timedelta(seconds=1) if isinstance(value, timedelta) else np.timedelta64(1, "s")
        return f"{value / second}{'' if name == 'time_limit' else 's'}"
    return "nan" if (text := spelled(value)) is None else text


def options_of(values: Layer) -> _native.Options:
    def text(name: str, value: Value) -> bool | str | list[str]:
        if isinstance(value, Table | Mask):
            return name
        return os.fspath(value) if isinstance(value, File) else value

    return _native.Options([(name, text(name, value)) for name, value in values.items()])


class Request:
    """Layers of options, each laid over those before it, and the tables that they hold."""

    def __init__(self, *layers: Layer) -> None:
        self.layers = layers = _with_ids_for_masks(layers)
        self._reader: Request | None = None
        self.values = {name: value for one in layers for name, value in one.items()}
        _tables.refuse_reordered(self.values)
        self._edges = self._ids_for_matrix()
        self.values |= self._edges
        self.tables = {name: one for name, one in self.values.items() if isinstance(one, Table)}

    def __reduce__(self) -> tuple[Any, ...]:
        return Request, self.layers

    def _ids_for_matrix(self) -> Layer:
        """A matrix's rows and columns are known by their positions, unless a table lists them."""
        pairs = self.values.get("costs") or self.values.get("prizes")
        between = self.values.get("site_distances")
        others = ("costs", "prizes", "lanes", "file", "sites", "existing", "clients")
        if not any(map(self.values.get, others)):
            edges = between.edges if isinstance(between, Table) else None
            return {"sites": edges[0]} if edges else {}
        if not isinstance(pairs, Table) or not pairs.edges:
            return {}
        sites, clients = pairs.edges
        missing: Layer = {} if self.values.get("clients") else {"clients": clients}
        has_sites = self.values.get("sites") or self.values.get("existing")
        return missing if has_sites else missing | {"sites": sites}

    def overlaid(self, top: Layer) -> "Request":
        """With one more layer. Unless that changes a table, what has been read is shared."""
        request = Request(*self.layers, top)
        if request.tables == self.tables:
            request._reader = self
        return request

    @cached_property
    def session(self) -> _native.Session:
        if self._reader:
            return self._reader.session
        return _native.Session({name: table.native for name, table in self.tables.items()})

    def options(self) -> _native.Options:
        # The threads are the call's: those of a session would be shared by all that use it.
        layers = (*self.layers, {**self._edges, "threads": False})
        return reduce(_native.Options.overlaid, map(options_of, layers))

    def call(self) -> _native.Call:
        threads = self.values.get("threads")
        return _native.Call(int(threads) if isinstance(threads, str) else None)

    def prepare(self, task: str, call: _native.Call) -> _native.Job:
        return self.session.prepare(task, self.options(), call)

    def refuse_changed_files(self) -> None:
        for value in self.values.values():
            if isinstance(value, File) and value.has_changed():
                raise InputError(f"{value.path} has changed or gone since this answer was found")


def _with_ids_for_masks(layers: tuple[Layer, ...]) -> tuple[Layer, ...]:
    """Each mask becomes the ids that it chooses. The readers say which column holds those."""
    masked = [name for one in layers for name, value in one.items() if isinstance(value, Mask)]
    if not masked:
        return layers
    plain = Request(*({k: v for k, v in one.items() if k not in _masks.KEYWORDS} for one in layers))
    keyword = "sites" if any(map(plain.values.get, ("sites", "costs", "prizes"))) else "clients"
    if (table := plain.tables.get(keyword)) is None:
        raise InputError(f"{masked[0]}: a mask needs a frame that lists the sites; give their ids")
    options = plain.options().overlaid(options_of({"no_compare": False}))
    heading = dict(plain.session.id_columns(options, plain.call()))[keyword]

    def resolved(name: str, value: Value) -> Value:
        if not isinstance(value, Mask):
            return value
        ids = value.ids(name, table, heading)
        if name in _tables.PLANS:
            return _tables.read(name, {"site": ids})
        return [spelled(id) or "" for id in ids] or False

    return tuple({name: resolved(name, value) for name, value in one.items()} for one in layers)
