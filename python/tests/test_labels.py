"""An index, a Series, a mask and a duration mean what they mean in pandas and NumPy."""

import pickle
from datetime import timedelta

import geopandas as gpd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import facloc

COSTS = np.array([[1.0, 9], [9, 1], [5, 5]])


@pytest.mark.parametrize("rows", [pd.RangeIndex(1, 4), pd.RangeIndex(1, 4, name="id")])
def test_a_range_of_labels_is_labels(rows):
    costs = pd.DataFrame([[9.0, 9], [9, 9], [1, 1]], index=rows, columns=pd.RangeIndex(1, 3))
    for tables in ({}, {"sites": {"id": [3, 1, 2]}, "clients": {"id": [1, 2]}}):
        answer = facloc.solve(costs=costs, open=1, **tables)
        assert (answer.open, answer.objective) == ([3], 2)


def test_a_slice_of_a_numbered_frame_keeps_its_labels():
    assert facloc.solve(costs=pd.DataFrame(COSTS * [2, 1])[::-1], open=1).open == [0]
    assert facloc.solve(costs=pd.DataFrame(COSTS * [1, 2])[1:], open=1).open == [1]


@pytest.mark.parametrize(
    "sites", [pd.DataFrame({"id": [2, 0, 1]}), pd.DataFrame({"id": list("cab")}, index=[2, 0, 1])]
)
def test_numbers_that_could_be_labels_or_positions_are_refused(sites):
    costs = pd.DataFrame(COSTS * [2, 1])
    with pytest.raises(facloc.InputError, match=r"costs\.to_numpy\(\).*sort sites"):
        facloc.solve(costs=costs, sites=sites, open=1)
    assert facloc.solve(costs=costs.to_numpy(), sites=sites, open=1).open == [sites.id.iloc[0]]
    assert facloc.solve(costs=costs, sites=sites.sort_values("id"), open=1).open in ([0], ["a"])


def test_the_series_of_a_dict_meet_by_their_indexes():
    towns = {
        "x": pd.Series({"a": 0.0, "b": 50}),
        "y": pd.Series({"a": 0.0, "b": 0}),
        "demand": pd.Series({"b": 100, "a": 1}),
    }
    answer = facloc.solve(clients=towns, open=1)
    assert (answer.open, answer.objective) == (["b"], 50)
    places = gpd.GeoSeries.from_xy(towns["x"] + 4e5, towns["y"] + 3e5, crs="EPSG:27700")
    answer = facloc.solve(clients={"demand": towns["demand"], "geometry": places}, open=1)
    assert (answer.open, answer.objective) == (["b"], pytest.approx(50))
    with pytest.raises(facloc.InputError, match="do not line up"):
        facloc.solve(clients=towns | {"y": [0, 0, 0]}, open=1)


def test_a_series_of_pairs_is_a_table_of_costs():
    pairs = pd.MultiIndex.from_product([list("ABC"), list("xy")], names=["site", "client"])
    assert facloc.solve(costs=pd.Series(COSTS.ravel(), pairs), open=2).open == ["A", "B"]


@pytest.mark.parametrize("kind", [list, np.array, pd.Series, pl.Series, pa.array])
def test_a_mask_chooses_rows(kind):
    mask = kind([False, False, True])
    answer = facloc.solve(costs=COSTS, open=2, require=mask)
    assert 2 in answer.open and answer.objective == 6
    assert facloc.solve(costs=COSTS, open=2, forbid=kind([True, False, False])).open == [1, 2]
    assert facloc.check(costs=COSTS, open=1, plan=mask, no_compare=True).open == [2]
    assert "Open 2 of 3" in pickle.loads(pickle.dumps(answer)).report()


def test_a_pandas_mask_goes_by_its_index(region):
    sites = region.sites.set_axis(np.arange(7)[::-1] * 2)
    tables = {"sites": sites, "clients": region.clients}
    mask = sites.id == 120
    for given in (mask, mask.sort_index(), mask.set_axis(sites.id)[::-1], mask.to_numpy()):
        assert facloc.solve(**tables, open=1, require=given).open == [120]
    assert all(
        120 in one.open for one in facloc.sweep(**tables, open=[1, 2], require=mask).values()
    )
    assert facloc.run({"a": {"require": mask}}, **tables, open=1)["a"].open == [120]
    with pytest.raises(facloc.InputError, match="neither the sites' index nor their ids"):
        facloc.solve(**tables, open=1, require=mask.reset_index(drop=True))


def test_what_may_or_may_not_be_a_mask_is_refused(iberia):
    for keyword in ("require", "forbid", "start"):
        with pytest.raises(facloc.InputError, match="dtype=bool"):
            facloc.solve(costs=COSTS, open=2, **{keyword: np.array([0, 0, 1])})
    assert facloc.solve(costs=COSTS, open=2, require=[0, 1]).open == [0, 1]
    with pytest.raises(facloc.InputError, match="2 cells, for 3 rows"):
        facloc.solve(costs=COSTS, open=2, require=[True, False])
    with pytest.raises(facloc.InputError, match="needs a frame"):
        facloc.solve(**iberia, require=[True] * 26)


@pytest.mark.filterwarnings("ignore:the distance limit")
def test_a_duration_is_converted_to_the_unit_of_the_costs():
    costs = pd.DataFrame({"site": ["A"], "client": ["a"], "seconds": [420]})
    for limit, covered in (("15min", 1), ("6min", 0)):
        clients = pd.DataFrame({"id": ["a"], "max_distance": [pd.Timedelta(limit)]})
        answer = facloc.solve(costs=costs, clients=clients, objective="coverage", open=1)
        assert answer.objective == covered


@pytest.mark.parametrize(
    "limit", ["3min", timedelta(minutes=3), np.timedelta64(180, "s"), pd.Timedelta("3min")]
)
def test_a_matrix_of_durations_is_in_minutes(limit):
    times = np.array([[60, 120], [180, 240]], dtype="timedelta64[s]")
    for costs in (times, pd.DataFrame(times), times.tolist(), np.ma.array(times)):
        assert facloc.solve(costs=costs, open=1, max_distance=limit).objective == 3
    assert facloc.solve(costs=times, open=1, max_distance=limit, forbid=[0]).status == "infeasible"


def test_the_transportation_solver_heeds_labels_and_masks():
    costs = pd.DataFrame([[1, 5], [5, 1]], index=["A", "B"], columns=["x", "y"])
    supplies, demands = pd.Series({"B": 9, "A": 1}), pd.Series({"x": 1, "y": 9})
    assert facloc.transport(supplies, demands, costs).cost == 10
    with pytest.raises(facloc.InputError, match="other labels"):
        facloc.transport(supplies.reset_index(drop=True), demands, costs)
    assert facloc.transport([1, 1], [1, 1], np.ma.masked_equal(costs.to_numpy(), 1)).cost == 10


def test_an_array_of_site_distances_follows_the_sites():
    between = np.array([[0.0, 1, 9], [1, 0, 6], [9, 6, 0]])
    apart = {"site_distances": between, "objective": "dispersion", "open": 2}
    assert facloc.solve(**apart).open == [0, 2]
    assert facloc.solve(sites={"id": ["c", "b", "a"]}, **apart).open == ["c", "a"]
    spaced = facloc.solve(costs=COSTS, site_distances=between, min_spacing=7, open=2)
    assert (spaced.open, spaced.objective) == ([0, 2], 6)
    with pytest.raises(facloc.InputError, match="all 0"):
        facloc.solve(**apart | {"site_distances": np.triu(between)})
