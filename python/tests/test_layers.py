"""The results for a GIS, as GDAL reads them and as GeoDataFrames."""

import geopandas as gpd
import pandas as pd
import pyogrio
import pytest
import shapely
from shapely import MultiPolygon, Point, box

import facloc

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")  # GDAL's own warnings
COVERAGE = {"objective": "coverage", "max_distance": "3km", "open": 2}


def wards(crs):
    """Two squares side by side, a pair of islands, and one that is out of reach."""
    shapes = [
        box(0, 0, 1000, 1000).difference(box(100, 100, 200, 200)),
        box(1000, 0, 2000, 1000),
        MultiPolygon([box(9000, 0, 9500, 500), box(9600, 0, 9900, 500)]),
        box(30_000, 0, 31_000, 1000),
    ]
    columns = {
        "id": [11, 12, 13, 14],
        "demand": [5.0, 6.0, 7.0, 1.0],
        "code": ["007", "12", "=1+1", "東京"],
        "schools": [1, 2, 3, 4],
        "Site": ["a", "b", "c", None],
    }
    placed = gpd.GeoSeries(shapes, crs=32630).translate(600_000, 5_800_000)
    return gpd.GeoDataFrame(columns, geometry=placed).to_crs(crs)


def clinics():
    points = gpd.GeoSeries([Point(900, 500), Point(9000, 900), Point(20_000, 0)], crs=32630)
    placed = points.translate(600_000, 5_800_000).to_crs(4326)
    return gpd.GeoDataFrame({"id": [1, 2, 3], "owner": ["x", "y", "z"]}, geometry=placed)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:27700", "EPSG:4277", "EPSG:3857", "ESRI:54009"])
@pytest.mark.parametrize("ending", [None, "gpkg", "shp"])
def test_the_layers_have_the_users_own_shapes_columns_and_system(tmp_path, crs, ending):
    given = clients = wards(crs)
    if ending:
        clients = tmp_path / f"wards.{ending}"
        given.to_file(clients)
    answer = facloc.solve(sites=clinics(), clients=clients, out=tmp_path / "plan", **COVERAGE)
    file = tmp_path / "plan" / "plan.gpkg"
    assert list(pyogrio.list_layers(file)[:, 0]) == ["catchments", "lines", "clients", "sites"]
    for layers in (answer.layers, {name: gpd.read_file(file, layer=name) for name in answer.layers}):
        found, sites = layers["clients"], layers["sites"]
        assert found.crs.equals(given.crs, ignore_axis_order=True)
        assert all(map(shapely.equals, found.geometry, given.geometry))
        assert list(found["code"]) == list(given["code"])
        assert list(found["schools"]) == [1, 2, 3, 4]
        assert list(found["input_Site"][:3]) == ["a", "b", "c"]
        assert list(found["served"]) == [1, 1, 1, 0]
        assert found["nearest_distance"][3] == pytest.approx(21.5, rel=0.01)
        assert list(sites["owner"]) == ["x", "y", "z"]
        assert (sites.to_crs(32630).distance(clinics().to_crs(32630)) < 5).all()
        areas = layers["catchments"].to_crs(32630).area
        assert list(areas) == pytest.approx([1_990_000, 400_000], rel=1e-3)
        assert layers["catchments"].is_valid.all()
        lengths = layers["lines"].to_crs(32630).length / 1000
        assert list(lengths) == pytest.approx(list(layers["lines"]["distance"]), rel=0.02)


def test_the_clients_come_in_the_library_and_the_ids_that_went_in(region):
    clients = region.clients.assign(ward=["N", "S"] * 15)
    asked = {"objective": "coverage", "max_distance": 200, "bands": [100, 200], "by": "ward"}
    answer = facloc.solve(sites=region.sites, clients=clients, open=2, **asked)
    found, rows = answer.clients, [(site - 100) // 10 for site in answer.open]
    nearest = region.distances[rows].min(axis=0)
    assert type(found) is pd.DataFrame
    assert list(found["id"]) == list(clients["id"])
    assert list(found["nearest_distance"]) == pytest.approx(list(nearest))
    assert set(found["site"]) == {*answer.open, None}
    within = (region.demand * (nearest <= 100))[::2].sum() / region.demand[::2].sum()
    assert answer.access["by"][0]["bands"][0] == {"within": 100, "share": pytest.approx(within)}

    del asked["max_distance"]
    curve = facloc.sweep(sites=region.sites, clients=clients, open=2, max_distance=[200, 300], **asked)
    assert curve.table["within_200"][0] == pytest.approx(answer.access["served"])


def test_check_writes_the_given_plans_files(tmp_path, region):
    facloc.check(**region.tables, plan=[100, 110], open=2, no_compare=True, out=tmp_path)
    hulls = gpd.read_file(tmp_path / "plan.gpkg", layer="catchments").set_index("site").geometry
    clients = gpd.read_file(tmp_path / "plan.gpkg", layer="clients")
    assert set(hulls.index) == {"100", "110"}
    assert all(hulls[row.site].covers(row.geometry) for row in clients.itertuples())
