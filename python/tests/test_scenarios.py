"""``run`` and ``sweep``, in turn and on the standard library's executors."""

import json
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import facloc


@pytest.fixture(params=["none", "threads", "fork", "spawn"])
def executor(request, region):
    if request.param == "none":
        yield None
    elif request.param == "threads":
        with ThreadPoolExecutor(2) as pool:
            yield pool
    else:
        # A fork then inherits this process's pool of threads without the threads.
        facloc.solve(**region.tables, open=1, threads=1)
        with ProcessPoolExecutor(2, multiprocessing.get_context(request.param)) as pool:
            yield pool


def test_each_scenario_is_laid_over_the_rest_and_a_bad_one_loses_none(region, executor, tmp_path):
    scenarios = {
        "today": {"plan": [100, 110]},
        "base": {},
        "misspelt": {"opne": 3},
        "growth": {"demand_factor": 2, "max_open": 3},
        "no table": {"clients": tmp_path / "absent.csv"},
        "own table": {"sites": region.sites[2:4]},
        7: {"capacity": 1},
    }
    with pytest.warns(facloc.InputWarning, match="has no answer") as caught:
        answers = facloc.run(scenarios, **region.tables, open=2, executor=executor)
    assert isinstance(answers, dict) and list(answers) == list(scenarios) and len(caught) == 2
    assert list(answers.table.status) == [
        "feasible", "optimal", "error", "optimal", "error", "optimal", "infeasible"
    ]  # fmt: skip
    assert answers["today"].objective == pytest.approx(region.cost([0, 1]))
    assert answers["base"].objective == region.least(2)
    assert answers["growth"].objective / 2 == region.least(3)
    assert answers["own table"].open == [120, 130]
    assert list(answers["base"].assignments.client) == list(region.clients.id)
    assert isinstance(answers["no table"].error, facloc.InputError)
    with pytest.raises(facloc.InputError, match="absent.csv"):
        _ = answers["no table"].assignments

    pickle.loads(pickle.dumps(answers)).save(tmp_path / "study")
    saved = json.loads((tmp_path / "study/study.json").read_text())["scenarios"]
    listed = [one for one in answers.to_dict()["scenarios"] if one["status"] != "error"]
    for field in ("name", "status", "objective", "bound", "open", "assignments"):
        assert [one[field] for one in saved] == [one[field] for one in listed]


def test_a_sweep_gives_each_optimum(region, executor, tmp_path):
    swept = facloc.sweep(**region.tables, open=range(1, 5), executor=executor, out=tmp_path)
    assert list(swept) == list(swept.table.open) == [1, 2, 3, 4]
    assert [answer.objective for answer in swept.values()] == [region.least(n) for n in swept]
    assert json.loads((tmp_path / "sweep.json").read_text()) == swept.to_dict()
    assert list(swept.plot().lines[0].get_ydata()) == [region.least(n) for n in swept]


def test_a_sweep_takes_lists_and_the_commands_ranges(region):
    for factors in ([1, 1.5, 2], "1..2:0.5"):
        swept = facloc.sweep(**region.tables, open=2, demand_factor=factors)
        assert list(swept) == [1, 1.5, 2] and swept[1.5].objective / 1.5 == region.least(2)
    with pytest.warns(facloc.InputWarning, match="only 7 sites"):
        assert list(facloc.sweep(**region.tables, open=[6, 7, 9])) == [6, 7]
    for keywords in ({}, {"objective": [1, 2]}, {"open": []}, {"open": [1, 2], "demand_factor": [1, 2]}):
        with pytest.raises(facloc.InputError):
            facloc.sweep(**region.tables, **keywords)


def test_an_error_that_spoils_every_scenario_is_raised(region):
    with pytest.raises(facloc.InputError, match="absent.csv"):
        facloc.run({"a": {}, "b": {"open": 2}}, clients="absent.csv")
    with pytest.raises(facloc.InputError, match="dict of dicts"):
        facloc.run([{}], **region.tables)


@pytest.mark.parametrize("threads", [0, 2])
def test_an_interrupt_keeps_the_finished_scenarios_and_stops_the_rest(endless, threads):
    def press(name, answer):
        raise KeyboardInterrupt

    scenarios = {"quick": {"open": 1}, "endless": {}, "waiting": {}, "queued": {}}
    # Leaving the block waits for the pool, and so for any search that was not stopped.
    with ThreadPoolExecutor(2) as pool, pytest.raises(KeyboardInterrupt) as caught:
        facloc.run(scenarios, **endless, executor=pool if threads else None, progress=press)
    assert [answer.status for answer in caught.value.answer.values()] == ["optimal"]
