"""Writes facloc/_keywords.py from the options of the installed package.

Run it after an option is added or changed: ``python python/write_hints.py``.
"""

import textwrap
from pathlib import Path

from facloc import _native

HEAD = '''"""The keywords' types. python/write_hints.py writes this file; do not edit it."""

# fmt: off
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any, Literal, TypeAlias, TypedDict

# A path, or a frame of any library, none of which need be installed.
Table: TypeAlias = Any
Items: TypeAlias = str | int | Iterable[Any] | Mapping[str, Any]
Span: TypeAlias = str | float | Iterable[float]
'''
TYPES = {
    "switch": "bool",
    "count": "int",
    "number": "float",
    "list": "Items",
    "path": "Table",
    "text": "str | float",
}


def can_be_swept(name: str) -> bool:
    try:
        _native.Options([(name, "1..2")])
        _native.Options([(name, "2..1")])
    except ValueError as error:
        return "the smaller end first" in str(error)
    return False


def line(keyword: "_native.Keyword", task: str) -> str:
    name, hint = keyword["name"], TYPES[keyword["kind"]]
    if task == "sweep" and can_be_swept(name):
        hint = "Span"
    elif keyword["choices"]:
        hint = f"Literal[{', '.join(map(repr, keyword['choices']))}]".replace("'", '"')
    elif name == "time_limit":
        hint += " | timedelta"
    return f"{name}: {hint} | None"


def hints() -> str:
    keywords = _native.keywords()
    classes = []
    for task in sorted({task for keyword in keywords for task in keyword["tasks"]}):
        lines = [line(keyword, task) for keyword in keywords if task in keyword["tasks"]]
        body = textwrap.indent("\n".join(lines), "    ")
        classes.append(f"\n\nclass {task.title()}Options(TypedDict, total=False):\n{body}\n")
    return HEAD + "".join(classes)


if __name__ == "__main__":
    (Path(__file__).parent / "facloc" / "_keywords.py").write_text(hints())
