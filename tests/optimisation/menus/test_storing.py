from decimal import Decimal

import pytest
from django.db.models import RestrictedError

from foods.models import Dish
from optimisation.menus.storing import store_plan
from tests.support.kitchen import add_tiny_menu


def test_a_menu_that_keeps_every_rule_is_stored_as_valid(in_hotel):
    menu = add_tiny_menu()
    menu.refresh_from_db()
    assert (menu.valid, menu.faults, menu.days) == (True, [], 7)
    assert menu.total_cost == Decimal("24.70")


def test_a_menu_that_breaks_a_rule_is_stored_with_its_faults(in_hotel):
    menu = add_tiny_menu()
    store_plan(menu, menu.plan.with_meal(3, "dinner", ()))
    menu.refresh_from_db()
    assert not menu.valid
    assert {fault["day"] for fault in menu.faults} == {3}


def test_a_dish_on_a_menu_cannot_be_deleted(in_hotel):
    add_tiny_menu()
    with pytest.raises(RestrictedError):
        Dish.objects.get(code="salad").delete()
