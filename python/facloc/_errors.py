"""What facloc raises and warns of."""

import inspect
import re
import warnings
from collections.abc import Iterable
from typing import Any


class InputError(ValueError):
    """A table or a keyword cannot be used. An infeasible problem is an answer, not an error."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        if flag := re.search(r"(?<!\S)--([a-z][a-z-]+)", message):
            keyword = flag[1].replace("-", "_")
            self.add_note(f"In Python, a flag such as {flag[0]} is the keyword {keyword}.")


class KeywordError(InputError, TypeError):
    """A keyword that does not exist, for which Python itself raises a ``TypeError``."""


class InputWarning(UserWarning):
    """The input may not mean what its author intended."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, or a notebook's stop button.

    Attributes:
        answer: What the call would have returned, as far as it got. ``None`` if no search had begun.
    """

    def __init__(self, answer: Any = None) -> None:
        super().__init__()
        self.answer = answer

    def __str__(self) -> str:
        return "" if self.answer is None else "the best answer so far is this exception's .answer"


def warn(messages: Iterable[str]) -> None:
    """Issue each as an ``InputWarning``, from the line that called facloc."""
    for message in messages:
        frame, level = inspect.currentframe(), 1
        while frame and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(message, InputWarning, stacklevel=level)
