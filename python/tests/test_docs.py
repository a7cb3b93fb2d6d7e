"""The manual's code runs, and prints what its comments say."""

import doctest
import re
import shutil

import pytest

import facloc


@pytest.fixture
def folder(root, tmp_path, monkeypatch):
    shutil.copytree(root / "data/iberia", tmp_path / "data/iberia")
    monkeypatch.chdir(tmp_path)


def test_the_manual(root, folder, capsys):
    page, names = (root / "docs/python.md").read_text(), {}
    readme = (root / "README.md").read_text()
    blocks = re.findall(r"```python\n(.*?)```", readme + page, re.DOTALL)
    assert len(blocks) > 5
    for block in blocks:
        exec(block, names)  # noqa: S102
        promised = re.findall(r"^ *print\(.*\)  # (.*)", block, re.MULTILINE)
        assert capsys.readouterr().out.splitlines() == promised

    rows = re.findall(r"^\| `\w+`.*\| `(solve\(.*\))` \|$", page, re.MULTILINE)
    assert len(rows) >= 8
    for call in rows:
        assert eval(f"facloc.{call}", names).status == "optimal", call


def test_the_packages_own_example():
    assert doctest.testmod(facloc) == (0, 4)
