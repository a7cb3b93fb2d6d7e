"""Every kind of table gives the enumerated optimum, and its ids come back as they went in."""

import pickle
import subprocess
import sys
from datetime import date
from decimal import Decimal
from uuid import UUID

import geopandas as gpd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import shapely

import facloc

KINDS = {
    "pandas": (lambda frame: frame, pd.DataFrame),
    "nullable": (lambda frame: frame.convert_dtypes(), pd.DataFrame),
    "arrow-backed": (lambda frame: frame.convert_dtypes(dtype_backend="pyarrow"), pd.DataFrame),
    "objects": (lambda frame: frame.astype(object), pd.DataFrame),
    "categories": (lambda frame: frame.astype("category"), pd.DataFrame),
    "polars": (pl.from_pandas, pl.DataFrame),
    "lazy": (lambda frame: pl.from_pandas(frame).lazy(), pl.DataFrame),
    "arrow": (pa.Table.from_pandas, pa.Table),
    "sliced": (
        lambda frame: pa.Table.from_pandas(pd.concat([frame] * 2, ignore_index=True))[len(frame) :],
        pa.Table,
    ),
    "views": (lambda frame: pa.table(pl.from_pandas(frame)), pa.Table),
    "stream": (lambda frame: pa.Table.from_pandas(frame).to_reader(4), pa.Table),
    "lists": (lambda frame: frame.to_dict("list"), dict),
    "arrays": (lambda frame: {name: frame[name].to_numpy() for name in frame}, dict),
    "records": (lambda frame: frame.to_dict("records"), dict),
}


def listed(column):
    return column.to_pylist() if hasattr(column, "to_pylist") else list(column)


@pytest.mark.parametrize("kind", KINDS)
def test_a_frame_comes_back_as_its_kind(region, kind):
    convert, returned = KINDS[kind]
    answer = facloc.solve(sites=convert(region.sites), clients=convert(region.clients), open=3)
    assert answer.objective == region.least(3)
    assert answer.open == list(region.sites.id[region.best(3)])
    assert {type(id) for id in answer.open} == {int}
    assert {type(answer.sites), type(answer.assignments), type(answer.unserved)} == {returned}
    assert listed(answer.assignments["client"]) == list(region.clients.id)
    assert set(listed(answer.assignments["site"])) == set(answer.open)
    assert listed(answer.sites["open"]) == [row in region.best(3) for row in range(7)]


IDS = {
    "int8": pd.Series(range(7), dtype="int8"),
    "beyond floats": pd.Series(2**62 + np.arange(7)),
    "beyond int64": pd.Series([2**63 + n for n in range(7)], dtype="uint64"),
    "floats": pd.Series(np.arange(7) / 10),
    "float32": pd.Series(np.arange(7) / 10, dtype="float32"),
    "padded": pd.Series([f" Écija {n} " for n in range(7)]),
    "ordered": pd.Series(
        pd.Categorical(list("gfedcba"), categories=list("abcdefgz"), ordered=True)
    ),
    "uuids": pd.Series([UUID(int=n) for n in range(7)]),
    "decimals": pd.Series([Decimal(10**17 + n) for n in range(7)]),
    "dates": pd.Series([date(2030, 1, 1 + n) for n in range(7)]),
    "mixed": pd.Series([1, "b", 2.5, (3, 4), "5", 6, "g"]),
}


@pytest.mark.parametrize("kind", IDS)
def test_ids_keep_their_type(region, kind):
    sites = region.sites.assign(id=IDS[kind])
    answer = facloc.solve(sites=sites, clients=region.clients, open=3)
    pd.testing.assert_series_equal(answer.sites.id, sites.id)
    assert answer.open == list(sites.id[region.best(3)])
    assert len(answer.assignments.merge(sites, left_on="site", right_on="id")) == 30
    again = facloc.solve(sites=sites, clients=region.clients, open=3, require=answer.open)
    assert again.open == answer.open


@pytest.mark.parametrize(
    "dtype", [pl.UInt16, pl.String, pl.Categorical, pl.Enum([str(n) for n in range(100, 170, 10)])]
)
def test_polars_ids_join(region, dtype):
    sites = pl.from_pandas(region.sites).with_columns(pl.col("id").cast(pl.String).cast(dtype))
    answer = facloc.solve(sites=sites, clients=pl.from_pandas(region.clients), open=2)
    assert answer.assignments.join(sites, left_on="site", right_on="id").height == 30


@pytest.mark.parametrize(
    "index",
    [pd.RangeIndex(7), pd.Index([9, 3, 5, 1, 0, 2, 40]), pd.Index(list("abcdefg"), name="lot")],
)
def test_without_an_id_column_the_index_is_the_id(region, index):
    sites = region.sites.drop(columns="id").set_axis(index)
    answer = facloc.solve(sites=sites, clients=region.clients, open=2)
    assert answer.open == list(index[region.best(2)])
    forced = facloc.solve(sites=sites, clients=region.clients, open=1, require=[index[1]])
    assert forced.objective == pytest.approx(region.cost([1]))


