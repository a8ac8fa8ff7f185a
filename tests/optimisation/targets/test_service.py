import datetime
from decimal import Decimal

import pytest

from foods.defaults import add_service_courses
from foods.models import Course, Dish, Meal, Tag
from optimisation.engine.servings import Station
from optimisation.targets.freezing import freeze
from optimisation.targets.models import Targets
from optimisation.targets.service import Night, Service, Style, is_standing
from tests.support.api import Api
from tests.support.cast import client_of
from tests.support.forms import act_on, page_of, submit
from tests.support.kitchen import MONDAY, add_dish, add_tiny_catalogue, add_tiny_targets

WEDNESDAY = MONDAY + datetime.timedelta(2)


@pytest.fixture
def targets(in_hotel):
    add_tiny_catalogue()
    targets = add_tiny_targets()
    targets.weeks, targets.usual_guests = 2, 200
    targets.save()
    return targets


def dinner():
    return Meal.objects.get(code="dinner")


def open_station(targets, **values):
    rules = targets.course_rules.filter(meal=dinner(), course__code="main")
    rules.update(**{"minimum": 3, "maximum": 3, "take": 1} | values)


def test_a_date_goes_before_weekdays_and_they_before_every_day(targets):
    open_station(targets, spare_percent=10, display_portions=4)
    main = {"meal": dinner(), "course": Course.objects.get(code="main"), "take": 1}
    targets.course_rules.create(**main, minimum=4, weekdays=[2])
    targets.course_rules.create(**main, minimum=5, date=WEDNESDAY)
    problem = freeze(targets, MONDAY).problem
    assert [problem.meal("dinner").courses_on(day)["main"].min for day in (1, 3, 10)] == [3, 5, 4]
    assert problem.meal("dinner").courses_on(1)["main"].display == 0.02
    service = Service(targets, problem, MONDAY)
    assert service.stations(1, "dinner") == {"main": Station(take=1, spare=0.1, display_portions=4)}
    assert [service.style(*at) for at in ((1, "dinner"), (3, "dinner"), (1, "lunch"))] == list(reversed(Style))


def test_a_holiday_displaces_the_weekly_night_and_keeps_its_dishes(targets):
    night = targets.themes.create(name="Italian night", names={"el": "Ιταλική"}, printed=True, weekdays=[2])
    night.tags.add(Dish.objects.get(code="main-1").tags.create(code="italian", name="Italian"))
    holiday = targets.themes.create(name="Feast", printed=True, exclusive=True, date=WEDNESDAY)
    holiday.dishes.add(Dish.objects.get(code="main-2"))
    problem = freeze(targets, MONDAY).problem
    assert [(theme.days, theme.dishes) for theme in problem.themes] == [((10,), ("main-1",)), ((3,), ("main-2",))]
    assert problem.dish("main-2").days == (3,)
    nights = [Service(targets, problem, MONDAY).night(day, "dinner") for day in (3, 4, 10)]
    assert nights == [Night("Feast", {}, WEDNESDAY), None, Night("Italian night", {"el": "Ιταλική"}, None)]


def test_a_standing_item_is_a_station_of_its_own_and_a_signature_dish_comes_weekly(targets):
    targets.standing_items.create(meal=dinner(), dish=add_dish("bread", "bread", min_gap=5), servings=Decimal("0.6"))
    targets.weekly_dishes.add(Dish.objects.get(code="main-1"))
    problem = freeze(targets, MONDAY).problem
    bread, signature = problem.dish("bread"), problem.dish("main-1")
    assert is_standing(bread.course)
    assert (bread.meals, bread.min_gap, problem.meal("dinner").courses_on(1)[bread.course].take) == (
        ("dinner",),
        1,
        0.6,
    )
    assert (signature.min_uses, signature.min_gap) == (2, 7)


def test_the_rating_is_appeal_under_that_aim_and_a_discount_under_the_other(targets):
    Dish.objects.filter(code="main-1").update(liking=2, draw=3)
    cheapest = freeze(targets, MONDAY).problem.dish("main-1")
    targets.aim = Targets.Aim.APPEAL
    appealing = freeze(targets, MONDAY).problem.dish("main-1")
    assert (cheapest.appeal, cheapest.draw, cheapest.liking > 0) == (1, None, True)
    assert (appealing.appeal, appealing.draw, appealing.liking) == (2, 3, 0)


def test_a_meat_free_share_counts_only_dishes_known_to_be_so(targets):
    open_station(targets, meat_free_percent=40)
    add_dish("mystery", origin="")
    (theme,) = freeze(targets, MONDAY).problem.themes
    assert (theme.min, theme.meals) == (2, ("dinner",))
    assert theme.dishes == tuple(f"main-{number}" for number in range(1, 9))


def test_a_station_in_grams_leaves_out_a_dish_without_a_weight(targets):
    open_station(targets, take=None, take_grams=200)
    add_dish("unweighed", grams=None)
    assert [dish.code for dish in freeze(targets, MONDAY).left_out] == ["unweighed"]


def test_drinks_stay_out_of_targets_that_do_not_ask_for_them(targets):
    before = freeze(targets, MONDAY).problem.to_json()
    add_service_courses()
    add_dish("wine", "drink")
    assert freeze(targets, MONDAY).problem.to_json() == before


def test_the_api_and_a_duplicate_keep_all_of_it(targets, manager, in_hotel):
    Dish.objects.get(code="main-1").tags.add(Tag.objects.create(code="greek", name="Greek"))
    api, address = Api(manager, in_hotel), f"targets/{targets.pk}/"
    station = {"meal": "dinner", "course": "main", "minimum": 2, "maximum": 2, "take": "1", "display_portions": 2}
    sent = {
        "aim": "appeal",
        "nutrition": False,
        "weekly_dishes": ["main-2"],
        "course_rules": [station, station | {"weekdays": [5]}],
        "standing_items": [{"meal": "dinner", "dish": "salad", "servings": "0.5"}],
        "themes": [{"name": "Greek night", "printed": True, "weekdays": [1], "tags": ["greek"]}],
    }
    api.patch(address, sent)
    act_on(client_of(manager), [targets], "duplicate_rows")
    original, copy = (freeze(each, MONDAY).problem for each in Targets.objects.filter(name__startswith="Tiny"))
    assert (original.goals.aim, original.nutrients, original.scenarios) == ("appeal", (), ())
    assert (copy.meals, copy.themes[0].dishes, copy.dish("main-2").min_uses) == (original.meals, ("main-1",), 2)
    api.patch(address, {"course_rules": [station, station]}, status=400)
    assert targets.course_rules.filter(weekdays=[5]).exists()


def test_a_station_typed_on_the_page_takes_the_place_of_the_plain_rule(targets, manager):
    client, main = client_of(manager), Course.objects.get(code="main")
    card = {
        "meal": dinner().pk,
        "course": main.pk,
        "minimum": 3,
        "take": "0,9",
        "spare_percent": 0,
        "display_portions": 0,
    }
    typed = {f"course_rules-0-{name}": value for name, value in card.items()} | {"course_rules-TOTAL_FORMS": 1}
    assert submit(client, page_of(targets), typed).status_code == 302
    assert submit(client, page_of(targets)).status_code == 302
    assert targets.course_rules.get(meal=dinner(), course=main).take == Decimal("0.9")
    refused = submit(client, page_of(targets), {f"courses-{dinner().pk}-{main.pk}-minimum": 1})
    assert "“Dinner: Main” is a station." in refused.text
