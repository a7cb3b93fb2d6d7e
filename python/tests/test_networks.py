"""Answers with periods, futures, products and lanes."""

import pickle

import pandas as pd
import pytest

import facloc


def years():
    costs = {"fixed_cost": 10, "opening_cost": 20, "closing_cost": 5}
    return {
        "sites": pd.DataFrame(
            {"id": [7, 8], "x": [0, 100], "y": 0, "status": ["current", ""], **costs}
        ),
        "clients": pd.DataFrame({"id": [1, 2], "x": [0, 100], "y": 0}),
        "demand": pd.DataFrame(
            {"client": [1, 1, 2, 2], "period": [2027, 2028, 2028, 2029], "demand": [2, 1, 1, 3]}
        ),
    }


def test_periods_have_the_ids_that_went_in_and_survive_pickling(tmp_path):
    answer = pickle.loads(pickle.dumps(facloc.solve(**years())))
    assert [(one["opened"], one["closed"]) for one in answer.periods] == [
        ([], []),
        ([8], []),
        ([], [7]),
    ]
    assert list(answer.assignments["period"]) == ["2027", "2028", "2028", "2029"]
    assert answer.cost_to_serve.set_index("client")["cost"].to_dict() == {1: 20, 2: 45}
    assert "Period by period" in answer.report()
    assert [text.get_text() for text in answer.plot().texts] == ["8"]
    for plan in (answer, answer.sites):
        checked = facloc.check(plan=plan, **years())
        assert (checked.objective, checked.periods[1]["open"]) == (65, [7, 8])
    with pytest.warns(facloc.InputWarning, match="serves nobody"):
        assert facloc.check(plan=answer.assignments, **years()).objective == 65


def test_the_plan_for_the_mean_demand_survives_pickling():
    answer = facloc.solve(
        sites=pd.DataFrame(
            {"id": ["s", "b"], "x": [0, 2], "y": 0, "fixed_cost": [10, 30], "capacity": [5, 10]}
        ),
        clients=pd.DataFrame({"id": ["a"], "x": 1, "y": 0}),
        demand=pd.DataFrame({"client": "a", "future": ["low", "high"], "demand": [2, 8]}),
        penalty=20,
    )
    assert {one["future"]: one["objective"] for one in answer.futures} == {"low": 32, "high": 38}
    assert answer.mean_plan["objective"] == pytest.approx(43.5)
    assert sorted(answer.loads["load"]) == [2, 8]
    assert "is worth 8.5" in pickle.loads(pickle.dumps(answer)).report()


def test_transfers_and_direct_deliveries_are_frames():
    lanes = [("P", 7, 1, 1), (7, 8, 2, 1), (8, "a", 3, 1), ("P", "b", 4, 2)]
    answer = facloc.solve(
        sites=pd.DataFrame({"id": [7, 8], "x": [20, 60], "y": 0, "fixed_cost": 1}),
        clients=pd.DataFrame({"id": ["a", "b"], "x": [70, 10], "y": 30, "demand": [5, 2]}),
        suppliers=pd.DataFrame({"id": ["P"], "x": 0, "y": 0}),
        lanes=pd.DataFrame(lanes, columns=["from", "to", "cost", "co2"]).astype(
            {"from": str, "to": str}
        ),
        limit="co2=100",
    )
    assert answer.transfers[["from", "to", "cost"]].values.tolist() == [[7, 8, pytest.approx(10)]]
    assert answer.direct[["supplier", "client", "cost"]].values.tolist() == [
        ["P", "b", pytest.approx(8)]
    ]
    assert answer.measures == {"co2": pytest.approx(19)}
    assert len(answer.plot().collections) >= 5
