"""Times the Python package, or spopt, on one case, and prints the result as JSON.

python_package.py small TOWNS.csv
python_package.py intake pandas|polars|arrow|geopandas integer|text
python_package.py interrupt
python_package.py race facloc|highs|cbc MODEL INSTANCE SAN_FRANCISCO_FOLDER LIMIT
"""

import json
import os
import signal
import statistics
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import facloc
from facloc._request import Request, layer

Result = tuple[float, float | None]


def median_of(count: int, work: Callable[[], float | None]) -> Result:
    times = []
    for _ in range(count):
        started = time.perf_counter()
        objective = work()
        times.append(time.perf_counter() - started)
    return statistics.median(times), objective


def small(path: str) -> Result:
    towns = pd.read_csv(path, float_precision="round_trip")
    return median_of(301, lambda: facloc.solve(clients=towns, open=3, threads=1).objective)


def intake(library: str, ids: str) -> Result:
    """From a frame of a million clients to the problem that a search starts from."""
    rng, count = np.random.default_rng(0), 1_000_000
    frame = pd.DataFrame({"id": rng.permutation(count), "demand": rng.integers(1, 99, count)})
    frame["lon"], frame["lat"] = rng.uniform(0, 9, count), rng.uniform(40, 50, count)
    if ids == "text":
        frame["id"] = "client-" + frame["id"].astype(str)
    sites, clients = frame[["lon", "lat"]][:100], converted(library, frame)
    jobs = []

    def read() -> None:
        request = Request(layer({"sites": sites, "clients": clients, "open": 5}))
        jobs.append(request.prepare("solve", request.call()))

    return median_of(5, read)


def converted(library: str, frame: Any) -> Any:
    import geopandas
    import polars
    import pyarrow

    if library == "geopandas":
        points = geopandas.points_from_xy(frame.lon, frame.lat, crs="EPSG:4326")
        return geopandas.GeoDataFrame(frame[["id", "demand"]], geometry=points)
    return {"pandas": pd.DataFrame, "polars": polars.from_pandas, "arrow": pyarrow.table}[library](
        frame
    )


def interrupt() -> Result:
    """The longest from Ctrl-C to the exception, at several points of two long searches."""
    rng = np.random.default_rng(0)
    towns = pd.DataFrame(rng.uniform(0, 1000, (100_000, 2)), columns=["x", "y"])
    problems: list[dict[str, Any]] = [
        {"costs": rng.uniform(1000, 2000, (500, 500)), "fixed_cost": 1500},
        {"sites": towns[:1000], "clients": towns, "capacity": 2000, "fixed_cost": 50_000},
    ]
    pressed, waits = [], []

    def press() -> None:
        pressed.append(time.perf_counter())
        os.kill(os.getpid(), signal.SIGINT)

    for problem in problems:
        for delay in (0.01, 0.1, 0.4, 1.5):
            threading.Timer(delay, press).start()
            try:
                facloc.solve(**problem, quiet=True)
                sys.exit("a search ended before its interrupt")
            except facloc.Interrupted:
                waits.append(time.perf_counter() - pressed[-1])
    return max(waits), None


@dataclass
class Instance:
    """Frames as an analyst holds them: coordinates, or else a long table of distances."""

    clients: Any
    sites: Any
    pairs: Any
    count: int
    radius: float

    @classmethod
    def named(cls, name: str, folder: str) -> "Instance":
        if name == "san-francisco":
            table = pd.read_csv(next(Path(folder).glob("SF_network_distance*.csv")))
            table = table.rename(columns={"name": "site", "DestinationName": "client"})
            clients = table.groupby("client").demand.first().rename_axis("id").reset_index()
            return cls(clients, None, table[["site", "client", "distance"]], 4, 5000)
        rng, size = np.random.default_rng(1), int(name)
        clients = pd.DataFrame(rng.uniform(0, 100, (size, 2)), columns=["x", "y"])
        clients["demand"] = rng.integers(1, 100, size)
        sites = pd.DataFrame(rng.uniform(0, 100, (size // 5, 2)), columns=["x", "y"])
        return cls(clients, sites, None, 10, 18)

    def matrix(self) -> Any:
        if self.pairs is not None:
            return self.pairs.pivot(index="client", columns="site", values="distance").to_numpy()
        clients, sites = (frame[["x", "y"]].to_numpy() for frame in (self.clients, self.sites))
        return np.linalg.norm(clients[:, None] - sites, axis=2)


def by_facloc(model: str, given: Instance, limit: float) -> float | None:
    rules: dict[str, dict[str, Any]] = {
        "p-median": {"open": given.count},
        "p-center": {"objective": "center", "open": given.count},
        "max-cover": {"objective": "coverage", "open": given.count, "max_distance": given.radius},
        "set-cover": {"objective": "fewest-sites", "max_distance": given.radius},
    }
    tables = {"clients": given.clients, "sites": given.sites, "costs": given.pairs}
    answer = facloc.solve(**tables, **rules[model], threads=1, time_limit=limit, quiet=True)
    return answer.objective if answer.status == "optimal" and answer.open else None


def by_spopt(solver: str, model: str, given: Instance, limit: float) -> Result:
    """In processor time, that of CBC's own process included."""
    import pulp
    from spopt import locate

    def spent() -> float:
        return time.process_time() + sum(os.times()[2:4])

    started = spent()
    matrix, weights = given.matrix(), given.clients.demand.to_numpy()
    models: dict[str, tuple[Any, ...]] = {
        "p-median": (locate.PMedian, weights, given.count),
        "p-center": (locate.PCenter, given.count),
        "max-cover": (locate.MCLP, weights, given.radius, given.count),
        "set-cover": (locate.LSCP, given.radius),
    }
    kind, *arguments = models[model]
    built = kind.from_cost_matrix(matrix, *arguments)
    engine = {"highs": pulp.HiGHS, "cbc": pulp.PULP_CBC_CMD}[solver]
    try:
        built.solve(engine(msg=False, timeLimit=limit, gapRel=1e-6, threads=1), results=False)
    except RuntimeError:
        return spent() - started, None
    is_proved = built.problem.sol_status == pulp.LpSolutionOptimal
    return spent() - started, built.problem.objective.value() if is_proved else None


def race(solver: str, model: str, instance: str, folder: str, limit: str) -> Result:
    given = Instance.named(instance, folder)
    if solver == "facloc":
        return median_of(5, lambda: by_facloc(model, given, float(limit)))
    return by_spopt(solver, model, given, float(limit))


if __name__ == "__main__":
    cases: list[Callable[..., Result]] = [small, intake, interrupt, race]
    seconds, objective = {case.__name__: case for case in cases}[sys.argv[1]](*sys.argv[2:])
    print(json.dumps({"seconds": seconds, "objective": objective}))
