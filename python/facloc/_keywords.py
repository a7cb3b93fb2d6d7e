"""The keywords' types. python/write_hints.py writes this file; do not edit it."""

# fmt: off
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any, Literal, TypeAlias, TypedDict

# A path, or a frame of any library, none of which need be installed.
Table: TypeAlias = Any
Items: TypeAlias = str | int | Iterable[Any] | Mapping[str, Any]
Span: TypeAlias = str | float | Iterable[float]


class _Check(TypedDict, total=False):
    no_compare: bool | None
    plan: Table | None


class _SolveCheckSweepExportMatrix(TypedDict, total=False):
    file: Table | None
    sites: Table | None
    existing: Table | None
    clients: Table | None
    costs: Table | None
    prizes: Table | None
    links: Table | None
    zones: Table | None
    site_columns: Items | None
    existing_columns: Items | None
    client_columns: Items | None
    cost_columns: Items | None
    link_columns: Items | None
    zone_columns: Items | None
    costs_by_position: bool | None
    sites_down: bool | None
    sites_across: bool | None
    cost_unit: str | float | None
    empty_as_zero: bool | None
    ignore: Items | None
    hidden_rows: Literal["keep", "skip"] | None
    sum_repeated: bool | None
    skip_unplaced: bool | None
    skip_unreachable: bool | None
    site_crs: str | float | None
    client_crs: str | float | None
    decimal: Literal["point", "comma"] | None
    encoding: str | float | None
    format: Literal["orlib", "holmberg", "klose", "avella", "pmed", "ufllib", "tsplib", "mauri"] | None
    metric: Literal["great-circle", "euclidean", "manhattan", "chebyshev"] | None
    candidate: Items | None
    roads: Table | None
    road_columns: Items | None
    travel: Literal["car", "truck", "bike", "foot"] | None
    measure: Literal["minutes", "km"] | None
    toward_sites: bool | None
    speeds: Table | None
    rounding: Literal["down", "nearest", "up", "none"] | None


class _Sweep(TypedDict, total=False):
    cell_size: Span | None
    candidates_every: Span | None
    open: Span | None
    add: Span | None
    min_open: Span | None
    max_open: Span | None
    capacity: Span | None
    min_load: Span | None
    fixed_cost: Span | None
    demand_factor: Span | None
    rate: Span | None
    max_distance: Span | None
    penalty: Span | None
    budget: Span | None
    service_level: Span | Items | None
    sites_in_reach: Span | None
    inbound_rate: Span | None
    min_spacing: Span | None
    distance_power: Span | None
    discount: Span | None
    max_openings: Span | None
    max_closings: Span | None
    min_charge: Span | None
    limit: Span | Items | None
    max_snap: Span | None
    off_road: Span | None
    detour: Span | None
    speed: Span | None
    grid: Span | None
    time_limit: Span | None
    gap: Span | None
    best: Span | None
    threads: Span | None
    seed: Span | None
    epsilon: Span | None
    alpha: Span | None
    max_changes: Span | None
    window_floor: Span | None
    window_ceiling: Span | None


class _SolveCheckExportMatrix(TypedDict, total=False):
    cell_size: str | float | None
    candidates_every: str | float | None
    max_distance: str | float | timedelta | None
    max_snap: str | float | None
    off_road: float | None
    detour: float | None
    speed: float | None


class _SolveCheckSweepExport(TypedDict, total=False):
    groups: Table | None
    suppliers: Table | None
    inbound: Table | None
    group_columns: Items | None
    supplier_columns: Items | None
    inbound_columns: Items | None
    demand: Table | None
    demand_columns: Items | None
    periods_across: bool | None
    periods: Table | None
    futures: Table | None
    products: Table | None
    site_products: Table | None
    supplier_products: Table | None
    lanes: Table | None
    lane_columns: Items | None
    require: Items | None
    forbid: Items | None
    objective: Literal["cost", "coverage", "fewest-sites", "center", "backup", "dispersion", "market-share"] | None
    single_source: bool | None
    split: bool | None
    uncapacitated: bool | None
    unit_demand: bool | None
    cost_basis: Literal["unit", "total"] | None
    service_level_by: str | float | None
    nearest: bool | None
    site_distances: Table | None
    site_distance_columns: Items | None
    decay: str | float | None
    never_close: bool | None
    bands: Items | None
    by: Items | None


class _SolveCheckExport(TypedDict, total=False):
    open: int | str | Iterable[int] | None
    add: int | str | Iterable[int] | None
    min_open: int | None
    max_open: int | None
    capacity: float | None
    min_load: float | None
    fixed_cost: float | None
    demand_factor: float | None
    rate: float | None
    penalty: float | None
    budget: float | None
    service_level: Items | None
    sites_in_reach: int | None
    inbound_rate: float | None
    min_spacing: str | float | None
    distance_power: float | None
    discount: str | float | None
    max_openings: int | None
    max_closings: int | None
    min_charge: float | None
    limit: Items | None


class _SolveCheckSweep(TypedDict, total=False):
    anywhere: bool | None
    method: Literal["auto", "adi-sinha", "adi-sinha-1", "cflp-5approx", "limited-distance", "pq-active", "pcfl-heur", "pcfl-mix", "pcfl-opt", "mip"] | None
    start: Table | None
    neighbourhood: Literal["none", "add", "drop", "swap", "mopen", "mclose", "mmulti", "insert-remove", "support", "fractional"] | None
    half_full_filter: bool | None
    random_start: bool | None


class _SolveCheck(TypedDict, total=False):
    grid: int | None
    time_limit: float | timedelta | None
    gap: float | None
    best: int | None
    seed: int | None
    epsilon: float | None
    alpha: float | None
    max_changes: int | None
    window_floor: float | None
    window_ceiling: float | None


class _SolveCheckMatrix(TypedDict, total=False):
    threads: int | None


class CheckOptions(
    _Check,
    _SolveCheckSweepExportMatrix,
    _SolveCheckExportMatrix,
    _SolveCheckSweepExport,
    _SolveCheckExport,
    _SolveCheckSweep,
    _SolveCheck,
    _SolveCheckMatrix,
):
    pass


class ExportOptions(
    _SolveCheckSweepExportMatrix,
    _SolveCheckExportMatrix,
    _SolveCheckSweepExport,
    _SolveCheckExport,
):
    pass


class MatrixOptions(
    _SolveCheckSweepExportMatrix,
    _SolveCheckExportMatrix,
    _SolveCheckMatrix,
):
    pass


class SolveOptions(
    _SolveCheckSweepExportMatrix,
    _SolveCheckExportMatrix,
    _SolveCheckSweepExport,
    _SolveCheckExport,
    _SolveCheckSweep,
    _SolveCheck,
    _SolveCheckMatrix,
):
    pass


class SweepOptions(
    _SolveCheckSweepExportMatrix,
    _Sweep,
    _SolveCheckSweepExport,
    _SolveCheckSweep,
):
    pass
