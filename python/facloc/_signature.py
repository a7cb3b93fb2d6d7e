"""Puts the command's options into a function's signature and help, for notebooks to complete."""

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

from ._request import KEYWORDS

F = TypeVar("F", bound=Callable[..., Any])


def described(name: str) -> str:
    """A flag's help, in Python's words."""
    keyword = KEYWORDS[name]
    text = re.sub(r"--([a-z][a-z-]*)", lambda flag: flag[1].replace("-", "_"), keyword["help"])
    return text + (f" ({', '.join(keyword['choices'])})" if keyword["choices"] else "")


def with_options(task: str) -> Callable[[F], F]:
    def decorate(function: F) -> F:
        signature = inspect.signature(function)
        *own, _ = signature.parameters.values()
        names = [name for name, keyword in KEYWORDS.items() if task in keyword["tasks"]]
        added = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None)
            for name in names
            if name not in signature.parameters
        ]
        vars(function)["__signature__"] = signature.replace(parameters=[*own, *added])
        lines = "\n".join(f"{name}: {described(name)}" for name in names)
        heading = f"{inspect.getdoc(function)}\n\nKeyword Args:\n"
        function.__doc__ = heading + textwrap.indent(lines, "    ")
        return function

    return decorate
