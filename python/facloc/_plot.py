"""Drawing on matplotlib's axes."""

import math
from typing import Any

import numpy as np

from ._frames import Frames

_MOST_LABELS = 30
_MOST_LINES = 20_000


def axes(given: Any) -> Any:
    if given is not None:
        return given
    try:
        import matplotlib.pyplot as plt
    except ImportError as cause:
        raise ImportError("plot() needs matplotlib: pip install matplotlib") from cause
    return plt.subplots(layout="constrained")[1]


def plan(frames: Frames, ax: Any) -> Any:
    """Each client in its site's colour, with a line to it."""
    sites, clients = frames.points("site"), frames.points("client")
    if sites is None or clients is None:
        raise ValueError("there is nothing to draw: the sites and clients have no coordinates")
    ax = axes(ax)
    from matplotlib import colormaps
    from matplotlib.collections import LineCollection

    rows = frames.columns("sites")
    opened = rows["id"][1][(rows["open"] > 0) & _is_last(frames, rows, len(rows["open"]))]
    site, client = _ends(frames, "assignments", "site", "client")
    # Grey is left out, since it marks the closed sites.
    palette = np.delete(colormaps["tab10"](np.arange(10)), 7, axis=0)
    colours = np.zeros((len(sites), 4))
    colours[opened] = palette[_colouring(sites[opened], len(palette))]
    # The sizes of one site share its id.
    ids = frames.ids("site")
    by_id = {ids[one]: colours[one] for one in opened}
    colours = np.array([by_id.get(id, (0, 0, 0, 0)) for id in ids])

    if len(site) <= _MOST_LINES:
        lines = np.stack([sites[site], clients[client]], axis=1)
        ax.add_collection(
            LineCollection(list(lines), colors=colours[site], linewidths=0.6, alpha=0.5)
        )
    size = min(12, max(0.5, 12_000 / len(clients)))
    ax.scatter(*clients[client].T, s=size, c=colours[site], linewidths=0, zorder=2, label="Client")
    if len(short := _ends(frames, "unserved", "client")[0]):
        ax.scatter(
            *clients[short].T, s=2 * size, c="black", marker="x", linewidths=0.7, label="Unserved"
        )
    closed = sites[colours[:, 3] == 0]
    if len(closed) and not np.array_equal(sites, clients):
        ax.scatter(*closed.T, s=16, marker="s", c="none", edgecolors="grey", label="Closed site")
    ax.scatter(
        *sites[opened].T,
        s=55,
        c=colours[opened],
        marker="s",
        edgecolors="black",
        zorder=4,
        label="Open site",
    )
    _lanes(frames, ax)
    for one in opened if len(opened) <= _MOST_LABELS else []:
        ax.annotate(
            ids[one],
            sites[one],
            (6, 5),
            textcoords="offset points",
            fontsize=8,
            zorder=5,
            parse_math=False,
        )
    squeeze = math.cos(math.radians(clients[:, 1].mean())) if frames.is_geographic() else 1
    ax.set_aspect(1 / max(squeeze, 0.1))
    ax.legend(fontsize=8, frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    return ax


def _is_last(frames: Frames, columns: dict[str, Any], count: int) -> Any:
    """Which of a table's rows are of the last period."""
    if not count or "period" not in columns:
        return np.ones(count, dtype=bool)
    return np.asarray(columns["period"]) == frames.columns("periods")["period"][-1]


def _ends(frames: Frames, table: str, *headings: str) -> Any:
    """The positions under each heading in the last period, once for all futures and products."""
    if not (columns := frames.columns(table)):
        return np.empty((len(headings), 0), dtype=np.intp)
    rows = np.stack([columns[heading][1] for heading in headings])
    rows = rows[:, _is_last(frames, columns, rows.shape[1])]
    return np.unique(rows, axis=1) if columns.keys() & {"future", "product"} else rows


def _colouring(points: Any, count: int) -> list[int]:
    """Give each point in turn the colour whose nearest holder is farthest."""
    nearest = np.full((len(points), count), np.inf)
    chosen = []
    for position, point in enumerate(points):
        chosen.append(colour := int(nearest[position].argmax()))
        nearest[:, colour] = np.minimum(nearest[:, colour], np.hypot(*(points - point).T))
    return chosen


def _lanes(frames: Frames, ax: Any) -> None:
    """The shipments, transfers and direct deliveries, and the suppliers that send any."""
    from matplotlib.collections import LineCollection

    legs = [
        ("shipments", ("supplier", "site"), ("supplier", "site"), "dashed"),
        ("transfers", ("from", "to"), ("site", "site"), "solid"),
        ("direct", ("supplier", "client"), ("supplier", "client"), "dotted"),
    ]
    senders = []
    for table, headings, sides, style in legs:
        starts, ends = map(frames.points, sides)
        start, end = _ends(frames, table, *headings)
        if starts is None or ends is None or not len(start):
            continue
        lines = np.stack([starts[start], ends[end]], axis=1)[:_MOST_LINES]
        ax.add_collection(
            LineCollection(list(lines), colors="black", linewidths=1, linestyles=style)
        )
        if sides[0] == "supplier":
            senders.append(starts[np.unique(start)])
    if senders:
        origins = np.concatenate(senders)
        ax.scatter(*origins.T, s=70, c="black", marker="^", zorder=4, label="Supplier")
