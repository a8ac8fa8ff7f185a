from decimal import Decimal

import pytest

from foods.models import Course, Dish, Meal
from menuplanning.hotels.tenancy import hotel_scope
from optimisation.targets.freezing import freeze
from tests.support.cast import client_of
from tests.support.forms import act_on, form_values, page_of, submit
from tests.support.kitchen import MONDAY, add_dish, add_ingredient, add_recipe, add_tiny_targets

pytestmark = pytest.mark.usefixtures("in_hotel")


def test_two_hotels_have_the_same_code_and_one_deletes_its_own(hotel, manager, other_hotel, other_manager):
    for place, user, price in ((hotel, manager, "0.90"), (other_hotel, other_manager, "1.20")):
        with hotel_scope(place):
            typed = {"name": "Lentil soup", "code": "S1", "course": Course.objects.first().pk, "price": price}
            submit(client_of(user), "/admin/foods/dish/add/", typed | {"meals": Meal.objects.first().pk})
            assert Dish.objects.get().price == Decimal(price)
    client_of(manager).post(page_of(Dish.objects.get(), "delete"), {"post": "yes"})
    assert not Dish.objects.exists()
    with hotel_scope(other_hotel):
        assert Dish.objects.get().price == Decimal("1.20")


def test_lists_searches_drop_downs_and_problems_hold_only_the_hotels_own(manager, other_hotel):
    with hotel_scope(other_hotel):
        for number in range(5):
            add_dish(
                f"foreign-{number}", recipe=add_recipe(f"foreign-{number}", (add_ingredient(f"foreign-{number}"), 1))
            )
    dishes, targets = [add_dish(f"own-{number}") for number in range(3)], add_tiny_targets()
    client = client_of(manager)

    listing = client.get("/admin/foods/dish/?q=foreign").context["cl"]
    assert (listing.result_count, listing.full_result_count) == (0, 3)
    assert len(freeze(targets, MONDAY).problem.dishes) == 3
    pages = [page_of(dishes[0]), page_of(targets), "/h/aegean/data-health/", "/h/aegean/price-changes/"]
    for page in pages + [
        f"/admin/foods/{kind}/{view}" for kind in ("dish", "recipe", "price") for view in ("", "add/")
    ]:
        assert "Foreign" not in client.get(page).text
    assert [course.dish_count for course in client.get("/admin/foods/course/").context["cl"].result_list][1] == 3


def test_another_hotels_row_gets_the_answer_of_one_that_does_not_exist(manager, other_hotel):
    with hotel_scope(other_hotel):
        theirs = add_recipe("theirs", (add_ingredient("truffle"), 10))
        their_line = theirs.lines.get()
    client, dish, recipe = client_of(manager), add_dish("soup"), add_recipe("soup", (add_ingredient("onion"), 1))

    errors = [submit(client, page_of(dish), {"recipe": key}).context["errors"] for key in (theirs.pk, 999_999)]
    assert errors[0] == errors[1]
    assert "Select a valid choice" in str(errors[0])
    assert "no ingredient or recipe called" in submit(client, page_of(recipe), {"lines-0-uses": "Truffle"}).text
    values = form_values(client.get(page_of(recipe)))
    for key in (theirs.pk, 999_999):
        assert client.post("/admin/foods/recipe/figures/", values | {"_row": key}).status_code == 404
    assert client.post(page_of(recipe), values | {"lines-0-id": their_line.pk}).status_code == 200
    act_on(client, [theirs], "archive")

    with hotel_scope(other_hotel):
        theirs.refresh_from_db()
        assert (theirs.archived, theirs.lines.get().ingredient.code) == (False, "truffle")


def test_an_action_stays_with_the_hotel_that_its_list_was_opened_under(manager, other_hotel):
    other_hotel.memberships.create(user=manager, role="manager")
    with hotel_scope(other_hotel):
        add_dish("theirs")
    client, dish = client_of(manager), add_dish("ours")
    assert 'name="_hotel" value="aegean"' in client.get("/admin/foods/dish/").text
    client.get("/h/tagus/data-health/")
    act_on(client, [dish], "archive", select_across=1, _hotel="aegean")
    assert Dish.objects.get().archived
    with hotel_scope(other_hotel):
        assert not Dish.objects.get().archived
