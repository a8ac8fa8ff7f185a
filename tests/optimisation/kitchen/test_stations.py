"""Buffets and choice dinners, from publishing to the order."""

import io
from decimal import Decimal

import pytest
from pypdf import PdfReader

from foods.allergens import KINDS
from foods.figures import Catalogue
from foods.models import Course, Dish, Ingredient, Meal, Price
from optimisation.engine.problem import Menu as Plan
from optimisation.kitchen.production import production_for
from optimisation.kitchen.purchasing import purchasing_list
from optimisation.menus.models import FrozenProblem
from optimisation.menus.storing import create_menu
from optimisation.planning.business.accounts import Accounts
from optimisation.planning.business.breakdown import Breakdown
from optimisation.publishing.actions import publish
from optimisation.publishing.guest_links import create_link
from optimisation.publishing.schedule import in_force
from optimisation.publishing.served_days import read_days
from optimisation.publishing.versions.drift import drift_of
from optimisation.targets.freezing import freeze
from optimisation.targets.models import Targets
from tests.optimisation.kitchen.test_quantities import purchases
from tests.optimisation.publishing.dining import expect, march, served
from tests.support.api import Api
from tests.support.cast import client_of
from tests.support.kitchen import add_dish, add_ingredient, add_recipe, free_of_all_but

MAINS = ("steak", "fish", "risotto")


@pytest.fixture
def targets(in_hotel):
    """Dinner for 200 usual guests, without nutrient limits. Servings cost 4.00, 3.00 and 1.00."""
    for code, price, grams, draw in (("steak", 20, 200, 2), ("fish", 20, 150, 1), ("risotto", 4, 250, 1)):
        add_dish(code, draw=draw, recipe=add_recipe(code, (add_ingredient(code, price), grams)))
    targets = Targets.objects.create(
        name="Resort", weeks=1, daily_cost=9, usual_guests=200, nutrition=False, goals_per="week"
    )
    targets.meal_rules.create(meal=dinner(), main=True)
    return targets


def dinner():
    return Meal.objects.get(code="dinner")


def station(targets, course="main", **fields):
    targets.course_rules.create(meal=dinner(), course=Course.objects.get(code=course), minimum=1, maximum=4, **fields)


def serve(targets, *dishes, **options):
    targets.refresh_from_db()
    frozen = FrozenProblem.store(freeze(targets, march(1), days=1))
    menu = create_menu(name="A", targets=targets, frozen=frozen, start_date=march(1), plan=Plan(({"dinner": dishes},)))
    version = publish(menu, by=None, reason="By hand", **options)
    assert version.total_cost == menu.total_cost
    return version


def made(guests):
    return {
        each.dish.card.label.code: each for each in production_for(in_force(march(1))[0], guests=guests).meals[0].dishes
    }


def text_of(response):
    if response["Content-Type"] != "application/pdf":
        return " ".join(response.text.split())
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(response.content)).pages).split())


def test_the_display_is_so_many_portions_however_many_come(targets):
    station(targets, take=1, spare_percent=10, display_portions=4)
    version = serve(targets, *MAINS)
    assert version.total_cost == Decimal("3.46") and not version.faults
    assert [[each.portions for each in made(guests).values()] for guests in (200, 40)] == [[114, 59, 59], [26, 15, 15]]
    expect(march(1), HB=40)
    needs = purchasing_list(march(1), march(1))
    assert (needs.menu_cost, needs.price_change, purchases(needs)["steak"].grams) == (164, 0, 5200)
    accounts = Accounts(version.draft)
    assert accounts.takings.food_cost.expected == accounts.budget.dearest.cost == Decimal("4.1")


def test_a_buffet_by_weight_gives_kilos_and_trays(targets, staff):
    station(targets, take_grams=300)
    Dish.objects.filter(code="fish").update(tray_portions=30)
    version = serve(targets, "fish", "risotto")
    bulk = [(each.portions, each.grams, each.trays) for each in made(460).values()]
    assert bulk == [(460, 69000, 16), (276, 69000, 18)]
    assert "69 kg · Trays: 16, of up to 30 portions" in text_of(client_of(staff).get("/h/aegean/kitchen/?guests=460"))
    assert ",69,16" in client_of(staff).get("/h/aegean/kitchen/?guests=460&format=csv").text
    assert "300 kcal for the average guest" in text_of(client_of(staff).get(version.get_absolute_url()))


def test_later_changes_to_the_targets_and_draws_leave_a_published_menu_alone(targets):
    station(targets, take=1)
    serve(targets, *MAINS)
    targets.course_rules.update(take=3)
    Dish.objects.update(draw=1)
    assert [each.portions for each in made(100).values()] == [50, 25, 25]


def test_dishes_with_only_a_name_a_course_and_a_cost_are_published(targets, staff):
    for code in ("stew", "pie"):
        add_dish(code, nutrients={}, grams=None)
    station(targets, take=1, display_portions=2)
    version = serve(targets, "stew", "pie")
    assert not version.faults and "kcal" not in text_of(client_of(staff).get(version.get_absolute_url()))
    assert [(each.portions, each.grams, each.trays) for each in made(20).values()] == [(12, None, None)] * 2


