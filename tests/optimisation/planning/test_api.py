import pytest

from optimisation.engine.reading import parse_problem
from optimisation.planning.models import Run
from tests.optimisation.planning.scenes import add_easy_targets, solve_next_here
from tests.support.api import Api, faults_in
from tests.support.kitchen import add_tiny_menu


@pytest.fixture
def api(in_hotel, chef):
    return Api(chef, in_hotel)


@pytest.fixture
def plan(in_hotel):
    return {"targets": add_easy_targets().pk, "start_date": "2027-03-01", "seconds": 20}


def test_one_key_starts_one_run(api, plan):
    key = {"Idempotency-Key": "march"}
    first, again = (api.post("runs/", plan, 201, headers=key) for _ in range(2))
    assert first == again and (first["status"], first["menu"], first["result"]) == ("queued", None, None)
    assert list(faults_in(api.post("runs/", plan | {"seconds": 5}, 400, headers=key))) == ["idempotency_key"]
    assert Run.objects.count() == 1


def test_a_run_ends_with_a_valid_menu_and_its_problem_can_be_read_again(api, plan):
    address = f"runs/{api.post('runs/', plan, 201)['id']}/"
    solve_next_here()
    run = api.get(address)
    menu = api.get(f"menus/{run['menu']}/")
    assert (run["status"], menu["valid"], menu["total_cost"]) == ("done", True, run["result"]["total_cost"])
    assert parse_problem(api.get(address + "problem/")).to_json() == Run.objects.get().frozen.problem.to_json()
    assert api.post(address + "cancel/", status=409)["error"]["code"] == "ended"


def test_impossible_targets_are_explained(api, plan, manager, hotel):
    Api(manager, hotel).patch(f"targets/{plan['targets']}/", {"group_limits": [{"group": "vegetables", "minimum": 9}]})
    address = f"runs/{api.post('runs/', plan, 201)['id']}/"
    solve_next_here()
    run = api.get(address)
    assert (run["outcome"], run["menu"]) == ("impossible", None) and run["result"]["conflicts"][0]["suggestions"]


def test_a_waiting_run_has_no_menu_to_use_and_can_be_cancelled(api, plan):
    address = f"runs/{api.post('runs/', plan, 201)['id']}/"
    assert api.post(address + "use-best/", status=409)["error"]["code"] == "no_menu_yet"
    api.post(address + "keep-nearest/", status=400)
    assert [api.post(address + "cancel/")["status"] for _ in range(2)] == ["cancelled"] * 2
    assert (api.results("runs/?status=queued"), Run.objects.get().status) == ([], "cancelled")


def test_a_replan_mends_the_draft(api):
    menu = add_tiny_menu()
    address = f"menus/{menu.pk}/"
    api.post(address + "edit/", {"revision": 1, "action": "remove", "day": 2, "meal": "lunch", "dish": "main-3"})
    for unclear in ({"scope": "day"}, {"scope": "all", "number": 2}):
        assert list(faults_in(api.post(address + "replan/", unclear, 400))) == ["number"]
    run = api.post(address + "replan/", {"scope": "day", "number": 2}, 201)
    solve_next_here()
    assert api.get(f"runs/{run['id']}/")["menu"] == menu.pk and api.get(address)["valid"]


def test_a_replan_can_ask_for_other_main_dishes(api):
    menu = add_tiny_menu()
    api.post(f"menus/{menu.pk}/replan/", {"scope": "day", "number": 1, "other_dishes": True}, 201)
    first_day = solve_next_here().menu.plan.days[0]
    assert {*first_day["lunch"], *first_day["dinner"]}.isdisjoint({"main-1", "main-2"})
