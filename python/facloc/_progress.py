"""Where a search stands, and the line that shows it."""

import sys
import time
from dataclasses import dataclass
from typing import Self

# Most calls are over sooner than this, and show nothing.
_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LINES = 0.25


@dataclass(frozen=True)
class Progress:
    """Where a search stands.

    Attributes:
        objective: That of the best plan so far, if there is one.
        bound: A value that no plan improves on, if one is proved.
        nodes: The branch-and-bound nodes explored.
        seconds: The time since the call began.
    """

    objective: float | None
    bound: float | None
    nodes: int
    seconds: float

    @property
    def gap(self) -> float | None:
        """The distance from the objective to the bound, as a share of the objective."""
        if self.objective is None or self.bound is None:
            return None
        return abs(self.objective - self.bound) / (abs(self.objective) or abs(self.bound) or 1)

    def __str__(self) -> str:
        best, bound = ("-" if x is None else f"{x:,.10g}" for x in (self.objective, self.bound))
        gap = "-" if self.gap is None else f"{self.gap:.2%}"
        return f"best {best}  bound {bound}  gap {gap}  nodes {self.nodes:,}"


class Line:
    """One line on standard error, which is rewritten in place and cleared at the end."""

    def __init__(self, progress: object, quiet: bool) -> None:
        """It shows if ``progress`` is true; by default, in a terminal or a notebook."""
        self._is_asked = progress is True
        self._may_show = not quiet and sys.stderr is not None and progress in (None, True)
        self._started = time.monotonic()
        self._due = 0.0 if self._is_asked else _QUIET_SECONDS
        self._width = 0

    def seconds(self) -> float:
        return time.monotonic() - self._started

    def show(self, state: object) -> None:
        if not self._may_show or (seconds := self.seconds()) < self._due:
            return
        self._due = seconds + _SECONDS_BETWEEN_LINES
        if self._is_asked or sys.stderr.isatty() or "ipykernel" in sys.modules:
            text = f"{seconds:3.0f} s  {state}"
            print(f"\r{text:{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = len(text)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
