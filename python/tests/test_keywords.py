"""Every option, message and answer is the command's own."""

import importlib.util
import inspect
import re
import warnings

import pandas as pd
import pytest

import facloc
from facloc import _keywords


def timeless(value):
    if isinstance(value, dict):
        return {key: timeless(part) for key, part in value.items() if key != "seconds"}
    return [timeless(part) for part in value] if isinstance(value, list) else value


@pytest.mark.parametrize("task", ["solve", "check", "sweep", "export", "matrix"])
def test_every_flag_has_a_keyword(command, task):
    flags = re.findall(r"^ +(?:-\w, )?--([a-z0-9-]+)", command(task, "--help").stdout, re.MULTILINE)
    keywords = inspect.signature(getattr(facloc, task)).parameters
    assert len(flags) > 10
    of_the_terminal = {"help", "json", "verbose"}
    assert {flag.replace("-", "_") for flag in flags} - set(keywords) <= of_the_terminal
    for name in getattr(_keywords, f"{task.title()}Options").__annotations__:
        assert f"\n    {name}: " in getattr(facloc, task).__doc__


def test_the_type_hints_are_current(root):
    spec = importlib.util.spec_from_file_location("write_hints", root / "python/write_hints.py")
    writer = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(writer)
    written = (root / "python/facloc/_keywords.py").read_text()
    assert written == writer.hints(), "run: python python/write_hints.py"


def test_frames_and_paths_give_the_commands_answer(command, iberia):
    printed = timeless(command.json("solve", **iberia, threads=1))
    frames = iberia | {name: pd.read_csv(iberia[name]) for name in ("sites", "clients")}
    for given in (iberia, frames):
        answer = facloc.solve(**given, threads=1)
        assert timeless(answer.to_dict()) == printed
        for field in ("status", "objective", "bound", "gap", "open", "costs", "stopped_by"):
            assert getattr(answer, field) == printed[field]
    assert answer.objective == pytest.approx(21785635.933)
    assert (
        str(answer).splitlines()[1:]
        == command("solve", **iberia, threads=1).stdout.splitlines()[1:]
    )


def test_check_and_sweep_give_the_commands_answers(command, iberia, root):
    plan, alone = root / "data/iberia/today.csv", iberia | {"threads": 1}
    checked = facloc.check(**alone, plan=plan, no_compare=True)
    assert checked.to_dict() == command.json("check", "--no-compare", **alone, plan=plan)
    swept = facloc.sweep(**alone, open="11..12")
    assert timeless(swept.to_dict()) == timeless(command.json("sweep", **alone, open="11..12"))


def test_errors_and_warnings_are_the_commands(command, tmp_path):
    towns = tmp_path / "towns.csv"
    towns.write_text("id,x,y,demand\nAsh,0,0,1\nElm,1,0,many\n")
    with pytest.raises(facloc.InputError) as refusal:
        facloc.solve(clients=towns, open=1)
    assert f"error: {refusal.value}" in command("solve", clients=towns, open=1).stderr

    towns.write_text("id,x,y,demand\nAsh,0,0,2\nElm,1,0,1\n")
    with pytest.warns(facloc.InputWarning, match="nothing limits") as caught:
        answer = facloc.solve(clients=towns)
    assert [str(warning.message) for warning in caught] == answer.warnings
    assert answer.warnings == command.json("solve", clients=towns)["warnings"]
    assert caught[0].filename == __file__


