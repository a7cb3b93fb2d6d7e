"""The keywords' types. python/write_hints.py writes this file; do not edit it."""

# fmt: off
from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any, Literal, TypeAlias, TypedDict

# A path, or a frame of any library, none of which need be installed.
Table: TypeAlias = Any
Items: TypeAlias = str | int | Iterable[Any] | Mapping[str, Any]
Span: TypeAlias = str | float | Iterable[float]


class CheckOptions(TypedDict, total=False):
    plan: Table | None
    no_compare: bool | None
    file: Table | None
    sites: Table | None
    existing: Table | None
    clients: Table | None
    costs: Table | None
    prizes: Table | None
    groups: Table | None
    suppliers: Table | None
    inbound: Table | None
    site_columns: Items | None
    existing_columns: Items | None
    client_columns: Items | None
    cost_columns: Items | None
    group_columns: Items | None
    supplier_columns: Items | None
    inbound_columns: Items | None
    costs_by_position: bool | None
    sites_across: bool | None
    sum_repeated: bool | None
    skip_unplaced: bool | None
    site_crs: str | float | None
    client_crs: str | float | None
    decimal: Literal["point", "comma"] | None
    encoding: str | float | None
    format: Literal["orlib", "holmberg", "klose", "avella", "pmed", "ufllib", "tsplib"] | None
    metric: Literal["great-circle", "euclidean", "manhattan", "chebyshev"] | None
    open: int | None
    add: int | None
    min_open: int | None
    max_open: int | None
    require: Items | None
    forbid: Items | None
    candidate: Items | None
    objective: Literal["cost", "coverage", "fewest-sites", "center"] | None
    single_source: bool | None
    split: bool | None
    capacity: float | None
    uncapacitated: bool | None
    min_load: float | None
    fixed_cost: float | None
    unit_demand: bool | None
    demand_factor: float | None
    rate: float | None
    cost_basis: Literal["unit", "total"] | None
    max_distance: str | float | None
    penalty: float | None
    budget: float | None
    service_level: str | float | None
    sites_in_reach: int | None
    inbound_rate: float | None
    roads: Table | None
    travel: Literal["car", "truck", "bike", "foot"] | None
    measure: Literal["minutes", "km"] | None
    toward_sites: bool | None
    max_snap: str | float | None
    speeds: Table | None
    detour: float | None
    speed: float | None
    rounding: Literal["down", "nearest", "up", "none"] | None
    anywhere: bool | None
    grid: int | None
    method: Literal["auto", "adi-sinha", "adi-sinha-1", "cflp-5approx", "limited-distance", "pq-active", "pcfl-heur", "pcfl-mix", "pcfl-opt", "mip"] | None
    time_limit: float | timedelta | None
    gap: float | None
    threads: int | None
    seed: int | None
    start: Table | None
    neighbourhood: Literal["none", "add", "drop", "swap", "mopen", "mclose", "mmulti", "insert-remove", "support", "fractional"] | None
    epsilon: float | None
    half_full_filter: bool | None
    random_start: bool | None
    alpha: float | None
    max_changes: int | None
    window_floor: float | None
    window_ceiling: float | None


class ExportOptions(TypedDict, total=False):
    file: Table | None
    sites: Table | None
    existing: Table | None
    clients: Table | None
    costs: Table | None
    prizes: Table | None
    groups: Table | None
    suppliers: Table | None
    inbound: Table | None
    site_columns: Items | None
    existing_columns: Items | None
    client_columns: Items | None
    cost_columns: Items | None
    group_columns: Items | None
    supplier_columns: Items | None
    inbound_columns: Items | None
    costs_by_position: bool | None
    sites_across: bool | None
    sum_repeated: bool | None
    skip_unplaced: bool | None
    site_crs: str | float | None
    client_crs: str | float | None
    decimal: Literal["point", "comma"] | None
    encoding: str | float | None
    format: Literal["orlib", "holmberg", "klose", "avella", "pmed", "ufllib", "tsplib"] | None
    metric: Literal["great-circle", "euclidean", "manhattan", "chebyshev"] | None
    open: int | None
    add: int | None
    min_open: int | None
    max_open: int | None
    require: Items | None
    forbid: Items | None
    candidate: Items | None
    objective: Literal["cost", "coverage", "fewest-sites", "center"] | None
    single_source: bool | None
    split: bool | None
    capacity: float | None
    uncapacitated: bool | None
    min_load: float | None
    fixed_cost: float | None
    unit_demand: bool | None
    demand_factor: float | None
    rate: float | None
    cost_basis: Literal["unit", "total"] | None
    max_distance: str | float | None
    penalty: float | None
    budget: float | None
    service_level: str | float | None
    sites_in_reach: int | None
    inbound_rate: float | None
    roads: Table | None
    travel: Literal["car", "truck", "bike", "foot"] | None
    measure: Literal["minutes", "km"] | None
    toward_sites: bool | None
    max_snap: str | float | None
    speeds: Table | None
    detour: float | None
    speed: float | None
    rounding: Literal["down", "nearest", "up", "none"] | None


