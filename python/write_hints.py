"""Writes facloc/_keywords.py from the options of the installed package.

Run it after an option is added or changed: ``python python/write_hints.py``.
"""

from collections import defaultdict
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


def line(keyword: "_native.Keyword", is_swept: bool) -> str:
    name, hint = keyword["name"], TYPES[keyword["kind"]]
    if is_swept:
        hint = "Span | Items" if keyword["kind"] == "list" else "Span"
    elif keyword["choices"]:
        hint = f"Literal[{', '.join(map(repr, keyword['choices']))}]".replace("'", '"')
    elif name in ("open", "add"):
        hint += " | str | Iterable[int]"
    elif name in ("time_limit", "max_distance"):
        hint += " | timedelta"
    return f"    {name}: {hint} | None\n"


def hints() -> str:
    """Keywords that the same tasks take stand once, in a class that those tasks inherit."""
    shared: dict[tuple[str, ...], str] = defaultdict(str)
    for keyword in _native.keywords():
        tasks = tuple(keyword["tasks"])
        if keyword["takes_range"]:
            shared["sweep",] += line(keyword, is_swept=True)
            tasks = tuple(task for task in tasks if task != "sweep")
        shared[tasks] += line(keyword, is_swept=False)
    names = {tasks: "_" + "".join(map(str.title, tasks)) for tasks in shared}
    classes = [f"class {names[of]}(TypedDict, total=False):\n{shared[of]}" for of in shared]
    for task in sorted({task for tasks in shared for task in tasks}):
        bases = "".join(f"    {name},\n" for tasks, name in names.items() if task in tasks)
        classes.append(f"class {task.title()}Options(\n{bases}):\n    pass\n")
    return "\n\n".join([HEAD, *classes])


if __name__ == "__main__":
    (Path(__file__).parent / "facloc" / "_keywords.py").write_text(hints())
