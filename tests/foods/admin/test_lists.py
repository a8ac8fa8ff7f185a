import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from foods.models import Dish, Family, FoodGroup, Meal
from foods.upkeep.history import record_changes
from tests.support.cast import client_of
from tests.support.forms import page_of
from tests.support.kitchen import add_dish, add_ingredient, add_recipe, add_tiny_targets

pytestmark = pytest.mark.usefixtures("in_hotel")


def listed(client, query):
    return [dish.code for dish in client.get(f"/admin/foods/dish/?{query}").context["cl"].result_list]


def test_dishes_are_found_filtered_and_sorted_by_derived_figures(chef):
    add_dish("brulee", name="Crème brûlée", price="3.00", origin="egg", names={"el": "Κρέμα καραμελέ"})
    add_dish("lentils", recipe=add_recipe("lentils", (add_ingredient("lentils", "4.00"), 1000)), groups={"legumes": 1})
    add_dish("pork", price="2.00", origin="pork")
    add_dish("mystery", price=None)
    client = client_of(chef)
    assert listed(client, "q=BRULEE+creme") == listed(client, "q=κρεμα") == ["brulee"]
    assert listed(client, "diet=vegetarian") == ["brulee", "lentils"]
    assert listed(client, f"group_portions__group__id__exact={FoodGroup.objects.get(code='legumes').pk}") == ["lentils"]
    assert listed(client, "o=4") == ["pork", "brulee", "lentils", "mystery"]
    assert listed(client, "o=-4") == ["lentils", "brulee", "pork", "mystery"]


def test_no_page_asks_more_queries_of_a_larger_catalogue(manager):
    client, targets, stew, salt = client_of(manager), add_tiny_targets(), add_recipe("stew"), add_ingredient("salt")
    first = add_dish("first", recipe=stew)
    groups, lunch = list(FoodGroup.objects.all()), Meal.objects.get(code="lunch")

    def grow(numbers):
        for number in numbers:
            food = add_ingredient(f"food-{number}", allergens={})
            recipe = add_recipe(f"recipe-{number}", (food, 100), (salt, 1))
            dish = add_dish(f"dish-{number}", recipe=recipe, groups={"fish": 1})
            add_dish(f"unpriced-{number}", price=None)
            dish.families.add(Family.objects.create(code=f"family-{number}", name="Family"))
            stew.lines.create(ingredient=food, quantity=1)
            stew.lines.create(sub_recipe=recipe, quantity=1)
            salt.prices.create(date=f"2021-01-0{number}", pack_size=1, price=100 * number)
            first.equivalents.add(dish)
            first.group_portions.create(group=groups[number])
            targets.group_limits.create(group=groups[number], maximum=9)
            targets.themes.create(name=f"Theme {number}", minimum=0, maximum=2).dishes.add(dish)
            targets.choice_rules.create(name=f"Choice {number}", course=dish.course, diet="vegan")
            targets.pins.create(day=number, meal=lunch, dish=dish)
            record_changes([dish, food, recipe], by=manager)

    pages = [f"/admin/foods/{kind}/" for kind in ("dish", "recipe", "ingredient", "price", "family", "foodgroup")]
    pages += [page_of(row) for row in (first, stew, salt, targets)] + [page_of(salt, "delete")]
    pages += [f"/h/aegean/{name}/" for name in ("data-health", "price-changes", "catalogue-history")]

    def query_counts():
        counts = {}
        for page in ["/admin/", *pages]:
            with CaptureQueriesContext(connection) as queries:
                assert client.get(page).status_code == 200
            counts[page] = len(queries)
        return {page: counts[page] for page in pages}

    grow([1])
    record_changes([targets], by=manager)
    small = query_counts()
    grow([2, 3, 4])
    assert Dish.objects.count() == 9
    assert query_counts() == small


def test_a_nul_in_a_filter_is_a_bad_request(hotel, platform_admin):
    for address in ("/admin/foods/price/?supplier=%00", "/admin/foods/libraryfood/?source=%00"):
        assert client_of(platform_admin).get(address).status_code == 400


def test_platform_lists_are_headed_by_what_they_hold(hotel, platform_admin):
    lists = [client_of(platform_admin).get(f"/admin/{kind}/") for kind in ("hotels/hotel", "auth/user")]
    assert [page.context["title"] for page in lists] == ["Hotels", "People"]
