"""Compiled work runs on a second thread, so that the first can take Ctrl-C and call back."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

from . import _native
from ._errors import Interrupted, warn
from ._progress import Line, Progress

T = TypeVar("T")
OnProgress = Callable[[Progress], object] | bool | None

TICK_SECONDS = 0.05


def wait_for(
    work: Callable[[], T], call: _native.Call, tick: Callable[[], object] = lambda: None
) -> T:
    """Do ``work``, and meanwhile call ``tick`` often, and once more at the end.

    Whatever is raised on this thread stops the work, and Ctrl-C comes out as ``Interrupted``.
    """
    ended = threading.Event()
    outcome: dict[str, Any] = {}

    def attempt() -> None:
        try:
            outcome["result"] = work()
        except BaseException as error:  # noqa: BLE001 - raised again by the waiting thread
            outcome["error"] = error
        finally:
            ended.set()

    call.set_interrupt(False)
    try:
        threading.Thread(target=attempt, name="facloc", daemon=True).start()
        while not ended.wait(TICK_SECONDS):
            tick()
        tick()
    except BaseException as cause:
        call.set_interrupt(True)
        # Reading cannot be stopped and has nothing to keep, so it is left to end by itself.
        ended.wait(None if call.has_searched() else TICK_SECONDS)
        if isinstance(cause, KeyboardInterrupt):
            raise Interrupted(outcome.get("result")) from None
        raise
    if "error" in outcome:
        raise outcome.pop("error")
    result: T = outcome["result"]
    return result


def watch(work: Callable[[], T], call: _native.Call, progress: OnProgress, quiet: bool) -> T:
    """As ``wait_for``, passing on the warnings and the progress as they come."""
    state: object = "working; an interrupt keeps the best plan"

    def relay() -> None:
        nonlocal state
        warn(call.take_warnings())
        if news := call.take_progress():
            state = latest = Progress(*news, line.seconds())
            if callable(progress):
                progress(latest)
        line.show(state)

    with Line(progress, quiet) as line:
        return wait_for(work, call, relay)
