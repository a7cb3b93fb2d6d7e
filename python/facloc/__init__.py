"""Decides where to open warehouses, schools or clinics, and whom each one serves.

>>> import facloc
>>> towns = {"id": ["Ash", "Elm", "Oak"], "x": [0, 1, 5], "y": [0, 0, 0]}
>>> answer = facloc.solve(clients=towns, open=1)
>>> answer.status, answer.objective, answer.open
('optimal', 5.0, ['Elm'])

Keywords are the flags of the ``facloc`` command, with underscores. A table is a path, a pandas,
polars or Arrow frame, a GeoDataFrame or a dict of columns.
"""

from . import _native
from ._answer import Answer
from ._check import Check
from ._errors import InputError, InputWarning, Interrupted
from ._progress import Progress
from ._scenarios import Answers, run
from ._sweep import Sweep, sweep
from ._tasks import check, export, matrix, solve
from ._transport import Transport, transport

__version__: str = _native.VERSION
__all__ = [
    "Answer",
    "Answers",
    "Check",
    "InputError",
    "InputWarning",
    "Interrupted",
    "Progress",
    "Sweep",
    "Transport",
    "check",
    "export",
    "matrix",
    "run",
    "solve",
    "sweep",
    "transport",
]

# Tracebacks and pickles then use the public names, which stay when modules move.
for _name in __all__:
    globals()[_name].__module__ = __name__
