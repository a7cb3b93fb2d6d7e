"""Periods, futures, products and lanes, from frames and lists."""

import pandas as pd
import polars as pl
import pytest

import facloc

TOWNS = {"id": ["a", "b", "c"], "x": [0, 10, 20], "y": [0, 0, 0]}
LONG = {"client": ["a", "c", "c"], "year": [2027, 2027, 2028], "demand": [3, 1, 2]}
WIDE = pd.DataFrame({2027: [3, 1], 2028: [0, 2]}, index=["a", "c"])


@pytest.mark.filterwarnings("ignore:.*no row")
@pytest.mark.parametrize(
    "keywords",
    [
        {"demand": LONG},
        {"demand": pl.DataFrame(LONG)},
        {"demand": pd.DataFrame(LONG).set_index(["client", "year"])},
        {"demand": pd.DataFrame(LONG).groupby(["client", "year"])["demand"].sum()},
        {"demand": WIDE, "periods_across": True},
    ],
)
def test_demand_comes_long_or_wide(keywords):
    periods = {"period": [2027, 2028], "weight": [2, 1]}
    answer = facloc.solve(clients=TOWNS, periods=periods, open=1, never_close=True, **keywords)
    assert (answer.open, answer.objective) == (["a"], pytest.approx(2 * 20 + 40))


def test_a_list_of_counts_is_an_order_of_building():
    answer = facloc.solve(clients=TOWNS | {"demand": [2, 1, 2]}, add=[1, 2], discount=0.5)
    assert answer.objective == pytest.approx(40 + 20 / 1.5)


def test_lanes_products_and_limits():
    answer = facloc.solve(
        sites={"id": [1, 2], "co2": [3, 1]},
        clients={"id": [7, 7], "product": ["tea", "milk"], "demand": [4, 3]},
        products=pd.DataFrame({"product": ["tea", "milk"], "load": [1, 2]}),
        site_products={"site": [2], "product": ["milk"]},
        lanes=pd.DataFrame({"from": [1, 2], "to": [7, 7], "cost": [1.0, 2.0]}),
        limit={"co2": 20},
        max_open=2,
    )
    assert answer.objective == pytest.approx(15)