class MatrixOptions(TypedDict, total=False):
    file: Table | None
    sites: Table | None
    existing: Table | None
    clients: Table | None
    costs: Table | None
    prizes: Table | None
    groups: Table | None
    suppliers: Table | None
    inbound: Table | None
    site_columns: Items | None
    existing_columns: Items | None
    client_columns: Items | None
    cost_columns: Items | None
    group_columns: Items | None
    supplier_columns: Items | None
    inbound_columns: Items | None
    costs_by_position: bool | None
    sites_across: bool | None
    sum_repeated: bool | None
    skip_unplaced: bool | None
    site_crs: str | float | None
    client_crs: str | float | None
    decimal: Literal["point", "comma"] | None
    encoding: str | float | None
    format: Literal["orlib", "holmberg", "klose", "avella", "pmed", "ufllib", "tsplib"] | None
    metric: Literal["great-circle", "euclidean", "manhattan", "chebyshev"] | None
    open: int | None
    add: int | None
    min_open: int | None
    max_open: int | None
    require: Items | None
    forbid: Items | None
    candidate: Items | None
    objective: Literal["cost", "coverage", "fewest-sites", "center"] | None
    single_source: bool | None
    split: bool | None
    capacity: float | None
    uncapacitated: bool | None
    min_load: float | None
    fixed_cost: float | None
    unit_demand: bool | None
    demand_factor: float | None
    rate: float | None
    cost_basis: Literal["unit", "total"] | None
    max_distance: str | float | None
    penalty: float | None
    budget: float | None
    service_level: str | float | None
    sites_in_reach: int | None
    inbound_rate: float | None
    roads: Table | None
    travel: Literal["car", "truck", "bike", "foot"] | None
    measure: Literal["minutes", "km"] | None
    toward_sites: bool | None
    max_snap: str | float | None
    speeds: Table | None
    detour: float | None
    speed: float | None
    rounding: Literal["down", "nearest", "up", "none"] | None
    method: Literal["auto", "adi-sinha", "adi-sinha-1", "cflp-5approx", "limited-distance", "pq-active", "pcfl-heur", "pcfl-mix", "pcfl-opt", "mip"] | None
    time_limit: float | timedelta | None
    gap: float | None
    threads: int | None
    seed: int | None
    start: Table | None
    neighbourhood: Literal["none", "add", "drop", "swap", "mopen", "mclose", "mmulti", "insert-remove", "support", "fractional"] | None
    epsilon: float | None
    half_full_filter: bool | None
    random_start: bool | None
    alpha: float | None
    max_changes: int | None
    window_floor: float | None
    window_ceiling: float | None


