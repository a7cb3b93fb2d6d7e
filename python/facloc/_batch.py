"""Solves many variations of one request, in turn or on an executor, and loses none to another."""

from collections.abc import Callable, Mapping
from concurrent.futures import CancelledError, Future
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Any

from . import _native
from ._answer import Answer
from ._errors import InputError, Interrupted, warn
from ._executors import Fetch, sharing
from ._progress import Line
from ._request import Layer, Request, layer
from ._waiting import TICK_SECONDS, wait_for

OnAnswer = Callable[[Any, Answer], object] | bool | None


@dataclass(frozen=True)
class Variation:
    """A scenario, or a step of a sweep."""

    name: str
    own: Layer
    is_step: bool

    def solve(self, base: Request, tick: Callable[[], object], last: Answer | None) -> Answer:
        """A step starts from the plan of the ``last``."""
        request = base.overlaid(self.own)
        call = request.call()

        def solved() -> _native.Solved:
            if self.is_step:
                return request.prepare("sweep", call).solve(last._solved if last else None)
            return request.session.scenario(self.name, request.options(), call)

        return wait_for(lambda: Answer(request, solved(), self.name), call, tick)


def _solve_on_worker(fetch: Fetch, variation: Variation) -> Answer:
    shared = fetch()

    def stop_if_ended() -> None:
        if shared.ended.is_set():
            raise CancelledError

    stop_if_ended()
    answer = variation.solve(shared.request, stop_if_ended, None)
    # The caller has the tables, so they do not travel back.
    answer._request = Request()
    return answer


class Batch:
    """The variations of ``base`` by their keys, and the answers so far."""

    def __init__(self, base: Request, are_steps: bool) -> None:
        self.base = base
        self._are_steps = are_steps
        self._keys: list[Any] = []
        self._variations: dict[Any, Variation] = {}
        self._answers: dict[Any, Answer] = {}
        self._warned: set[str] = set()

    def add(self, key: Any, keywords: Mapping[str, Any]) -> None:
        self._keys.append(key)
        try:
            self._variations[key] = Variation(str(key), layer(keywords), self._are_steps)
        except InputError as error:
            self._answers[key] = Answer._failed(error)

    def answers(self) -> dict[Any, Answer]:
        return {key: self._answers[key] for key in self._keys if key in self._answers}

    def warn_once(self, messages: list[str]) -> None:
        warn(message for message in messages if message not in self._warned)
        self._warned.update(messages)

    def solve(self, executor: Any, progress: OnAnswer, quiet: bool) -> None:
        """Raises the first error only if nothing else came of the batch."""

        def keep(key: Any, answer: Answer) -> None:
            self._answers[key] = answer
            if callable(progress):
                progress(key, answer)

        def tick() -> None:
            line.show(f"{len(self._answers)} of {len(self._keys)} solved")

        with Line(progress, quiet) as line:
            if executor is None:
                self._solve_in_turn(keep, tick)
            else:
                self._solve_on(executor, keep, tick)
        errors = {key: one.error for key, one in self.answers().items() if one.error is not None}
        if errors and len(errors) == len(self._keys):
            raise next(iter(errors.values()))
        for answer in self.answers().values():
            self.warn_once(answer.warnings)
        self.warn_once([f"{key!r} has no answer: {self._answers[key].reason}" for key in errors])

    def _solve_in_turn(self, keep: Callable[[Any, Answer], None], tick: Callable[[], None]) -> None:
        last = None
        for key, variation in self._variations.items():
            try:
                answer = variation.solve(self.base, tick, last)
            except Interrupted as interrupt:
                if interrupt.answer is not None:
                    self._answers[key] = interrupt.answer
                raise
            except (ValueError, OSError, RuntimeError, MemoryError) as error:
                answer = Answer._failed(error)
            keep(key, answer)
            last = last if answer.objective is None else answer

    def _solve_on(
        self, executor: Any, keep: Callable[[Any, Answer], None], tick: Callable[[], None]
    ) -> None:
        # The executor already has a task for each core.
        single = Request(*self.base.layers, {"threads": self.base.values.get("threads") or "1"})
        pending: dict[Future[Answer], Any] = {}
        ended: SimpleQueue[Future[Answer]] = SimpleQueue()
        with sharing(executor, single) as (pool, fetch):
            try:
                for key, variation in self._variations.items():
                    future = _submitted(pool, fetch, variation)
                    pending[future] = key
                    future.add_done_callback(ended.put)
                while pending:
                    tick()
                    try:
                        future = ended.get(timeout=TICK_SECONDS)
                    except Empty:
                        continue
                    key = pending.pop(future)
                    keep(key, self._received(future, self._variations[key]))
            finally:
                for future in pending:
                    future.cancel()

    def _received(self, future: Future[Answer], variation: Variation) -> Answer:
        if error := CancelledError() if future.cancelled() else future.exception():
            return Answer._failed(error)
        answer = future.result()
        answer._request = self.base.overlaid(variation.own)
        return answer


def _submitted(pool: Any, fetch: Fetch, variation: Variation) -> Future[Answer]:
    """A pool that has broken refuses further tasks, which must not lose those that it finished."""
    future: Future[Answer] = Future()
    try:
        future = pool.submit(_solve_on_worker, fetch, variation)
    except RuntimeError as error:
        future.set_exception(error)
    return future
