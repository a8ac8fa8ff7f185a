import pytest
from django.utils import translation

from foods.allergens import KINDS, allergens_of, implied, names_with, removals, restated
from foods.models import Allergen, Ingredient


def food(origin="", **statuses):
    return Ingredient(allergens=statuses, origin=origin)


@pytest.mark.parametrize(
    ("stated", "origin", "code", "status"),
    [
        ({"wheat": "contains", "gluten": "free"}, "", "gluten", "contains"),
        ({"almonds": "may_contain"}, "", "nuts", "may_contain"),
        ({"spelt": "contains", "wheat": "free"}, "", "wheat", "contains"),
        ({"gluten": "free"}, "", "barley", "free"),
        ({"gluten": "contains"}, "", "wheat", None),
        ({"wheat": "free"}, "", "gluten", None),
        ({"nuts": "contains"} | dict.fromkeys(KINDS["nuts"], "free"), "", "almonds", None),
        ({"nuts": "may_contain", "hazelnuts": "contains"}, "", "almonds", "may_contain"),
        ({"fish": "free"}, "fish", "fish", "contains"),
        ({"crustaceans": "free", "molluscs": "free"}, "shellfish", "molluscs", None),
        ({"crustaceans": "contains", "molluscs": "free"}, "shellfish", "molluscs", "free"),
    ],
)
def test_what_follows_from_a_statement(stated, origin, code, status):
    assert implied(stated, origin).get(code) == status


def test_a_dishs_unnamed_warning_leaves_no_nut_free():
    def almonds(**added):
        return allergens_of([food(nuts="free")], ["almonds"], added=added)["almonds"]

    assert (almonds(), almonds(nuts="may_contain"), almonds(walnuts="may_contain")) == ("free", "unknown", "free")


def test_a_cereal_is_no_longer_free_once_its_reason_is_gone():
    before = {"gluten": "free", "wheat": "free"}
    assert restated(before, before | {"gluten": "contains"}) == {"gluten": "contains"}
    assert restated(before, before | {"barley": "contains"})["wheat"] == "free"


def test_a_weaker_warning_is_a_removal_and_a_first_statement_is_not():
    before, after = {"milk": "contains", "eggs": "may_contain"}, {"milk": "may_contain", "fish": "free"}
    assert sorted(removals(before, after)) == [("eggs", "may_contain", "unknown"), ("milk", "contains", "may_contain")]


def test_the_cereal_and_the_nut_are_named(in_hotel):
    listed = Allergen.declared_by(in_hotel)
    statuses = {each.code: "free" for each in listed} | {"barley": "contains", "hazelnuts": "contains"}
    assert names_with("contains", statuses, listed) == "Gluten (barley), tree nuts (hazelnuts)"
    assert names_with("unknown", statuses, listed) == "Other cereals with gluten, other tree nuts"
    assert names_with("may_contain", dict.fromkeys(KINDS["nuts"], "may_contain"), listed) == "Tree nuts"
    with translation.override("el"):
        assert names_with("contains", {"barley": "contains"}, listed) == "Γλουτένη (κριθάρι)"
