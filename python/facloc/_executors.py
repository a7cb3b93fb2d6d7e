"""Gets the tables that all scenarios share to an executor's workers, once for each."""

import os
import pickle
import sys
import tempfile
import threading
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache, lru_cache, partial
from typing import Any

from ._errors import InputError
from ._request import Request


@dataclass
class Shared:
    """What a worker keeps from one scenario to the next."""

    request: Request
    # Set when the run is over, to stop the searches in this process that nobody waits for.
    ended: threading.Event = field(default_factory=threading.Event)

    def __reduce__(self) -> tuple[Any, ...]:
        return Shared, (self.request,)

    def __call__(self) -> "Shared":
        return self


# Goes with each task, and finds the shared part on whichever worker the task runs.
Fetch = Callable[[], Shared]


@contextmanager
def sharing(executor: Any, request: Request) -> Iterator[tuple[Executor, Fetch]]:
    """The executor to submit to, and what its tasks fetch ``request`` with."""
    shared, dask = Shared(request), sys.modules.get("distributed")
    if dask and isinstance(executor, dask.Client):
        executor = executor.get_executor()
    if not callable(getattr(executor, "submit", None)):
        raise InputError(f"executor is a concurrent.futures.Executor, not {executor!r}")
    client = getattr(executor, "_client", None)
    if dask and isinstance(client, dask.Client):
        # Unlike scattered data, a plugin also reaches a worker that replaces a lost one.
        name = f"facloc-{uuid.uuid4().hex}"
        client.register_plugin(_plugin(shared), name=name)
        try:
            yield executor, partial(_from_plugin, name)
        finally:
            client.unregister_worker_plugin(name)
    elif isinstance(executor, ProcessPoolExecutor):
        with tempfile.TemporaryDirectory(prefix="facloc-") as folder:
            path = os.path.join(folder, uuid.uuid4().hex)
            with open(path, "wb") as file:
                pickle.dump(shared, file, pickle.HIGHEST_PROTOCOL)
            yield executor, partial(_from_file, path)
    else:
        try:
            yield executor, shared
        finally:
            shared.ended.set()


@lru_cache(maxsize=1)
def _from_file(path: str) -> Shared:
    with open(path, "rb") as file:
        shared: Shared = pickle.load(file)
    return shared


def _from_plugin(name: str) -> Shared:
    from distributed import get_worker

    shared: Shared = get_worker().plugins[name].shared
    return shared


def _plugin(shared: Shared) -> Any:
    return _plugin_class()(shared)


@cache
def _plugin_class() -> Any:
    """Made when it is first needed, since Dask may not be installed."""
    from distributed import WorkerPlugin

    class Tables(WorkerPlugin):
        def __init__(self, shared: Shared) -> None:
            self.shared = shared

        def __reduce__(self) -> tuple[Any, ...]:
            return _plugin, (self.shared,)

        def teardown(self, worker: object) -> None:
            self.shared.ended.set()

    return Tables
