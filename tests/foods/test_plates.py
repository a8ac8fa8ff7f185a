from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from foods.figures import Catalogue
from foods.importing.exporting import export_sheet
from foods.importing.importer import import_sheet
from foods.models import Course, Dish
from tests.support.api import Api
from tests.support.cast import client_of
from tests.support.forms import page_of, submit

pytestmark = pytest.mark.usefixtures("in_hotel")

SHEET = b"""code,name,course,meals,parts,price,grams,energy_kcal,origin,contains,free_from,tags
plate,Steak and chips,main,dinner,steak|chips:0.5,,,,,,,grill
steak,Steak,main,dinner,,4,200,400,meat,mustard,others,
chips,Chips,starch,dinner,,0.5,160,480,plant,,all,
"""


def figures_of(code):
    return Catalogue().figures(Dish.objects.get(code=code))


def test_a_plate_is_the_sum_of_its_parts():
    import_sheet("dishes", SHEET)
    plate = figures_of("plate")
    assert (plate.price, plate.grams, plate.nutrients["energy"]) == (Decimal("4.25"), 280, 640)
    assert (plate.allergens["mustard"], plate.allergens["milk"], plate.diets["vegetarian"]) == (
        "contains",
        "free",
        False,
    )


def test_what_is_unknown_of_a_part_is_unknown_of_the_plate():
    import_sheet("dishes", SHEET)
    Dish.objects.filter(code="chips").update(price=None, grams=None, nutrients={}, allergens={})
    plate = figures_of("plate")
    assert (plate.price, plate.grams, plate.nutrients["energy"]) == (None, None, None)
    assert (plate.allergens["mustard"], plate.allergens["milk"]) == ("contains", "unknown")
    assert "Chips has no price." in [gap.message for gap in plate.gaps]


def test_an_export_keeps_parts_and_tags():
    import_sheet("dishes", SHEET)
    exported = export_sheet("dishes", "csv")
    plate = Dish.objects.get(code="plate")
    plate.parts.all().delete()
    plate.tags.clear()
    import_sheet("dishes", exported)
    assert list(plate.parts.values_list("part__code", "servings")) == [("steak", 1), ("chips", Decimal("0.5"))]
    assert plate.tags.get().code == "grill"


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (b"new,New,main,plate", "is a plate"),
        (b"new,New,main,rice", "no dish with the code"),
        (b"new,New,main,new", "cannot have"),
    ],
)
def test_a_sheet_with_a_wrong_part_is_refused(row, fault):
    import_sheet("dishes", SHEET)
    with pytest.raises(ValidationError, match=fault):
        import_sheet("dishes", b"code,name,course,parts\n" + row)


def test_a_plate_cannot_be_given_a_cost_of_its_own(chef, in_hotel):
    import_sheet("dishes", SHEET)
    plate = Dish.objects.get(code="plate")
    Api(chef, in_hotel).patch(f"dishes/{plate.pk}/", {"price": "1"}, status=400)
    assert "follow from its parts" in submit(client_of(chef), page_of(plate), {"price": "1"}).text
    assert submit(client_of(chef), page_of(plate)).status_code == 302


def test_a_new_dish_starts_with_the_gap_of_its_course(chef, in_hotel):
    import_sheet("dishes", SHEET)
    Api(chef, in_hotel).post("dishes/", {"name": "Stew", "course": "main", "meals": ["dinner"]}, status=201)
    meal = Dish.objects.get(code="steak").meals.get()
    typed = {"name": "Pie", "course": Course.objects.get(code="main").pk, "meals": [meal.pk]}
    submit(client_of(chef), "/admin/foods/dish/add/", typed)
    gaps = dict(Dish.objects.values_list("code", "min_gap"))
    assert gaps == {"plate": 7, "steak": 7, "chips": 3, "stew": 7, "pie": 7}
