"""Records the trips of stock OSRM that `cargo xtask verify roads` compares with.

Usage: osrm_trips.py FOLDER > data/verify/osrm-trips.csv
FOLDER holds the extracts. facloc has no part in choosing the points: they are drawn at random, moved
to the nearest road for cars, and kept if all three of OSRM's profiles can start there.
"""

import csv
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from osrm_matrix import Point, prepare, table

# West, south, east and north.
AREAS = {
    "monaco": (7.40, 43.72, 7.44, 43.76),
    "andorra": (1.41, 42.42, 1.79, 42.66),
    "heidelberg": (8.62, 49.35, 8.80, 49.46),
    "porto": (-8.78, 40.98, -8.35, 41.40),
}
PROFILES = {"car": "car", "bike": "bicycle", "foot": "foot"}
TRIPS = 200
# So that a road is drawn about in proportion to its length.
MOST_METRES_TO_A_ROAD = 50
MOST_METRES_MOVED = 1


def points_on_roads(routers: list[Any], area: tuple[float, ...]) -> Iterator[Point]:
    draw = random.Random(0)
    west, south, east, north = area

    def snapped(router: Any, point: Point) -> Any:
        return table(router, [point], [point])["sources"][0]

    while True:
        end = snapped(routers[0], (draw.uniform(west, east), draw.uniform(south, north)))
        longitude, latitude = end["location"]
        point = (round(longitude, 6), round(latitude, 6))
        if end["distance"] <= MOST_METRES_TO_A_ROAD and all(
            snapped(router, point)["distance"] <= MOST_METRES_MOVED for router in routers
        ):
            yield point


def trip(router: Any, origin: Point, destination: Point) -> list[int | None]:
    answer = table(router, [origin], [destination])
    ends = [answer["sources"][0], answer["destinations"][0]]
    figures = [answer["durations"][0][0], answer["distances"][0][0]]
    # OSRM moves an end that is cut off from the other, however far, and so answers another question.
    if any(end["distance"] > MOST_METRES_MOVED for end in ends):
        return [None, None]
    return [round(figure) if isinstance(figure, (int, float)) else None for figure in figures]


def main(extracts: str) -> None:
    out = csv.writer(sys.stdout, lineterminator="\n")
    figures = [f"{travel}_{unit}" for travel in PROFILES for unit in ("seconds", "metres")]
    out.writerow(["extract", "from_lon", "from_lat", "to_lon", "to_lat", *figures])
    for name, area in AREAS.items():
        with tempfile.TemporaryDirectory() as folder:
            roads = Path(extracts) / f"{name}.osm.pbf"
            routers = [prepare(roads, each, "MLD", Path(folder)) for each in PROFILES.values()]
            points = points_on_roads(routers, area)
            for _ in range(TRIPS):
                origin, destination = next(points), next(points)
                trips = [trip(router, origin, destination) for router in routers]
                out.writerow([name, *origin, *destination, *(x for each in trips for x in each)])


if __name__ == "__main__":
    main(*sys.argv[1:])
