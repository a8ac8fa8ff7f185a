import json
import sys

import pytest

from optimisation.benchmark.command import main
from optimisation.benchmark.growth import grown
from optimisation.benchmark.measuring import Measurement, measure
from optimisation.benchmark.report import markdown
from optimisation.benchmark.starter_problems import write_problem
from optimisation.engine.reading import parse_problem
from tests.optimisation.engine.search.hotel import small_hotel
from tests.optimisation.engine.tiny import brute_force, tiny_problem


def solvable_problem():
    return next(problem for seed in range(20) if brute_force(problem := tiny_problem(seed, "max")))


def test_the_engine_and_both_peers_reach_the_optimum_of_a_tiny_problem(tmp_path, capsys):
    for library in ("ortools", "matplotlib"):
        pytest.importorskip(library, reason="requirements/benchmark.txt is not installed")
    problem = solvable_problem()
    path = write_problem(problem, tmp_path / "tiny.json.gz")
    options = ["--parts", "quality", "peers", "--seconds", "60", "--seeds", "1", "--out", str(tmp_path)]
    assert main([str(path), *options]) == 0
    runs = json.loads((tmp_path / "runs.json").read_text())["runs"]
    assert [run["contender"] for run in runs] == ["engine", "highs", "cp-sat"]
    for run in runs:
        assert run["objective"] == pytest.approx(brute_force(problem).objective, abs=0.02)
        assert run["curve"]
        assert run["peak_megabytes"] > 10
    assert "| tiny | 60 s | 1 of 1 |" in capsys.readouterr().out
    assert (tmp_path / "objective.png").read_bytes().startswith(b"\x89PNG")


def test_a_contender_gets_no_credit_for_a_menu_that_the_checker_refuses():
    problem = solvable_problem()
    answer = json.dumps({"status": "optimal", "bound": 0, "menu": {"days": [{}] * problem.days}})
    run = Measurement("peers", "tiny", "highs", 0, 10)
    assert (
        measure(run, problem, [sys.executable, "-c", f"import sys; open(sys.argv[-1], 'w').write({answer!r})"]) is None
    )
    assert (run.status, run.objective) == ("invalid", None)


def test_the_tables_give_the_spread_and_the_ratio_to_a_peer_that_found_nothing():
    runs = [
        Measurement("quality", "inn", "engine", seed, 10, "valid", 10, 2.0, score, 0, score, 95)
        for seed, score in enumerate((99.0, 100.0, 101.0))
    ]
    tables = markdown([*runs, Measurement("peers", "inn", "highs", 0, 300, seconds=301)], "a machine")
    assert "| 3 of 3 | 2.0 s | 100.0000 | 101.0000 | 2.00% | 95.0000 | 5.00% |" in tables
    assert "| not found | – | over 150 |" in tables


def test_a_problem_grows_in_one_direction_at_a_time():
    problems = [parse_problem(problem.to_json()) for problem in grown(small_hotel(), 0).values()]
    sizes = [(len(problem.dishes), len(problem.scenarios), problem.days) for problem in problems]
    assert sizes == [(50, 8, 10), (500, 8, 10), (50, 80, 10), (50, 8, 100)]


def test_bad_input_is_refused_before_anything_runs(tmp_path, capsys):
    assert main([str(tmp_path / "missing.json"), "--seeds", "0", "--out", str(tmp_path / "out")]) == 2
    told = capsys.readouterr().err
    assert "missing.json" in told
    assert "--seeds" in told
    assert not (tmp_path / "out").exists()


def test_under_the_aim_appeal_the_worst_run_is_the_lowest_and_the_bound_lies_above():
    runs = [
        Measurement("quality", "inn", "engine", seed, 10, "valid", 10, 2.0, 30, 0, 30, appeal=appeal, appeal_bound=100)
        for seed, appeal in enumerate((90.0, 95.0, 96.0))
    ]
    rates = [
        Measurement("moves", "inn", name, 0, 0, moves_per_second=rate)
        for name, rate in (("engine", 3), ("baseline", 4))
    ]
    tables = markdown([*runs, *rates], "a machine")
    assert "| inn (appeal) | 10 s | 3 of 3 | 2.0 s | 95.0000 | 90.0000 | 0.00% | 100.0000 | 5.00% |" in tables
    assert "| inn | 3 | 4 | 0.75 |" in tables
