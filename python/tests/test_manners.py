"""Threads, interrupts, progress, pickles, files and pictures."""

import html
import os
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import matplotlib.pyplot as plt
import pytest

import facloc


@pytest.fixture
def foreground():
    """A shell starts a background job with Ctrl-C ignored, and Python then leaves it so."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_raises_with_the_best_answer_so_far(endless, foreground):
    """The signal is sent by a Python thread, which could not run if the search held the GIL."""
    has_plan = threading.Event()

    def press():
        has_plan.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=press, daemon=True).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        facloc.solve(**endless, progress=lambda now: now.objective and has_plan.set())
    answer = caught.value.answer
    assert (answer.status, answer.stopped_by) == ("feasible", "interrupt")
    served = endless["costs"][answer.open].min(axis=0).sum()
    assert answer.objective == pytest.approx(served + endless["fixed_cost"] * len(answer.open))
    assert pickle.loads(pickle.dumps(caught.value)).answer.open == answer.open


def test_an_error_in_the_callback_stops_the_search(endless):
    with pytest.raises(ZeroDivisionError):
        facloc.solve(**endless, progress=lambda _: 1 / 0)
    for thread in threading.enumerate():
        if thread.name == "facloc":
            thread.join(60)
            assert not thread.is_alive()


def test_progress_reaches_the_calling_thread(iberia):
    seen = []
    answer = facloc.solve(**iberia, progress=lambda now: seen.append((threading.get_ident(), now)))
    assert {thread for thread, _ in seen} == {threading.get_ident()}
    assert seen[-1][1].objective == pytest.approx(answer.objective)


def test_the_line_of_progress_shows_only_when_asked(iberia, capsys):
    facloc.solve(**iberia)
    assert capsys.readouterr() == ("", "")
    facloc.solve(**iberia, progress=True)
    shown = capsys.readouterr()
    assert shown.out == "" and " s  " in shown.err and shown.err.endswith(" \r")


def test_calls_from_several_threads_do_not_mix(region):
    with ThreadPoolExecutor(4) as pool:
        answers = pool.map(lambda count: facloc.solve(**region.tables, open=count), range(1, 8))
    assert [answer.objective for answer in answers] == [region.least(n) for n in range(1, 8)]


@pytest.mark.parametrize(
    "keywords",
    [{"open": 2}, {"open": 2, "capacity": 1}, {"open": 2, "penalty": 200}, {"anywhere": True}],
)
def test_a_pickled_answer_saves_the_same_files(region, tmp_path, keywords):
    answer = facloc.solve(**region.tables, **keywords, out=tmp_path / "first")
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(answer))))
    assert (copy.to_dict(), copy.open, str(copy)) == (answer.to_dict(), answer.open, str(answer))
    assert copy.assignments.equals(answer.assignments)
    assert copy.save(tmp_path / "second") == tmp_path / "second/report.html"
    for name in ("plan.json", "sites.csv", "assignments.csv", "unserved.csv"):
        assert (tmp_path / "second" / name).read_text() == (tmp_path / "first" / name).read_text()


def test_a_pickled_answer_outlives_its_files_but_vouches_for_no_others(
    region, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    region.clients.to_csv("towns.csv", index=False)
    stored = pickle.dumps(facloc.solve(clients="towns.csv", open=2))
    monkeypatch.chdir("..")
    assert "<html" in pickle.loads(stored).report()
    region.clients[:9].to_csv(tmp_path / "towns.csv", index=False)
    answer = pickle.loads(stored)
    assert len(answer.assignments) == 30
    with pytest.raises(facloc.InputError, match="towns.csv has changed"):
        answer.save(tmp_path / "plan")


def test_no_input_is_overwritten(region, tmp_path, endless):
    region.sites.to_csv(tmp_path / "sites.csv", index=False)
    with pytest.raises(facloc.InputError, match="is an input"):
        facloc.solve(sites=tmp_path / "sites.csv", clients=region.clients, open=1).save(tmp_path)
    with pytest.raises(facloc.InputError, match="not a folder"):
        facloc.solve(**endless, out=tmp_path / "sites.csv")


def test_a_notebook_shows_the_summary_and_the_map(region):
    sites = region.sites.assign(id=[f'<b onclick="{n}">' for n in range(7)])
    shown = facloc.solve(sites=sites, clients=region.clients, open=2)._repr_html_()
    assert shown.startswith("<pre>Optimal") and "<b " not in shown
    assert 'id="map"' in html.unescape(shown.split('srcdoc="')[1].split('"')[0])


def test_plot_draws_each_assignment_on_the_given_axes(region):
    sites = region.sites.assign(id=[f"$\\frac{n}$" for n in range(7)])
    answer = facloc.solve(sites=sites, clients=region.clients, open=2)
    figure, ax = plt.subplots()
    assert answer.plot(ax=ax) is ax
    figure.canvas.draw()
    ends = [segment[1].tolist() for segment in ax.collections[0].get_segments()]
    assert ends == region.clients[["x", "y"]].to_numpy().tolist()
    assert [text.get_text() for text in ax.texts] == answer.open
    with pytest.raises(ValueError, match="no coordinates"):
        facloc.solve(costs=region.distances, open=1).plot()
