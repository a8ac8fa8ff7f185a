import gzip
import json
from pathlib import Path

import pytest

from optimisation.engine import reading
from optimisation.engine.conflicts.counting import counting_conflicts
from optimisation.engine.reading import ProblemError, parse_menu, parse_problem, read_problem
from tests.optimisation.engine.kitchen import energy, fibre, kitchen, kitchen_json, menu, scenarios
from tests.optimisation.engine.tiny import tiny_problem


def faults(data):
    with pytest.raises(ProblemError) as refusal:
        parse_problem(data)
    return refusal.value.faults


@pytest.mark.parametrize("seed", range(5))
def test_a_problem_survives_being_written(seed):
    written = json.loads(json.dumps(tiny_problem(seed, "max").to_json()))
    assert parse_problem(written).to_json() == written


@pytest.mark.parametrize("name", ["taverna", "buffet"])
def test_the_examples_of_the_docs_are_read_and_raise_no_conflict(name):
    assert counting_conflicts(read_problem(Path(__file__).parents[3] / "docs" / "examples" / f"{name}.json")) == []


def test_a_menu_survives_being_written_and_other_keys_are_ignored():
    served = menu("lamb rice / bream")
    assert parse_menu(served.to_json() | {"note": 1}) == served


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encodings_read_the_same(tmp_path, encoding, pack):
    data = kitchen_json({"bream": {"name": "Τσιπούρα"}})
    (tmp_path / "p").write_bytes(pack(json.dumps(data, ensure_ascii=False).encode(encoding)))
    assert read_problem(tmp_path / "p").to_json() == parse_problem(data).to_json()


def test_a_whole_number_may_be_written_with_a_point():
    assert kitchen({"lamb": {"min_gap": 3.0}}, days=2.0).to_json() == kitchen({"lamb": {"min_gap": 3}}).to_json()
    assert faults(kitchen_json(days=2.5)) == ["days: must be a valid integer, not 2.5"]


def test_all_faults_are_listed_with_their_places():
    data = kitchen_json({"bream": {"price": float("nan")}, "lamb": {"min_gaps": 3}, "rice": {"price": "1"}}, days=0)
    assert faults(data) == [
        "days: must be greater than or equal to 1, not 0",
        "dishes[0].price: must be a finite number, not NaN",
        'dishes[2].min_gaps: unknown key; did you mean "min_gap"?',
        'dishes[5].price: must be a valid number, not "1"',
    ]


@pytest.mark.parametrize(
    ("dishes", "changes", "fault"),
    [
        ({"lamb": {"id": "bream"}}, {}, "dishes[2].id: 'bream' is already the id of dishes[0]"),
        ({"lamb": {"meals": ["tea"]}}, {}, "there is no meal 'tea'"),
        ({"lamb": {"families": ["meat"]}}, {}, "there is no family 'meat'"),
        ({"lamb": {"nutrients": {"energy": 1}}}, {}, "dishes[2] (lamb).nutrients: no amount of fibre"),
        ({"lamb": {"price": -1}}, {}, "dishes[2].price"),
        ({"lamb": {"min_gap": True}}, {}, "dishes[2].min_gap"),
        ({}, {"format": "menuplanning-problem/2"}, "format"),
        ({}, {"days": 10**9}, "days: must be less than or equal to 366"),
        ({}, {"dishes": [{}] * 25_001}, "dishes: too large"),
        ({}, {"dishes": []}, "dishes: there must be at least one"),
        ({}, {"goals": {"daily_cost": 0, "main_meals_cost": 1}}, "goals.daily_cost"),
        ({}, {"risk": {"penalty": "max", "limit": 0}}, "the max penalty needs at least one"),
        ({}, {"nutrients": [energy(min=2000), fibre()]}, "the minimum 2000 is above the maximum 1400"),
        ({}, {"nutrients": [fibre()]}, 'one must have the id "energy"'),
        ({}, {"groups": [{"id": "red_meats", "per": "week"}]}, "did you mean 'red_meat'?"),
        ({}, {"pins": [{"day": 3, "meal": "lunch", "dish": "lamb"}]}, "pins[0].day: there is no day 3"),
        ({}, {"scenarios": [{"factors": [[1, 1]]}]}, "scenarios[0].factors: must be 7 rows"),
        ({}, {"scenarios": scenarios("1")}, "scenarios[0].factors: must be 7 rows"),
        ({}, {"scenarios": scenarios(1, float("inf"))}, "scenarios[1].factors[0][0]: must be a number from 0"),
        ({}, {"scenarios": scenarios(1, weights=[0])}, "at least one weight"),
        ({}, {"uncertainty": {"sources": [], "dishes": {"lamb": {"oil": 1}}}}, "there is no source 'oil'"),
    ],
)
def test_a_wrong_problem_is_refused(dishes, changes, fault):
    (found,) = faults(kitchen_json(dishes, **changes))
    assert fault in found


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"[]", "a problem is a JSON object"),
        (b'{"days": 1, "days": 2}', "'days' stands twice"),
        (b'{"source": "caf\xe9"}', "not UTF-8"),
        (b"[" * 100_000, "nested too deeply"),
        (gzip.compress(b" " * 2**21), "too large"),
        (gzip.compress(json.dumps(kitchen().to_json()).encode())[:-30], "cannot be read"),
    ],
    ids=range(7),
)
def test_a_wrong_file_is_refused(tmp_path, monkeypatch, content, cause):
    monkeypatch.setattr(reading, "MAX_BYTES", 2**20)
    (tmp_path / "p").write_bytes(content)
    with pytest.raises(ProblemError, match=cause):
        read_problem(tmp_path / "p")
