from decimal import Decimal

import pytest

from optimisation.menus.api.edits import EDITS
from optimisation.menus.models import Menu
from tests.support.api import Api, faults_in
from tests.support.kitchen import add_dish, add_tiny_menu

FIRST_MAIN = {"day": 1, "meal": "lunch", "dish": "main-1"}


@pytest.fixture
def api(in_hotel, chef):
    return Api(chef, in_hotel)


@pytest.fixture
def address(in_hotel):
    return f"menus/{add_tiny_menu().pk}/"


def lunch(menu, day=1):
    return next(meal for meal in menu["days"][day - 1]["meals"] if meal["code"] == "lunch")


def codes(meal):
    return [dish["code"] for dish in meal["dishes"]]


def test_a_draft_is_read_by_date_and_its_costs_add_up(api, address):
    menu = api.get(address)
    assert (menu["valid"], menu["days"][6]["date"], codes(lunch(menu))) == (True, "2027-03-07", ["main-1", "salad"])
    assert (lunch(menu)["dishes"][0]["cost"], menu["days"][0]["cost"]) == ("1.0000", "2.5000")
    assert sum(Decimal(day["cost"]) for day in menu["days"]) == Decimal(menu["total_cost"])


def test_an_edit_is_checked_and_can_be_undone_and_redone(api, address):
    broken = api.post(address + "edit/", {"revision": 1, "action": "remove", **FIRST_MAIN})
    assert not broken["valid"] and broken["faults"][0]["day"] == 1
    assert api.post(address + "undo/", {"revision": 2})["valid"]
    assert api.post(address + "redo/", {"revision": 3})["days"] == broken["days"]


def test_a_change_that_was_not_seen_is_never_overwritten(api, address):
    api.post(address + "edit/", {"revision": 1, "action": "rename", "name": "Theirs"})
    stale = api.post(address + "edit/", {"revision": 1, "action": "rename", "name": "Mine"}, 409)
    assert (stale["error"]["code"], Menu.objects.get().name) == ("changed", "Theirs")
    api.delete(address + "?revision=1", 409)
    api.delete(address + "?revision=2")
    assert not Menu.objects.exists()


def test_every_edit_does_what_it_says(api, address):
    revisions, done = iter(range(1, 99)), set()

    def edit(action, **fields):
        done.add(action)
        return api.post(address + "edit/", {"revision": next(revisions), "action": action, **fields})

    def main(menu):
        return lunch(menu)["dishes"][0]

    salad = {"day": 1, "meal": "lunch", "dish": "salad"}
    assert main(edit("lock", **FIRST_MAIN))["locked"] and not main(edit("unlock", **FIRST_MAIN))["locked"]
    assert lunch(edit("lock_meals", day=1))["locked"] and not lunch(edit("unlock_meals", day=1))["locked"]
    [choice] = main(edit("offer_choice", **FIRST_MAIN, other="main-6", take_up=0.25))["choices"]
    assert (choice["code"], choice["take_up"]) == ("main-6", 0.25)
    assert main(edit("withdraw_choice", **FIRST_MAIN, other="main-6"))["choices"] == []
    assert codes(lunch(edit("remove", **salad))) == ["main-1"]
    assert codes(lunch(edit("add", **salad))) == ["main-1", "salad"]
    assert codes(lunch(edit("move", **salad, to_day=1, to_meal="dinner"))) == ["main-1"]
    assert codes(lunch(edit("trade", **FIRST_MAIN, to_day=2, to_meal="lunch"))) == ["main-3"]
    assert codes(lunch(edit("swap", **FIRST_MAIN | {"dish": "main-3"}, other="main-1"))) == ["main-1"]
    assert edit("ban", **FIRST_MAIN)["bans"] == [FIRST_MAIN]
    assert edit("lift_bans", dish="main-1")["bans"] == []
    assert edit("ban_everywhere", **salad | {"day": 2})["bans"] == [{"dish": "salad", "day": None, "meal": None}]
    assert edit("rename", name="Autumn")["name"] == "Autumn"
    assert edit("refresh", start_date="2027-10-04")["days"][0]["date"] == "2027-10-04"
    assert done == EDITS.keys()


def test_an_edit_says_which_fields_it_lacks_or_does_not_take(api, address):
    answer = api.post(address + "edit/", {"revision": 1, "action": "swap", **FIRST_MAIN, "to_day": 2}, 400)
    assert faults_in(answer) == {"other": "“swap” needs this.", "to_day": "“swap” does not take this."}


def test_a_menu_from_elsewhere_is_entered_checked_and_copied(api, address):
    new = {"name": "Ours", "targets": api.get(address)["targets"], "start_date": "2027-04-05"}
    menu = api.post("menus/", new | {"days": [{"lunch": ["salad", "main-2"]}]}, 201)
    assert (codes(lunch(menu)), menu["valid"]) == (["main-2", "salad"], False)
    assert api.post(f"menus/{menu['id']}/duplicate/", status=201)["days"] == menu["days"]
    for place, day in {
        "days.1.lunch.0": {"lunch": ["nothing"]},
        "days.1.elevenses": {"elevenses": []},
        "days.1.lunch.1": {"lunch": ["salad", "salad"]},
    }.items():
        assert list(faults_in(api.post("menus/", new | {"days": [{}, day]}, 400))) == [place]
    assert [each["name"] for each in api.results("menus/?valid=false")] == ["Ours (copy)", "Ours"]


def test_alternatives_foretell_what_a_swap_would_cost_and_break(api, address):
    before = Decimal(api.get(address)["total_cost"])
    offered = api.get(address + "alternatives/?day=1&meal=lunch&dish=main-1")["dishes"]
    assert len(offered) > 1 and all(each["code"].startswith("main-") for each in offered)
    for number, each in enumerate(offered):
        swap = {"revision": 2 * number + 1, "action": "swap", **FIRST_MAIN, "other": each["code"]}
        menu = api.post(address + "edit/", swap)
        assert Decimal(menu["total_cost"]) - before == Decimal(each["extra_cost"])
        assert menu["valid"] == (not each["breaks"])
        api.post(address + "undo/", {"revision": menu["revision"]})


def test_alternatives_need_a_place_that_the_menu_has(api, address):
    for field, query in {"day": "day=8&meal=lunch", "meal": "day=1&meal=x", "dish": "day=1&meal=lunch&dish=x"}.items():
        assert list(faults_in(api.get(f"{address}alternatives/?{query}", 400))) == [field]


def test_the_risk_is_certain_for_an_empty_day_and_unknown_with_an_unknown_dish(api, address):
    add_dish("mystery", nutrients={})
    new = {"name": "Ours", "targets": api.get(address)["targets"], "start_date": "2027-04-05"}
    empty, unknown = (api.post("menus/", new | {"days": [day]}, 201)["id"] for day in ({}, {"lunch": ["mystery"]}))
    risk = api.get(f"menus/{empty}/risk/")
    assert (risk["outside_limits"], risk["nutrients"][0]["code"], risk["nutrients"][0]["below"]) == (1, "energy", 1)
    assert api.get(f"menus/{unknown}/risk/", 409)["error"]["code"] == "unknown"