def test_a_misspelt_keyword_gets_the_nearest(region):
    with pytest.raises(facloc.InputError, match='did you mean "max_open"') as refusal:
        facloc.solve(**region.tables, max_opne=2)
    assert isinstance(refusal.value, TypeError) and isinstance(refusal.value, ValueError)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"open": -1}, "whole number"),
        ({"open": 2.5}, "whole number"),
        ({"max_open": [1, 2]}, "takes one value"),
        ({"open": True}, "takes one value"),
        ({"open": 2, "max_open": 3}, "cannot be used with"),
        ({"rate": float("nan")}, "rate"),
        ({"objective": "median"}, "expected one of"),
        ({"single_source": "yes"}, "true or false"),
        ({"threads": 0}, "threads"),
        ({"plan": [100]}, "does not take"),
        ({"open": 2, "require": [999]}, "no site has the id"),
    ],
)
def test_a_bad_value_is_refused(region, keywords, words):
    with pytest.raises(facloc.InputError, match=words):
        facloc.solve(**region.tables, **keywords)


def test_lists_dicts_and_numpy_scalars_are_values(region):
    clients = region.clients.rename(columns={"demand": "Pop, 2030"})
    closed = region.sites.id.drop([0, 4])
    answer = facloc.solve(
        sites=region.sites,
        clients=clients,
        client_columns={"demand": "Pop, 2030"},
        forbid=closed,
        require=region.sites.id[0],
        open=region.demand[0] * 0 + 2,
        max_distance=None,
    )
    assert (answer.open, answer.objective) == ([100, 140], pytest.approx(region.cost([0, 4])))


def test_an_infeasible_problem_is_an_answer(region):
    answer = facloc.solve(**region.tables, open=2, capacity=1)
    assert (answer.status, answer.objective, answer.open) == ("infeasible", None, [])
    assert "capacity" in answer.reason
    assert len(answer.assignments) == 0 and "client" in answer.assignments


def test_check_takes_ids_frames_and_answers(region):
    best = facloc.solve(**region.tables, open=2)
    for plan in (best, best.open, best.assignments, best.to_dict()):
        checked = facloc.check(**region.tables, open=2, plan=plan)
        assert (checked.status, checked.objective) == ("feasible", region.least(2))
        assert checked.open == checked.best["open"] == best.open
    broken = facloc.check(**region.tables, open=2, plan=best, forbid=best.open[:1])
    assert (broken.status, broken.violations[0]["site"]) == ("infeasible", best.open[0])
    assert facloc.solve(**region.tables, open=3, start=best).objective == region.least(3)


def test_a_matrix_reads_back_to_the_same_answer(region, tmp_path):
    pairs = facloc.matrix(**region.tables, to=tmp_path / "pairs.csv")
    assert pairs.cost.to_numpy() == pytest.approx(region.distances.ravel())
    assert pairs.site.dtype == region.sites.id.dtype
    for costs in (pairs, tmp_path / "pairs.csv"):
        assert facloc.solve(**region.tables, costs=costs, open=2).objective == region.least(2)


def test_roads_give_the_commands_answer(command, root):
    town = root / "data/town"
    rules = {"sites": town / "clinics.csv", "roads": town / "roads.osm.pbf", "add": 1}
    answer = facloc.solve(clients=pd.read_csv(town / "homes.csv"), **rules)
    printed = command.json("solve", clients=town / "homes.csv", **rules)
    assert answer.objective == pytest.approx(printed["objective"])
    pairs = facloc.matrix(sites=rules["sites"], clients=town / "homes.csv", roads=rules["roads"])
    assert list(pairs.columns) == ["site", "client", "cost", "minutes", "km"]


def test_export_writes_the_commands_model(command, iberia, tmp_path):
    facloc.export(tmp_path / "ours.lp", **iberia)
    command("export", **iberia, to=tmp_path / "theirs.lp")
    assert (tmp_path / "ours.lp").read_text() == (tmp_path / "theirs.lp").read_text()


def test_a_warning_can_be_made_an_error(region):
    with warnings.catch_warnings(action="error"), pytest.raises(facloc.InputWarning):
        facloc.solve(**region.tables)


def test_the_command_keeps_its_exit_statuses(command, iberia):
    assert command("--version").stdout.split() == ["facloc", facloc.__version__]
    assert command("solve", clients="absent.csv").returncode == 2
    assert command("solve", **iberia, open=1).returncode == 3