class SolveOptions(TypedDict, total=False):
    file: Table | None
    sites: Table | None
    existing: Table | None
    clients: Table | None
    costs: Table | None
    prizes: Table | None
    groups: Table | None
    suppliers: Table | None
    inbound: Table | None
    site_columns: Items | None
    existing_columns: Items | None
    client_columns: Items | None
    cost_columns: Items | None
    group_columns: Items | None
    supplier_columns: Items | None
    inbound_columns: Items | None
    costs_by_position: bool | None
    sites_across: bool | None
    sum_repeated: bool | None
    skip_unplaced: bool | None
    site_crs: str | float | None
    client_crs: str | float | None
    decimal: Literal["point", "comma"] | None
    encoding: str | float | None
    format: Literal["orlib", "holmberg", "klose", "avella", "pmed", "ufllib", "tsplib"] | None
    metric: Literal["great-circle", "euclidean", "manhattan", "chebyshev"] | None
    open: int | None
    add: int | None
    min_open: int | None
    max_open: int | None
    require: Items | None
    forbid: Items | None
    candidate: Items | None
    objective: Literal["cost", "coverage", "fewest-sites", "center"] | None
    single_source: bool | None
    split: bool | None
    capacity: float | None
    uncapacitated: bool | None
    min_load: float | None
    fixed_cost: float | None
    unit_demand: bool | None
    demand_factor: float | None
    rate: float | None
    cost_basis: Literal["unit", "total"] | None
    max_distance: str | float | None
    penalty: float | None
    budget: float | None
    service_level: str | float | None
    sites_in_reach: int | None
    inbound_rate: float | None
    roads: Table | None
    travel: Literal["car", "truck", "bike", "foot"] | None
    measure: Literal["minutes", "km"] | None
    toward_sites: bool | None
    max_snap: str | float | None
    speeds: Table | None
    detour: float | None
    speed: float | None
    rounding: Literal["down", "nearest", "up", "none"] | None
    anywhere: bool | None
    grid: int | None
    method: Literal["auto", "adi-sinha", "adi-sinha-1", "cflp-5approx", "limited-distance", "pq-active", "pcfl-heur", "pcfl-mix", "pcfl-opt", "mip"] | None
    time_limit: float | timedelta | None
    gap: float | None
    threads: int | None
    seed: int | None
    start: Table | None
    neighbourhood: Literal["none", "add", "drop", "swap", "mopen", "mclose", "mmulti", "insert-remove", "support", "fractional"] | None
    epsilon: float | None
    half_full_filter: bool | None
    random_start: bool | None
    alpha: float | None
    max_changes: int | None
    window_floor: float | None
    window_ceiling: float | None


class SweepOptions(TypedDict, total=False):
    file: Table | None
    sites: Table | None
    existing: Table | None
    clients: Table | None
    costs: Table | None
    prizes: Table | None
    groups: Table | None
    suppliers: Table | None
    inbound: Table | None
    site_columns: Items | None
    existing_columns: Items | None
    client_columns: Items | None
    cost_columns: Items | None
    group_columns: Items | None
    supplier_columns: Items | None
    inbound_columns: Items | None
    costs_by_position: bool | None
    sites_across: bool | None
    sum_repeated: bool | None
    skip_unplaced: bool | None
    site_crs: str | float | None
    client_crs: str | float | None
    decimal: Literal["point", "comma"] | None
    encoding: str | float | None
    format: Literal["orlib", "holmberg", "klose", "avella", "pmed", "ufllib", "tsplib"] | None
    metric: Literal["great-circle", "euclidean", "manhattan", "chebyshev"] | None
    open: Span | None
    add: Span | None
    min_open: int | None
    max_open: int | None
    require: Items | None
    forbid: Items | None
    candidate: Items | None
    objective: Literal["cost", "coverage", "fewest-sites", "center"] | None
    single_source: bool | None
    split: bool | None
    capacity: float | None
    uncapacitated: bool | None
    min_load: float | None
    fixed_cost: float | None
    unit_demand: bool | None
    demand_factor: Span | None
    rate: float | None
    cost_basis: Literal["unit", "total"] | None
    max_distance: str | float | None
    penalty: float | None
    budget: Span | None
    service_level: str | float | None
    sites_in_reach: int | None
    inbound_rate: float | None
    roads: Table | None
    travel: Literal["car", "truck", "bike", "foot"] | None
    measure: Literal["minutes", "km"] | None
    toward_sites: bool | None
    max_snap: str | float | None
    speeds: Table | None
    detour: float | None
    speed: float | None
    rounding: Literal["down", "nearest", "up", "none"] | None
    anywhere: bool | None
    grid: int | None
    method: Literal["auto", "adi-sinha", "adi-sinha-1", "cflp-5approx", "limited-distance", "pq-active", "pcfl-heur", "pcfl-mix", "pcfl-opt", "mip"] | None
    time_limit: float | timedelta | None
    gap: float | None
    threads: int | None
    seed: int | None
    start: Table | None
    neighbourhood: Literal["none", "add", "drop", "swap", "mopen", "mclose", "mmulti", "insert-remove", "support", "fractional"] | None
    epsilon: float | None
    half_full_filter: bool | None
    random_start: bool | None
    alpha: float | None
    max_changes: int | None
    window_floor: float | None
    window_ceiling: float | None
