"""``run`` and ``sweep`` on a real cluster of worker processes, on loopback."""

import os
import pickle
import signal

import dask
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import facloc


@pytest.fixture(scope="module")
def client():
    settings = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "worker_dashboard_address": "127.0.0.1:0",
    }
    settings["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with (
        # Otherwise the cluster retires a worker that takes over 15 s to come back.
        dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"}),
        LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.fixture
def ballast(region):
    """Clients with megabytes of columns that are not read, and so add no time to a solve."""
    noise = np.random.default_rng(0).bytes(2_000_000).hex()
    return region.clients.assign(remarks=pd.Series([noise] + [""] * 29))


def watch_worker():
    """Counts the tables that this process unpickles, and notes the threads that its solves ask for."""
    from facloc import _request, _tables

    seen = os.facloc_seen = {"tables": 0, "threads": set()}
    call = _request.Request.call

    def unpickled(table, state):
        seen["tables"] += any(label == "remarks" for label, _ in state["columns"])
        vars(table).update(state)

    def noted(request):
        seen["threads"].add(request.values.get("threads"))
        return call(request)

    _tables.Table.__setstate__, _request.Request.call = unpickled, noted


def test_tables_reach_each_worker_once_and_each_solve_has_one_thread(client, region, ballast):
    client.run(watch_worker)
    scenarios = {n: {"open": 1 + n % 4, "seed": n} for n in range(24)}
    answers = facloc.run(
        scenarios, sites=region.sites, clients=ballast, executor=client.get_executor()
    )
    assert [one.objective for one in answers.values()] == [
        region.least(1 + n % 4) for n in range(24)
    ]
    seen = list(client.run(lambda: os.facloc_seen).values())
    assert [worker["tables"] for worker in seen] == [1, 1]
    assert set.union(*(worker["threads"] for worker in seen)) == {"1"}
    # They have not come back either, and the workers have let them go.
    assert all(
        one._request.tables["clients"] is answers._base.tables["clients"]
        for one in answers.values()
    )
    plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
    assert not any("facloc" in name for names in plugins.values() for name in names)


def test_a_bad_scenario_loses_no_other(client, region, tmp_path):
    scenarios = {"two": {"open": 2}, "bad": {"open": 2, "require": [1]}, "three": {"open": 3}}
    with pytest.warns(facloc.InputWarning, match="'bad' has no answer"):
        answers = facloc.run(scenarios, **region.tables, executor=client)
    assert [one.objective for one in answers.values()] == [region.least(2), None, region.least(3)]
    assert isinstance(answers["bad"].error, facloc.InputError)
    assert pickle.loads(pickle.dumps(answers["two"])).save(tmp_path).is_file()


def test_a_sweep_is_shared_out(client, region):
    swept = facloc.sweep(**region.tables, open="1..7", executor=client)
    assert [one.objective for one in swept.values()] == [region.least(n) for n in range(1, 8)]


def test_a_run_survives_the_loss_of_every_worker(client, endless):
    """The workers are killed in mid-search, so the rest is done by those that replace them."""
    victims = list(client.run(os.getpid).values())

    def kill(name, answer):
        while victims:
            os.kill(victims.pop(), signal.SIGKILL)

    first = set(victims)
    scenarios = {seed: {"seed": seed, "time_limit": 0.5} for seed in range(8)}
    answers = facloc.run(scenarios, **endless, executor=client.get_executor(), progress=kill)
    assert [(one.error, one.stopped_by) for one in answers.values()] == [(None, "time")] * 8
    assert first.isdisjoint(client.run(os.getpid).values())
