from decimal import Decimal

import pytest

from foods.models import Course, Dish, Family, FoodGroup, Meal
from optimisation.engine.result import Suggestion
from optimisation.targets.freezing import freeze, rule_id
from optimisation.targets.models import Targets
from optimisation.targets.presets import CLASSIC_HOTEL
from optimisation.targets.suggestions.admin_links import suggestion_url
from tests.support.cast import client_of
from tests.support.forms import act_on, form_values, page_of, submit
from tests.support.kitchen import MONDAY, add_dish, add_tiny_catalogue, add_tiny_targets


@pytest.fixture
def targets(in_hotel):
    add_tiny_catalogue()
    return add_tiny_targets()


def cell(meal, course, end):
    return f"courses-{Meal.objects.get(code=meal).pk}-{Course.objects.get(code=course).pk}-{end}"


def test_saving_a_preset_as_it_is_changes_no_rule(targets, manager):
    preset = Targets.objects.get(name=CLASSIC_HOTEL)
    before = freeze(preset, MONDAY).problem.to_json()
    assert submit(client_of(manager), page_of(preset)).status_code == 302
    assert freeze(Targets.objects.get(pk=preset.pk), MONDAY).problem.to_json() == before


def test_a_manager_changes_goals_courses_and_themes_on_one_page(targets, manager):
    typed = {"daily_cost": "6,50", "scenario_weights": "1, 2 0,5 1 1", cell("lunch", "soup", "maximum"): "0"}
    typed |= {cell("dinner", "vegetable", end): "" for end in ("minimum", "maximum")}
    typed |= {"themes-TOTAL_FORMS": 1, "themes-0-name": "Friday", "themes-0-weekdays": [4], "themes-0-minimum": 1}
    submit(client_of(manager), page_of(targets), typed | {"themes-0-dishes": [Dish.objects.get(code="main-1").pk]})

    targets.refresh_from_db()
    assert (targets.daily_cost, targets.scenario_weights) == (Decimal("6.5"), [1, 2, 0.5, 1, 1])
    assert set(targets.course_rules.values_list("meal__code", "course__code", "minimum", "maximum")) == {
        ("lunch", "soup", None, 0),
        ("lunch", "main", 1, 1),
        ("lunch", "vegetable", 0, 1),
        ("dinner", "main", 1, 1),
    }
    assert targets.themes.values_list("weekdays", "dishes__code").get() == ([4], "main-1")


def test_all_faults_are_shown_and_nothing_is_saved(targets, manager):
    typed = {"name": "Other", cell("lunch", "main", "minimum"): "2", "nutrient_limits-0-basis": "energy_share"}
    page = submit(client_of(manager), page_of(targets), typed | {"main_meals_cost": "3"}).text
    assert "Lunch, Main: The least is above the most." in page
    assert "Energy is no share of energy." in page
    assert "either as an amount or as a share" in page
    assert Targets.objects.get(pk=targets.pk).name == "Tiny"


def test_new_targets_start_with_the_hotels_meals(targets, manager):
    submit(client_of(manager), "/admin/targets/targets/add/", {"name": "New", "daily_cost": 9, "main_meals_cost": 5})
    assert list(Targets.objects.get(name="New").meal_rules.values_list("main", flat=True)) == [0, 0, 1, 0, 1]


def test_a_chef_reads_targets_and_changes_nothing(targets, chef, manager):
    targets.themes.create(name="Weekend", weekdays=[5, 6])
    client, values = client_of(chef), form_values(client_of(manager).get(page_of(targets)))
    page = client.get(page_of(targets)).text
    assert all(text in page for text in ("Sat, Sun", "0–1", "Only a manager"))
    assert client.post(page_of(targets), values | {"name": "Mine"}).status_code == 403
    for action in ("archive", "duplicate_rows", "delete_selected"):
        act_on(client, [targets], action, post="yes")
    assert Targets.objects.filter(name__startswith="Tiny", archived=False).count() == 1


def test_a_duplicate_gives_the_same_problem(targets, manager):
    act_on(client_of(manager), [targets], "duplicate_rows")
    original, copy = (
        freeze(each, MONDAY).problem.to_json() for each in Targets.objects.filter(name__startswith="Tiny")
    )
    assert copy == original | {"source": "Tiny (copy)"}


def test_saving_a_conflict_stays_on_the_page_and_links_to_the_field(targets, manager):
    client = client_of(manager)
    assert "No conflict found" in client.get(page_of(targets)).text
    saved = submit(client, page_of(targets), {"nutrient_limits-0-minimum": 3000, "nutrient_limits-0-maximum": 4000})
    page = client.get(saved.url, follow=True).text
    assert "is out of reach" in page
    assert "#id_nutrient_limits-0-minimum" in page


def test_the_page_shows_scaled_limits_and_the_dishes_left_out(targets, manager):
    add_dish("caviar", price=None)
    targets.meal_rules.filter(meal__code="lunch").update(served=False)
    page = client_of(manager).get(page_of(targets)).text
    assert all(text in page for text in ("Your meals are 50% of the day", "400–1,120 kcal", "Caviar has no price."))


def test_an_empty_hotel_is_told_that_it_has_no_dishes(in_hotel, manager):
    assert "There is no dish to plan with" in client_of(manager).get(page_of(Targets.objects.first())).text


def test_each_kind_of_suggestion_links_to_the_field_that_holds_its_value(targets, manager):
    main, salad = Course.objects.get(code="main"), Dish.objects.get(code="salad")
    Family.objects.create(code="stews", name="Stews", min_gap=6)
    for code, most in (("fish", 3), ("eggs", 4)):
        targets.group_limits.create(group=FoodGroup.objects.get(code=code), maximum=most)
    theme = targets.themes.create(name="Theme", maximum=7)
    choice = targets.choice_rules.create(name="Choice", course=main, diet="vegan")
    targets.pins.create(day=3, meal=Meal.objects.get(code="lunch"), dish=salad)
    targets.meal_rules.filter(meal__code="dinner").update(maximum=66)
    Targets.objects.update(carbon_cap=5)
    client = client_of(manager)
    expected = [
        ({"kind": "nutrient", "id": "energy", "field": "max"}, "1600"),
        ({"kind": "nutrient", "id": "carbon", "field": "max"}, "5"),
        ({"kind": "meal", "id": "dinner", "field": "share_max"}, "66"),
        ({"kind": "course", "id": "vegetable", "meal": "dinner", "field": "min"}, "0"),
        ({"kind": "group", "id": "eggs", "field": "max"}, "4"),
        ({"kind": "theme", "id": rule_id(theme), "field": "max"}, "7"),
        ({"kind": "choice", "id": rule_id(choice), "field": "on"}, "vegan"),
        ({"kind": "pin", "id": "salad", "field": "served", "day": 3, "meal": "lunch"}, str(salad.pk)),
        ({"kind": "risk", "field": "limit"}, "2"),
        ({"kind": "previous", "field": "on"}, "cyclic"),
        ({"kind": "family", "id": "stews", "field": "min_gap"}, "6"),
    ]
    pages = {}
    for fields, value in expected:
        address, anchor = suggestion_url(targets, Suggestion(**fields)).split("#")
        page = pages[address] = pages.get(address) or client.get(address, follow=True)
        assert f'id="{anchor}"' in page.text
        assert form_values(page)[anchor.removeprefix("id_")] == [value]

    listing = client.get(suggestion_url(targets, Suggestion(kind="course_dishes", id="main", field="add")), follow=True)
    assert listing.context["cl"].result_count == 8
    assert suggestion_url(targets, Suggestion(kind="lock", field="day")).endswith("_hotel=aegean")
