from decimal import Decimal

import pytest

from foods.importing.sources import holdings_of, read_for_any_kind
from foods.models import Dish, Ingredient, Price
from tests.foods.importing.sheets import load, refusal

pytestmark = pytest.mark.usefixtures("in_hotel")


def costs():
    return dict(Dish.objects.values_list("name", "price"))


def test_a_cost_beside_portions_is_a_question():
    sheet = "Gericht;Portionen;Kosten\nDal;20;15,00\nSlaw;8;4,00"
    assert "the cost of one serving, or of all" in refusal("dishes", sheet)
    load("dishes", sheet, mapping={"Kosten": "price:/pack"})
    assert costs() == {"Dal": Decimal("0.75"), "Slaw": Decimal("0.5")}


@pytest.mark.parametrize(
    "sheet",
    ["Dish,Portions,Cost,Cost per portion\nDal,20,15,0.75", "Dish,Selling price,Plate cost,Food cost %\nDal,5,0.75,15"],
)
def test_the_cost_of_a_serving_needs_no_question(sheet):
    load("dishes", sheet)
    assert costs() == {"Dal": Decimal("0.75")}


def test_a_new_course_is_made_only_when_asked():
    sheet = "Dish,Course\nOlives,Meze\nDips,meze"
    assert "There is no course “Meze”" in refusal("dishes", sheet)
    load("dishes", sheet, answers={"create": "yes"})
    assert list(Dish.objects.values_list("course__name", flat=True)) == ["Meze", "Meze"]
    load("dishes", "Dish,Course\nNachos,Bar", terms={"course:Bar": "+"})
    assert Dish.objects.get(name="Nachos").course.name == "Bar"


def test_a_tick_matrix_may_have_its_dishes_across_the_top():
    load("dishes", "Allergen,Dal,Flan\nMilk,,x\nEggs,,x\nCelery,x,\nMustard,,")
    contained = {
        dish.name: {code for code, state in dish.allergens.items() if state == "contains"}
        for dish in Dish.objects.all()
    }
    assert contained == {"Dal": {"celery"}, "Flan": {"milk", "eggs"}}


def test_a_new_hotels_price_list_offers_to_make_its_ingredients():
    sheet = "Description,Pack size,Price\nSplit peas,5 kg,6.50\nKale,2 kg,4.00"
    assert "There is no ingredient" in refusal("prices", sheet)
    load("prices", sheet, answers={"create": "yes"})
    assert dict(Price.objects.values_list("ingredient__name", "pack_size")) == {"Split peas": 5, "Kale": 2}
    assert [each.allergens for each in Ingredient.objects.all()] == [{}, {}]


@pytest.mark.parametrize(
    ("sheet", "kind"),
    [
        ("Description,Pack size,Price\nKale,2 kg,4.00", "prices"),
        ("Ingredient,Allergens\nTahini,sesame", "ingredients"),
        ("Dish,Course,Cost\nDal,main,0.75", "dishes"),
        ("Recipe,Portions,Ingredient,Qty,Unit\nDal,4,Leek,1,kg", "recipes"),
        ("Dal\nServes 4\n1 kg leek", "recipes"),
        ("Meal,Mon,Tue\nLunch,Dal,Slaw", "menu"),
        ("Date,BB,HB\n2027-03-01,4,5", "covers"),
    ],
)
def test_a_file_says_what_it_holds(sheet, kind):
    [holding] = holdings_of(*read_for_any_kind(sheet.encode()))
    assert (holding.kinds[0], holding.is_clear) == (kind, True)
