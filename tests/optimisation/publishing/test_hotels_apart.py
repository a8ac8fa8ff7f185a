"""Two hotels with the same codes, from the catalogue to the published menu."""

from decimal import Decimal

import pytest
from django.forms import modelform_factory

from foods.importing.exporting import export_sheet
from foods.importing.importer import import_sheet
from foods.models import Dish, RecipeLine
from menuplanning.hotels.tenancy import hotel_scope
from optimisation.kitchen.purchasing import purchasing_list
from optimisation.publishing.models import ServiceDay
from optimisation.publishing.served_days import read_days
from optimisation.targets.freezing import freeze
from tests.optimisation.publishing.dining import expect, march, publish_dishes
from tests.support.cast import client_of
from tests.support.kitchen import add_dish, add_ingredient, add_recipe, add_tiny_targets


@pytest.fixture
def soups(hotel, other_hotel):
    for each, price, others in ((hotel, "0.90", ["ours"] * 2), (other_hotel, "1.20", ["theirs"] * 4)):
        with hotel_scope(each):
            add_dish("S1", name="Lentil soup", price=price)
            for number, name in enumerate(others):
                add_dish(f"{name}-{number}")


def test_each_hotel_serves_and_buys_its_own_soup_for_its_own_guests(soups, hotel, other_hotel):
    for each, guests in ((hotel, 10), (other_hotel, 100)):
        with hotel_scope(each):
            publish_dishes([{"lunch": ["S1"]}])
            expect(march(1), FB=guests)
    for each, cost in ((hotel, 9), (other_hotel, 120)):
        with hotel_scope(each):
            assert purchasing_list(march(1), march(1)).menu_cost == cost


def test_importing_and_deleting_a_code_leaves_the_other_hotels_dish(soups, hotel, other_hotel):
    with hotel_scope(hotel):
        import_sheet("dishes", b"code,name,price\nS1,Lentil soup,1.00\n")
        assert Dish.objects.get(code="S1").price == 1
        Dish.objects.filter(code="S1").delete()
    with hotel_scope(other_hotel):
        assert Dish.objects.get(code="S1").price == Decimal("1.20")


def test_lists_searches_exports_and_problems_hold_one_hotels_dishes(soups, in_hotel, manager):
    client = client_of(manager)
    assert [client.get("/admin/foods/dish/", {"q": q}).context["cl"].result_count for q in ("", "theirs")] == [3, 0]
    sheet = export_sheet("dishes", "csv")
    assert b"ours-1" in sheet and b"theirs" not in sheet
    assert sorted(freeze(add_tiny_targets(), march(1)).problem.dish_index) == ["S1", "ours-0", "ours-1"]


def test_another_hotels_ingredient_is_refused_like_one_that_does_not_exist(in_hotel, other_hotel):
    with hotel_scope(other_hotel):
        theirs = add_ingredient("leek")
    form = modelform_factory(RecipeLine, fields=["recipe", "ingredient", "quantity", "unit"])
    line = {"recipe": add_recipe("soup").pk, "quantity": 1, "unit": "g"}
    foreign, missing = (form(line | {"ingredient": key}).errors for key in (theirs.pk, theirs.pk + 99))
    assert "ingredient" in foreign and foreign == missing


def test_the_admin_does_not_delete_a_published_dish_and_all_28_days_still_open(soups, in_hotel, manager):
    publish_dishes([{"lunch": ["S1"]}] * 28).draft.delete()
    client_of(manager).post(f"/admin/foods/dish/{Dish.objects.get(code='S1').pk}/delete/", {"post": "yes"})
    assert Dish.objects.filter(code="S1").exists()
    assert [str(day.dishes[0]) for day in read_days(ServiceDay.objects.all())] == ["Lentil soup"] * 28