def test_sites_at_the_clients_have_their_ids(region):
    clients = region.clients.assign(id=np.arange(30) * 2)
    answer = facloc.solve(clients=clients, open=2)
    assert set(answer.open) < set(clients.id) and answer.sites.id.dtype == clients.id.dtype


def test_existing_sites_and_files_mix_with_frames(region, tmp_path):
    region.clients.to_csv(tmp_path / "clients.csv", index=False)
    answer = facloc.solve(
        existing=region.sites[:1], sites=region.sites[1:], clients=tmp_path / "clients.csv", add=1
    )
    other = min(range(1, 7), key=lambda row: region.cost([0, row]))
    assert sorted(answer.open) == [100, 100 + 10 * other]
    assert list(answer.assignments.client) == list(region.clients.id)


def test_a_matrix_is_sites_by_clients(region):
    weighted = region.distances * region.demand
    for costs in (weighted, np.asfortranarray(weighted), weighted.tolist(), pd.DataFrame(weighted)):
        answer = facloc.solve(costs=costs, open=3)
        assert (answer.objective, answer.open) == (region.least(3), region.best(3))
    answer = facloc.solve(**region.tables, costs=region.distances, open=3)
    assert answer.open == list(region.sites.id[region.best(3)])
    with pytest.raises(facloc.InputError, match="30"):
        facloc.solve(**region.tables, costs=region.distances.T, open=3)


@pytest.mark.parametrize("absent", [np.nan, np.inf, np.ma.masked])
def test_a_matrix_can_forbid_pairs(absent):
    costs = np.ma.array([[1.0, 1.0], [5.0, 7.0]])
    costs[0, 1] = absent
    assert facloc.solve(costs=costs, open=1).objective == 12


def test_cost_frames_may_be_long_or_wide(region):
    wide = pd.DataFrame(
        region.distances, index=region.sites.id.to_numpy(), columns=region.clients.id
    )
    long = wide.rename_axis(index="site", columns="client").stack().rename("cost")
    filtered = long.reset_index().sample(frac=1, random_state=1)
    for costs in (wide, wide.T, long.to_frame(), filtered, pl.from_pandas(filtered)):
        answer = facloc.solve(clients=region.clients, costs=costs, open=3)
        assert answer.objective == region.least(3)
        assert sorted(answer.open) == list(region.sites.id[region.best(3)])


def test_numbered_sites_and_clients_are_told_apart():
    costs = {"client": [1, 2, 3] * 2, "site": ["1"] * 3 + ["2"] * 3, "cost": [1, 1, 1, 2, 2, 2]}
    served = facloc.solve(costs=costs, open=1).assignments
    assert (served["site"], served["client"]) == (["1"] * 3, [1, 2, 3])


def test_sizes_groups_and_suppliers_are_frames_too():
    sites = {"id": [1, 1, 2], "size": ["small", "large", None], "group": ["north", "north", None]}
    sites |= {"x": [0, 0, 30], "y": [0, 0, 0], "capacity": [1, 9, 9], "fixed_cost": [1, 5, 2]}
    answer = facloc.solve(
        sites=pd.DataFrame(sites),
        clients=pd.DataFrame({"id": [7], "x": [10], "y": [0], "demand": [2]}),
        suppliers=pd.DataFrame({"id": [50, 60], "x": [-3, 100], "y": [0, 0]}),
        groups={"group": ["north"], "max_open": [1]},
    )
    assert (answer.objective, answer.open, answer.open_suppliers) == (5 + 2 * (10 + 3), [1], [50])
    assert list(answer.sites.open) == [False, True, False]
    assert answer.shipments[["supplier", "site", "amount"]].to_numpy().tolist() == [[50, 1, 2]]
    assert "Supplier" in answer.plot().get_legend_handles_labels()[1]
    assert "large" in pickle.loads(pickle.dumps(answer)).report()


def test_durations_are_minutes():
    costs = pd.DataFrame({"site": ["a"], "client": ["b"], "time": pd.to_timedelta(["1h30m"])})
    assert facloc.solve(costs=costs, open=1, max_distance="1.5h").objective == 90


@pytest.mark.parametrize("kind", ["pandas", "nullable", "arrow-backed", "polars", "arrow", "lists"])
def test_an_empty_cell_is_empty_in_every_library(region, kind):
    sites = region.sites.assign(capacity=pd.array([0] * 6 + [None], dtype="Int64"))
    sites["required"] = pd.array([None] * 6 + [True], dtype="boolean")
    sites["note"], sites["built"] = [None, "x"] * 3 + [None], pd.Timestamp("2001-01-01", tz="UTC")
    answer = facloc.solve(sites=KINDS[kind][0](sites), clients=region.clients, open=1)
    assert (answer.open, answer.objective) == ([160], pytest.approx(region.cost([6])))


