"""Times OSRM from a road file to a matrix by car, with its stock profile and a thread a core.

Usage: osrm_matrix.py ROADS ALGORITHM SITES CLIENTS
ALGORITHM is CH or MLD. SITES and CLIENTS have the columns lat and lon. Prints the seconds as JSON.
"""

import csv
import json
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import osrm

HOME = Path(osrm.__file__).parent
STEPS = {"CH": ["contract"], "MLD": ["partition", "customize"]}

# A longitude and a latitude.
Point = tuple[float, float]


def prepare(roads: Path, profile: str, algorithm: str, folder: Path) -> Any:
    def run(step: str, *arguments: str | Path) -> None:
        program = HOME / "bin" / f"osrm-{step}"
        subprocess.run([program, "--verbosity", "ERROR", *arguments], check=True)

    # OSRM writes its files beside the one that it reads.
    copy = shutil.copyfile(roads, folder / f"{profile}.osm.pbf")
    prepared = folder / f"{profile}.osrm"
    run("extract", "--profile", HOME / "share" / "profiles" / f"{profile}.lua", copy)
    for step in STEPS[algorithm]:
        run(step, prepared)
    return osrm.OSRM(storage_config=str(prepared), algorithm=algorithm, use_shared_memory=False)


def table(router: Any, origins: list[Point], destinations: list[Point]) -> Any:
    points = origins + destinations
    request = osrm.TableParameters(
        coordinates=points,
        sources=list(range(len(origins))),
        destinations=list(range(len(origins), len(points))),
        annotations=["duration", "distance"],
    )
    return router.Table(request)


def read_points(path: str) -> list[Point]:
    with open(path, newline="") as file:
        return [(float(row["lon"]), float(row["lat"])) for row in csv.DictReader(file)]


def main(roads: str, algorithm: str, site_path: str, client_path: str) -> None:
    sites, clients = read_points(site_path), read_points(client_path)
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        table(prepare(Path(roads), "car", algorithm, Path(folder)), sites, clients)
        print(json.dumps({"seconds": time.perf_counter() - started}))


if __name__ == "__main__":
    main(*sys.argv[1:])
