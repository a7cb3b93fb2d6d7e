"""Times one MIP solver on p-center, by bisection over the distinct distances.

Usage: bisect_center.py highs|scip|cbc|cp-sat DIRECTORY SECONDS GAP THREADS COUNT
DIRECTORY has sites.csv and clients.csv, whose first columns are x and y. Each step asks for any
cover by COUNT sites. Only the solver's own time counts, and the output is solve_model.py's.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from solve_model import SOLVERS, Terms, report


def points(path: Path) -> np.ndarray:
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 1), ndmin=2)


def farthest_first(distances: np.ndarray, count: int) -> float:
    """The worst distance of a simple plan, which spares the solver the widest radii."""
    nearest = np.full(len(distances), np.inf)
    for _ in range(count):
        nearest = np.minimum(nearest, distances[:, distances[nearest.argmax()].argmin()])
    return float(nearest.max())


def covering_model(is_in_reach: np.ndarray, count: int) -> str:
    """As MPS, which every peer reads."""
    clients, sites = (range(size) for size in is_in_reach.shape)
    lines = ["NAME cover", "ROWS", " N  sites", *(f" G  c{it}" for it in clients), " L  count"]
    lines += ["COLUMNS", "    MARKER    'MARKER'                 'INTORG'"]
    for site in sites:
        rows = ["sites", *(f"c{it}" for it in np.flatnonzero(is_in_reach[:, site])), "count"]
        lines += [f"    y{site:<9}{row:<10}1" for row in rows]
    lines += ["    MARKER    'MARKER'                 'INTEND'", "RHS"]
    lines += [f"    side      c{it:<9}1" for it in clients]
    lines += [f"    side      count     {count}", "BOUNDS"]
    lines += [f" UP bound     y{site:<9}1" for site in sites]
    return "\n".join([*lines, "ENDATA", ""])


def main(solver: str, directory: Path, terms: Terms, count: int) -> None:
    sites, clients = points(directory / "sites.csv"), points(directory / "clients.csv")
    distances = np.linalg.norm(clients[:, None] - sites[None], axis=2)
    radii = np.unique(distances)
    radii = radii[radii >= distances.min(axis=1).max()]
    low, high = 0, int(np.searchsorted(radii, farthest_first(distances, count)))
    with tempfile.TemporaryDirectory(dir=directory) as scratch:
        model = Path(scratch) / "cover.mps"
        while low < high:
            middle = (low + high) // 2
            model.write_text(covering_model(distances <= radii[middle], count))
            if SOLVERS[solver](str(model), terms) is None:
                low = middle + 1
            else:
                high = middle
    report(terms, float(radii[low]))


if __name__ == "__main__":
    name, folder, seconds, _gap, cores, centers = sys.argv[1:]
    # Any cover ends a step, however far it is from the fewest sites.
    main(name, Path(folder), Terms(float(seconds), 1e9, int(cores)), int(centers))