def test_later_changes_to_a_frame_do_not_reach_the_answer(region):
    ids = region.sites.id.to_numpy(copy=True)
    answer = facloc.solve(sites={**region.sites, "id": ids}, clients=region.clients, open=2)
    ids[:] = 0
    assert answer.open == list(region.sites.id[region.best(2)])


@pytest.mark.parametrize(
    ("clients", "words"),
    [
        ({"x": [0, 1], "y": [0]}, "has 1 cells"),
        ({"x": 0, "y": 0}, "not a list"),
        ({"x": np.zeros((2, 2)), "y": [0, 1]}, "not a list"),
        ({"x": [0, 1], "y": [0, 1], "demand": [1, -2]}, "clients, row 2"),
        ({"x": [0, 1], "y": [0, 1], "demand": [1, "many"]}, "clients, row 2"),
        ({"id": [7, 7], "x": [0, 1], "y": [0, 1]}, "repeated"),
        ({"id": ["\ud800"], "x": [0], "y": [0]}, "surrogate"),
        ({}, "empty"),
        (pd.DataFrame({"x": [], "y": []}), "empty"),
        (pl.DataFrame(schema={"id": pl.String, "x": pl.Float64}), "empty"),
        (np.zeros((3, 2)), "for coordinates"),
        (7, "not int"),
    ],
)
def test_a_bad_table_is_refused(clients, words):
    with pytest.raises(facloc.InputError, match=words):
        facloc.solve(clients=clients, open=1)


def layer(frame, crs="EPSG:27700"):
    points = gpd.points_from_xy(frame.x + 400_000, frame.y + 300_000)
    return gpd.GeoDataFrame(frame.drop(columns=["x", "y"]), geometry=points, crs=crs)


def test_a_geodataframe_gives_one_in_its_own_system(region):
    sites, clients = layer(region.sites), layer(region.clients)
    clients.geometry = clients.buffer(5)
    answer = facloc.solve(sites=sites, clients=clients, open=3)
    assert answer.objective == region.least(3)
    assert answer.sites.crs == answer.assignments.crs == answer.unserved.crs == sites.crs
    assert answer.sites.geometry.geom_equals(sites.geometry).all()
    assert answer.assignments.length.to_numpy() == pytest.approx(
        answer.assignments["distance"].to_numpy()
    )
    short = facloc.solve(
        sites=sites, clients=clients, open=1, objective="coverage", max_distance="0.3km"
    )
    assert set(short.unserved.geom_type) == {"Polygon"}


def test_new_sites_join_a_geodataframe_at_their_locations(region):
    answer = facloc.solve(clients=layer(region.clients), anywhere=True, open=2, gap=0.05)
    placed = [[place["x"], place["y"]] for place in answer.locations]
    assert answer.open == ["new-1", "new-2"]
    # They come by way of degrees, and two libraries' shifts of the datum differ by metres.
    assert shapely.get_coordinates(answer.sites.geometry) == pytest.approx(np.array(placed), abs=5)


def test_layers_in_two_systems_are_measured_on_the_globe(region):
    sites, clients = layer(region.sites), layer(region.clients).to_crs(4326)
    answer = facloc.solve(sites=sites, clients=clients, open=3)
    assert answer.objective == pytest.approx(region.cost(region.best(3)) / 1000, rel=0.005)
    lengths = answer.assignments.to_crs(27700).length.to_numpy()
    assert lengths == pytest.approx(region.distances[region.best(3)].min(axis=0), abs=0.1)


@pytest.mark.parametrize("encoding", ["WKB", "geoarrow"])
def test_geoarrow_keeps_its_system(region, encoding):
    sites, clients = (
        layer(one).to_arrow(geometry_encoding=encoding) for one in region.tables.values()
    )
    answer = facloc.solve(sites=sites, clients=clients, open=3)
    assert answer.objective == region.least(3) and "lat" in answer.sites.column_names


def test_shapes_may_be_in_a_dict():
    towns = {"id": [1, 2, 3], "geometry": list(shapely.points([[0, 0], [30, 40], [60, 80]]))}
    assert facloc.solve(clients=towns, open=1).objective == 100


@pytest.mark.parametrize(
    ("absent", "table", "returned"),
    [
        (["pandas", "polars", "pyarrow"], "towns", "dict"),
        (["pandas", "pyarrow"], "__import__('polars').DataFrame(towns)", "DataFrame"),
        (["polars", "pyarrow"], "__import__('pandas').DataFrame(towns)", "DataFrame"),
    ],
)
def test_no_other_library_is_needed(absent, table, returned):
    code = f"""
import sys
sys.modules.update(dict.fromkeys({absent} + ["geopandas", "shapely", "matplotlib", "distributed"]))
import facloc
towns = {{"id": ["Ash", "Elm", "Oak"], "x": [0, 1, 5], "y": [0, 0, 0]}}
served = facloc.solve(clients={table}, open=1).assignments
print(type(served).__name__, *served["site"])
"""
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed.split() == [returned, "Elm", "Elm", "Elm"]