@pytest.fixture
def plates(targets):
    """Steak and fish, each with chips (0.20 a serving), and the fish with a bought sauce (0.50)."""
    add_dish("chips", "vegetable", recipe=add_recipe("chips", (add_ingredient("potato"), 200)))
    add_dish("sauce", "vegetable", price="0.50", allergens=free_of_all_but("eggs"))
    for code, parts in (("grill", {"steak": 1, "chips": 1}), ("catch", {"fish": 1, "chips": "0.5", "sauce": 1})):
        plate = add_dish(code, price=None, nutrients={}, grams=None)
        for part, servings in parts.items():
            plate.parts.create(part=Dish.objects.get(code=part), servings=servings)
    station(targets, take=1)
    return serve(targets, "grill", "catch")


def test_plates_are_cooked_and_bought_by_their_parts(plates):
    portions = {code: each.portions for code, each in made(40).items()}
    assert portions == {"grill": 20, "catch": 20, "steak": 20, "chips": 30, "fish": 20, "sauce": 20}
    assert [str(plate) for plate in made(40)["chips"].for_plates] == ["Grill", "Catch"]
    assert production_for(in_force(march(1))[0], guests=40).preparations == []
    needs = purchasing_list(march(1), march(1), guests=40)
    assert (purchases(needs)["potato"].grams, needs.without_recipe_cost, needs.menu_cost) == (6000, 10, 156)
    parts = Breakdown(Accounts(plates.draft)).by_ingredient()
    assert {part.name: float(part.cost.expected) for part in parts} == {
        "Steak": 2,
        "Fish": 1.5,
        "Sauce": 0.25,
        "Potato": 0.15,
    }
    assert not drift_of(plates, Catalogue()).dishes
    Price.objects.filter(ingredient__code="potato").update(price=2)
    assert drift_of(plates, Catalogue()).now == Decimal("4.05")


def test_a_plate_keeps_the_warnings_of_the_parts_that_were_published(plates):
    Dish.objects.get(code="catch").parts.filter(part__code="sauce").delete()
    Ingredient.objects.filter(code="potato").update(allergens=free_of_all_but("sulphites"))
    catch = served(march(1), "catch")
    assert (catch.named("contains"), catch.alerts) == ("Eggs, sulphites", ["Contains: Sulphites"])
    assert catch.news.recipe_changed and made(2)["chips"].dish.named("contains") == "Sulphites"


def test_a_choice_dinner_reads_as_one_everywhere(plates, staff, client):
    staff = client_of(staff)
    guest, feed = (create_link(place=kind, kind=kind, by=None).get_absolute_url() for kind in ("page", "feed"))
    for response in (staff.get("/h/aegean/today/"), staff.get("/h/aegean/print/card/"), client.get(guest)):
        assert ": choose one" in text_of(response) and "Fish · Chips · Sauce" in text_of(response)
    assert ": choose one" in client.get(feed).text.replace("\r\n ", "")
    assert "or Catch 3" in text_of(staff.get("/h/aegean/print/menu/"))
    assert "For: Grill, Catch" in text_of(staff.get("/h/aegean/kitchen/?guests=40&format=pdf"))


def test_standing_items_and_named_nights(targets, staff):
    station(targets, take_grams=300)
    bread = add_dish("bread", "vegetable", recipe=add_recipe("bread", (add_ingredient("flour"), 50)))
    targets.standing_items.create(meal=dinner(), dish=bread, servings="1.5")
    gala = targets.themes.create(name="Gala", names={"el": "Γκαλά"}, printed=True, date=march(1))
    gala.meals.add(dinner())
    gala.dishes.add(Dish.objects.get(code="steak"))
    serve(targets, *MAINS, "bread", until=march(2))
    assert made(100)["bread"].portions == 150
    assert [day.meals[0].subtitle for date in (1, 2) for day in read_days(in_force(march(date)))] == [
        "Gala · Buffet",
        "Buffet",
    ]
    for page in ("today/", "week/", "print/card/", "print/menu/"):
        text = text_of(client_of(staff).get(f"/h/aegean/{page}"))
        assert "Gala" in text and "Always there" in text, page
    assert text.count("Bread") == 1
    assert "Γκαλά · Μπουφές" in client_of(staff).get("/h/aegean/today/", headers={"Accept-Language": "el"}).text


def test_the_api_gives_stations_parts_and_portions(plates, chef, hotel):
    api = Api(chef, hotel)
    [day] = api.results("days/")
    [meal] = day["meals"]
    grill = meal["dishes"][0]
    assert (meal["style"], float(grill["share"]), float(grill["station"]["take"])) == ("choice", 0.5, 1)
    assert [part["code"] for part in grill["parts"]] == ["steak", "chips"]
    cooked = api.get("production/?guests=40")["meals"][0]["dishes"]
    assert [float(each["grams"]) for each in cooked if each["dish"]["code"] == "chips"] == [6000]


def test_a_week_of_large_buffets_has_a_page_and_a_key_for_each_meal(targets, staff):
    nuts = dict.fromkeys(KINDS["nuts"], "may_contain")
    dishes = tuple(add_dish(f"dish-{number}", allergens=free_of_all_but() | nuts).code for number in range(28))
    station(targets, take_grams=300)
    frozen = FrozenProblem.store(freeze(targets, march(1), days=1))
    plan = Plan(({"lunch": dishes, "dinner": dishes},))
    publish(create_menu(name="A", targets=targets, frozen=frozen, start_date=march(1), plan=plan), by=None, reason="A")
    pages = PdfReader(io.BytesIO(client_of(staff).get("/h/aegean/print/menu/").content)).pages
    texts = [" ".join(page.extract_text().split()) for page in pages]
    assert len(texts) == 2 and all("Dish-27 (8)" in text and "8 Tree nuts" in text for text in texts)
