import json
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

from optimisation.engine.checker import check_menu
from optimisation.engine.commands import solve_cli, study_cli
from optimisation.engine.reading import read_menu
from optimisation.engine.result import Result
from tests.optimisation.engine.kitchen import energy, fibre, kitchen, kitchen_json, menu, planted

ROOT = Path(__file__).parents[3]


@pytest.fixture
def solve(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)

    def run(problem, *arguments, main=solve_cli.main):
        Path("problem.json").write_text(json.dumps(problem))
        code = main(["problem.json", *arguments])
        out, err = capfd.readouterr()
        return code, json.loads(out) if out else None, err

    return run


def test_a_solved_problem_gives_a_checked_menu_its_figures_and_its_progress(solve):
    choices = [{"id": "fish", "meals": ["lunch"], "course": "main", "dishes": ["bream"]}]
    files = ("--out", "menu.json", "--result", "result.json", "--progress", "progress.jsonl")
    code, answer, _ = solve(kitchen_json(choices=choices), "--method", "exact", *files)
    assert (code, answer["status"], answer["conflicts"]) == (0, "optimal", [])
    assert answer["gap"] < 1e-5 < answer["first_menu_seconds"] <= answer["seconds"]
    assert check_menu(kitchen(choices=choices), read_menu("menu.json")) == []
    result = Result.from_json(json.loads(Path("result.json").read_text()))
    assert (result.menu, result.risk.draws) == (read_menu("menu.json"), 10_000)
    assert json.loads(Path("progress.jsonl").read_text().splitlines()[-1])["score"] == answer["score"]


def test_only_the_free_days_change(solve):
    start = menu("lamb salad / bream", "lamb salad / bream")
    Path("start.json").write_text(json.dumps(start.to_json()))
    code, *_ = solve(
        kitchen_json(), "--method", "exact", "--start", "start.json", "--free-days", "2", "--out", "m.json"
    )
    assert code == 0
    assert {day for day, _, _ in read_menu("m.json").servings() ^ start.servings()} == {2}


def test_single_meals_can_be_freed_by_a_file(solve):
    start = menu("lamb salad / bream", "lamb salad / bream")
    Path("start.json").write_text(json.dumps(start.to_json()))
    Path("free.json").write_text('[[1, "dinner"], [2, "lunch"]]')
    code, *_ = solve(kitchen_json(), "--start", "start.json", "--free", "free.json", "--work", "1", "--out", "m.json")
    assert code == 0
    assert {serving[:2] for serving in read_menu("m.json").servings() ^ start.servings()} == {
        (1, "dinner"),
        (2, "lunch"),
    }


def test_a_broken_day_that_may_not_change_is_named(solve):
    Path("start.json").write_text(json.dumps(menu("lamb / bream", "lamb salad / bream").to_json()))
    code, answer, _ = solve(kitchen_json(), "--start", "start.json", "--free-days", "2", "--work", "1")
    assert (code, answer["conflicts"][0]["suggestions"][0]["message"]) == (3, "Replan day 1 too.")
    assert answer["nearest"]["days"][1]["lunch"] != ["lamb", "salad"]


def test_an_impossible_problem_exits_3_with_its_reason(solve):
    code, answer, err = solve(kitchen_json(nutrients=[energy(), fibre(min=50)]), "--seconds", "2", "--out", "m.json")
    assert (code, answer["status"]) == (3, "impossible")
    assert "50 g of fibre" in answer["conflicts"][0]["message"]
    assert "Impossible: " in err
    assert not Path("m.json").exists()


def test_no_menu_in_time_exits_4(solve):
    code, answer, _ = solve(kitchen_json(), "--method", "exact", "--seconds", "0.01")
    assert (code, answer["status"], answer["conflicts"]) == (4, "not_found", [])


@pytest.mark.parametrize(
    ("changes", "arguments", "cause"),
    [
        ({"days": -1}, [], "days"),
        ({}, ["--free-days", "1"], "needs --start"),
        ({}, ["--out", "nowhere/menu.json"], "cannot be written"),
        ({}, ["--out", "problem.json"], "already another file"),
        ({}, ["--start", "missing.json"], "cannot be read"),
        ({}, ["--method", "exact", "--solver", "abacus"], "no solver 'abacus'"),
    ],
)
def test_bad_input_exits_2_and_names_its_cause(solve, changes, arguments, cause):
    code, answer, err = solve(kitchen_json(**changes), *arguments)
    assert (code, answer) == (2, None)
    assert cause in err


def test_a_study_prints_a_row_per_limit_and_never_gets_worse(solve):
    problem = kitchen_json(days=1, nutrients=[energy(min=1000, max=1100), fibre()])
    arguments = ("--draws", "1", "--limits", "0.25,0,0.1", "--work", "1", "--threads", "1")
    code, rows, _ = solve(problem, *arguments, main=study_cli.main)
    assert code == 0
    assert [(row["limit"], row["impossible_draws"]) for row in rows] == [(0, 1), (0.1, 0), (0.25, 0)]
    assert rows[0]["mean_total_cost"] is None
    assert rows[2]["mean_objective"] <= rows[1]["mean_objective"]
    assert rows[2]["mean_total_cost"] <= rows[2]["deterministic_total_cost"]


def test_a_run_ends_when_its_parent_does(tmp_path):
    problem, _ = planted(1)
    # Too many days to be finished before its parent is.
    dishes = tuple(replace(dish, min_gap=2, max_uses=None, families=()) for dish in problem.dishes)
    (tmp_path / "p.json").write_text(json.dumps(replace(problem, days=366, dishes=dishes).to_json()))
    progress = tmp_path / "progress"
    command = [sys.executable, "-m", "optimisation.engine", str(tmp_path / "p.json"), "--method", "exact"]
    command += ["--seconds", "60", "--progress", str(progress), "--exit-with-parent"]
    parent = subprocess.Popen([sys.executable, "-c", f"import subprocess; subprocess.run({command!r})"], cwd=ROOT)
    while len(family := psutil.Process(parent.pid).children(recursive=True)) < 2:
        time.sleep(0.05)
    parent.kill()
    parent.wait()
    deadline = time.monotonic() + 20
    while any(map(alive, family)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not any(map(alive, family))


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_an_empty_file_is_called_empty(tmp_path, capfd):
    (tmp_path / "problem.json").write_text("\n")
    assert solve_cli.main([str(tmp_path / "problem.json")]) == 2
    assert "the file is empty" in capfd.readouterr().err


def test_a_name_cannot_steer_the_terminal(solve):
    pins = [{"day": 1, "meal": "lunch", "dish": dish} for dish in ("lamb", "bream")]
    code, _, told = solve(kitchen_json({"lamb": {"name": "\x1b[2JLamb"}}, pins=pins), "--seconds", "0.2")
    assert code == 3 and "Lamb" in told and "\x1b" not in told


def test_a_warning_from_pyomo_stays_out_of_the_printed_json():
    script = (
        "import logging, pyomo.common.log; from optimisation.engine.commands import solve_cli;"
        "solve_cli.main([]); logging.getLogger('pyomo').warning('odd status')"
    )
    ended = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert ended.stdout == "" and "odd status" in ended.stderr
