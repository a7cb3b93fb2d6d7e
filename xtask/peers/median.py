"""Times a p-median package on a TSPLIB file, with distances rounded down.

Usage: median.py pbp-pmedian|kmedoids FILE COUNT SECONDS
Making the matrix is left out. The last line of output is JSON: the seconds, and the objective,
which for pbp-pmedian is a proved optimum and for kmedoids the best of its FasterPAM runs.
"""

import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

KMEDOIDS_RUNS = 10


def matrix(path: Path) -> np.ndarray:
    lines = path.read_text().split("NODE_COORD_SECTION")[1].splitlines()
    points = [
        [float(word) for word in line.split()[1:]] for line in lines if len(line.split()) == 3
    ]
    return np.floor(cdist(points, points))


def solve(name: str, path: Path, count: int, limit: float) -> None:
    import kmedoids
    import pbp_pmedian

    costs = matrix(path)
    print("ready", flush=True)
    started = time.perf_counter()
    if name == "kmedoids":
        runs = (kmedoids.fasterpam(costs, count, random_state=s) for s in range(KMEDOIDS_RUNS))
        objective = float(min(run.loss for run in runs))
    else:
        value, _, _, status, _ = pbp_pmedian.solve(costs, count, time_limit=limit)
        objective = float(value) if status == 0 else float("nan")
    seconds = time.perf_counter() - started
    print(
        "\n"
        + json.dumps({"seconds": seconds, "objective": None if np.isnan(objective) else objective})
    )


def supervise(limit: float) -> None:
    """Native code keeps the interpreter from a timer, so the limit is kept from another process."""
    command = [sys.executable, *sys.argv, "child"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as child:
        assert child.stdout is not None
        child.stdout.readline()
        try:
            print(child.communicate(timeout=limit)[0].strip())
        except subprocess.TimeoutExpired:
            child.kill()
            print(json.dumps({"seconds": limit, "objective": None}))


if __name__ == "__main__":
    if sys.argv[-1] == "child":
        solve(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4]))
    else:
        supervise(float(sys.argv[4]))
