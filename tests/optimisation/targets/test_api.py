from optimisation.targets.freezing import freeze
from optimisation.targets.models import Targets
from tests.support.api import Api, faults_in
from tests.support.busy_hotel import fill_hotel
from tests.support.kitchen import MONDAY, add_tiny_catalogue, add_tiny_targets


def test_targets_sent_back_under_another_name_plan_the_same(in_hotel):
    api = Api(fill_hotel(in_hotel, "Zebra"), in_hotel)
    [read] = api.results("targets/?name=Zebra+Tiny")
    assert all(read[rules] for rules in ("meal_rules", "course_rules", "themes", "choice_rules", "pins"))
    copy = api.post("targets/", read | {"name": "Copy"}, 201)
    assert copy | {"id": read["id"], "name": read["name"]} == read
    first, second = (
        freeze(targets, MONDAY, seed=1).problem for targets in Targets.objects.filter(pk__in=[read["id"], copy["id"]])
    )
    assert (first.nutrients, first.meals, first.pins) == (second.nutrients, second.meals, second.pins)


def test_the_faults_of_all_rules_are_named_together_and_nothing_is_saved(in_hotel, manager):
    api, address = Api(manager, in_hotel), f"targets/{add_tiny_targets().pk}/"
    before = api.get(address)
    change = {
        "daily_cost": "9",
        "nutrient_limits": [{"nutrient": "fat"}, {"nutrient": "energy", "minimum": 9, "maximum": 1}],
        "meal_rules": [{"meal": "lunch"}, {"meal": "lunch"}],
    }
    assert faults_in(api.patch(address, change, 400)).keys() == {"nutrient_limits.1.minimum", "meal_rules.1"}
    assert api.get(address) == before


def test_a_review_finds_a_conflict_before_any_run(in_hotel, manager):
    add_tiny_catalogue()
    api, address = Api(manager, in_hotel), f"targets/{add_tiny_targets().pk}/"
    assert api.get(address + "review/").items() >= {"dishes": 9, "conflicts": []}.items()
    api.patch(address, {"group_limits": [{"group": "vegetables", "minimum": 9}]})
    assert api.get(address + "review/")["conflicts"][0]["suggestions"][0]["id"] == "vegetables"
