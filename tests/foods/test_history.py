import pytest
from django_scopes import scopes_disabled

from foods.importing.importer import import_sheet
from foods.models import Change, Dish, Meal
from foods.upkeep.history import record_changes
from foods.upkeep.history_wording import Wording
from tests.support.cast import client_of
from tests.support.forms import form_values, page_of, submit
from tests.support.kitchen import add_dish, add_ingredient, add_recipe

pytestmark = pytest.mark.usefixtures("in_hotel")


def told(change):
    return {(each.subject, each.before, each.after) for each in Wording().differences(change)}


def test_a_change_names_who_made_it_and_what_differs(chef):
    dish = add_dish("soup")
    changes = {"price": "1.25", "allergens-celery": "contains", "meals": [Meal.objects.get(code="lunch").pk]}
    submit(client_of(chef), page_of(dish), changes | {"nutrients-energy": "410"})

    change = Change.objects.first()
    assert (change.by, change.action, change.name) == (chef, "changed", "Soup")
    assert told(change) == {
        ("Cost of a serving", "1", "1.25"),
        ("Allergens: Celery", "Unknown", "Contains"),
        ("Served at", "Dinner, Lunch", "Lunch"),
        ("Nutrients: Energy (kcal)", "400", "410"),
    }
    assert "Allergens: Celery" in client_of(chef).get(page_of(dish, "history"), follow=True).text


def test_a_recipe_and_its_lines_are_one_entry(chef):
    recipe = add_recipe("soup", (add_ingredient("onion"), 200), (add_ingredient("leek"), 50))
    submit(client_of(chef), page_of(recipe), {"lines-0-quantity": "250", "lines-1-DELETE": "on"})
    assert told(Change.objects.get(by=chef)) == {
        ("Recipe line: Onion", "quantity: 200", "quantity: 250"),
        ("Recipe line: Leek", "quantity: 50; unit: g", "–"),
    }


def test_saving_without_a_change_leaves_no_entry(chef):
    for row in (add_dish("soup"), add_ingredient("onion")):
        assert submit(client_of(chef), page_of(row)).status_code == 302
    assert not Change.objects.filter(by=chef).exists()


def test_an_unrecorded_change_is_not_put_down_to_the_next_person(chef):
    dish = add_dish("soup")
    record_changes([dish], by=None)
    Dish.objects.update(min_gap=5)
    submit(client_of(chef), page_of(dish), {"name": "Broth"})
    mine, unrecorded, _added = Change.objects.all()
    assert told(mine) == {("Name", "Soup", "Broth")}
    assert (unrecorded.by, told(unrecorded)) == (None, {("Days between repeats", "1", "5")})


def test_an_imported_price_shows_under_its_ingredient(chef):
    record_changes([add_ingredient("onion")], by=None)
    import_sheet("prices", b"ingredient,date,pack_size,pack_unit,price\nonion,2021-02-03,1,kg,2.50\n", by=chef)
    assert [subject for subject, _before, _after in told(Change.objects.get(by=chef))] == ["Price: 2021-02-03"]


def test_a_deleted_row_stays_in_the_history(chef):
    client = client_of(chef)
    client.post(page_of(add_dish("soup"), "delete"), {"post": "yes"})
    assert Change.objects.get().action == "deleted"
    assert "Soup" in client.get("/h/aegean/catalogue-history/").text


def test_another_hotel_sees_none_of_it(chef, other_manager):
    dish = add_dish("secret-soup")
    record_changes([dish], by=chef)
    page = client_of(other_manager).get(
        f"/h/tagus/catalogue-history/?kind={Change.objects.get().kind_id}&row={dish.pk}"
    )
    assert page.status_code == 200
    assert "Secret" not in page.text


def test_the_history_goes_with_its_hotel(hotel, chef):
    record_changes([add_dish("soup", recipe=add_recipe("soup", (add_ingredient("onion"), 1)))], by=chef)
    with scopes_disabled():
        hotel.delete()
        assert not Change.objects.exists()


def test_two_people_do_not_overwrite_each_other_unawares(chef, manager):
    dish, client = add_dish("soup"), client_of(chef)
    opened = form_values(client.get(page_of(dish)))
    submit(client_of(manager), page_of(dish), {"allergens-nuts": "contains"})

    refusal = client.post(page_of(dish), opened | {"name": "Broth"})

    assert "manager changed this" in refusal.text
    assert Dish.objects.get().allergens == {"nuts": "contains"}
    assert client.post(page_of(dish), form_values(refusal)).status_code == 302
    assert Dish.objects.get().name == "Broth"
