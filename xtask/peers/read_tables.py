"""Writes a census in several formats, or times its usual reader and prints the result as JSON.

read_tables.py write FOLDER CLIENTS SEED
read_tables.py read FILE
"""

import json
import statistics
import sys
import time
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pyogrio

TOWNS = 200


def write(folder: Path, count: int, seed: int) -> None:
    """Blocks with skewed populations, around towns of falling size."""
    rng, sizes = np.random.default_rng(seed), 1 / np.arange(1, TOWNS + 1)
    towns = rng.choice(TOWNS, count, p=sizes / sizes.sum())
    table = pd.DataFrame(
        {
            "id": [f"{town:03}{block:07}" for block, town in enumerate(towns)],
            "name": [f"Block {block} of town {town}" for block, town in enumerate(towns)],
            "population": np.ceil(rng.lognormal(4, 1, count)).astype(int),
            "lon": rng.normal(rng.uniform(-8, 2, TOWNS)[towns], 0.1).round(6),
            "lat": rng.normal(rng.uniform(37, 43, TOWNS)[towns], 0.1).round(6),
        }
    )
    for sites in (1, 2):
        table[["id", "lon", "lat"]][:sites].to_csv(folder / f"sites-{sites}.csv", index=False)
    table.to_csv(folder / "clients.csv", index=False)
    table.to_parquet(folder / "clients.parquet")
    pyogrio.write_dataframe(table, folder / "clients.xlsx")
    points = geopandas.points_from_xy(table.pop("lon"), table.pop("lat"), crs="EPSG:4326")
    layer = geopandas.GeoDataFrame(table, geometry=points)
    layer.to_parquet(folder / "clients.geoparquet")
    for extension in ("gpkg", "shp", "geojson"):
        layer.to_file(folder / f"clients.{extension}")


def read(path: Path) -> tuple[float, float]:
    """The median seconds of three readings, and the population that they found."""
    readers = {
        ".csv": pd.read_csv,
        ".parquet": pd.read_parquet,
        ".geoparquet": geopandas.read_parquet,
    }
    reader, times = readers.get(path.suffix, pyogrio.read_dataframe), []
    for _ in range(3):
        started = time.perf_counter()
        table = reader(path)
        times.append(time.perf_counter() - started)
    return statistics.median(times), float(table["population"].sum())


if __name__ == "__main__":
    if sys.argv[1] == "write":
        write(Path(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]))
    else:
        seconds, population = read(Path(sys.argv[2]))
        print(json.dumps({"seconds": seconds, "objective": population}))
