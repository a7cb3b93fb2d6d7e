"""Access, output folders and the live page's address."""

import os
import pty
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import facloc

TOWNS = {
    "sites": {"id": ["Old", "New"], "x": [0, 100], "y": [0, 0], "status": ["existing", ""]},
    "clients": {"id": ["A", "B"], "x": [1, 109], "y": [0, 0], "demand": [10, 10]},
    "objective": "coverage",
    "max_distance": 10,
}


def test_access_counts_everyone():
    today = {"mean": 55, "median": 1, "p90": 109, "worst": 109, "served": 0.5, "unreachable": 0}
    assert facloc.solve(**TOWNS, add=0).access == today
    assert facloc.check(**TOWNS, plan=["Old"], no_compare=True).access == today
    scenarios = {"today": {"add": 0}, "more": {"add": 1}, "too many": {"add": 2}}
    for answers in (facloc.sweep(**TOWNS, add=[0, 1]), facloc.run(scenarios, **TOWNS)):
        assert answers.table["mean_distance"][:2] == [55, 5]
        assert answers.table["worst_distance"][:2] == [109, 9]
    assert answers.table["mean_distance"][2] is None


def test_a_study_finds_a_file_in_the_way_before_it_solves(tmp_path):
    (tmp_path / "comparison.csv").write_text("mine")
    solved = []
    with pytest.raises(facloc.InputError, match="will not be overwritten"):
        facloc.run({"a": {"add": 0}}, **TOWNS, out=tmp_path, progress=lambda *it: solved.append(it))
    assert (solved, (tmp_path / "comparison.csv").read_text()) == ([], "mine")


@pytest.mark.skipif(sys.platform != "linux", reason="stands in for xdg-open")
def test_the_browser_gets_the_token_in_a_private_file(iberia, tmp_path):
    opener, seen = tmp_path / "xdg-open", tmp_path / "seen"
    opener.write_text(f'#!/bin/sh\necho "$@" > {seen}.part && mv {seen}.part {seen}\n')
    opener.chmod(0o755)
    program, (terminal, its_end) = Path(sys.executable).with_name("facloc"), pty.openpty()
    line = [program, "explore", "--clients", iberia["clients"], "--open", "1"]
    env = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    with subprocess.Popen(line, stdout=its_end, env=env) as process, open(terminal) as printed:
        os.close(its_end)
        try:
            address, due = printed.readline().strip(), time.monotonic() + 60
            while not seen.exists() and time.monotonic() < due:
                time.sleep(0.01)
            ticket = Path(seen.read_text().strip())
            assert address.split("/")[3] not in str(ticket)
            assert address in ticket.read_text() and ticket.stat().st_mode & 0o077 == 0
        finally:
            process.send_signal(signal.SIGINT)
    assert not ticket.exists()
