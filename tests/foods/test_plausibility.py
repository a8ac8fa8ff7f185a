import pytest
from django.core.exceptions import ValidationError

from foods.models import Course, Dish, Ingredient, LibraryFood
from foods.plausibility import carbohydrate_doubt, contradictions

pytestmark = pytest.mark.django_db


def validate(**fields):
    Ingredient(code="x", name="X", **fields).full_clean(validate_constraints=False)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"nutrients": {"enrgy": 10}}, "“enrgy” is no nutrient"),
        ({"nutrients": {"energy": 1046}}, "If this is in kJ, it is 250 kcal"),
        ({"nutrients": {"fat": 130}}, "100 g of food cannot hold 130 g"),
        ({"nutrients": {"sodium": 400_000}}, "cannot hold 400000 mg"),
        ({"nutrients": {"protein": 60, "fat": 70}}, "add up to 130 g"),
        ({"nutrients": {"fat": -1}}, "zero or more"),
        ({"nutrients": {"fat": float("nan")}}, "zero or more"),
        ({"nutrients": {"fat": "3"}}, "must be a number"),
        ({"nutrients": [1]}, "an amount for each"),
        ({"nutrients": {"fat": 5}, "nutrient_ranges": {"fat": [1, 2]}}, "outside its range"),
        ({"nutrient_ranges": {"fat": [1, 2]}}, "a range but no amount"),
        ({"allergens": {"gluton": "contains"}}, "“gluton” is no allergen"),
        ({"allergens": {"gluten": "yes"}}, "Mark each allergen"),
        ({"names": {"Greek": "Λάδι"}}, "no language code"),
        ({"names": {"el": 3}}, "must be text"),
    ],
)
def test_what_no_food_can_be_is_refused(fields, message):
    with pytest.raises(ValidationError, match=message):
        validate(**fields)


@pytest.mark.parametrize("amounts", [{"energy": 902, "fat": 100}, {"carbohydrate": 105}, {"sodium": 38_758}])
def test_oil_sugar_and_salt_pass(amounts):
    validate(nutrients=amounts)


def test_a_dish_is_judged_by_its_own_weight(in_hotel):
    dish = Dish(code="x", name="X", course=Course.objects.first(), nutrients={"energy": 1200}, grams=400)
    dish.full_clean()
    dish.grams = 100
    with pytest.raises(ValidationError, match="cannot hold 1200 kcal"):
        dish.full_clean()


def test_the_library_keeps_nutrients_that_the_platform_lacks():
    LibraryFood(source="S", code="1", name="Milk", search_name="milk", nutrients={"calcium": 120}).full_clean()


@pytest.mark.parametrize(
    ("amounts", "message"),
    [
        ({"energy": 90, "fat": 100}, "alone give 900 kcal"),
        ({"sugars": 58, "carbohydrate": 6}, "58 g of sugars"),
        ({"saturated_fat": 12, "fat": 10}, "more saturated fat than fat"),
        ({"energy": 0, "carbohydrate": 100, "sugars": 0}, ""),
        ({"energy": 228, "protein": 20, "fat": 14, "carbohydrate": 21, "fibre": 37}, ""),
        ({"sugars": 58, "saturated_fat": 12}, ""),
    ],
)
def test_figures_that_contradict_each_other(amounts, message):
    assert [message in each for each in contradictions(amounts)] == [True] * bool(message)


def test_stored_carbohydrate_is_in_doubt_until_it_is_corrected_or_vouched_for():
    lentils = {"energy": 352, "protein": 24.6, "fat": 1.1, "carbohydrate": 63.4, "fibre": 10.7}
    for source in ("USDA SR28", ""):
        assert "change 63.4 g to 52.7 g" in carbohydrate_doubt(lentils, source)
        assert not carbohydrate_doubt(lentils | {"carbohydrate": 52.7}, source)
    assert not carbohydrate_doubt(lentils, "USDA SR28, without fibre")
    assert not carbohydrate_doubt(lentils | {"energy": 250}), "an excess that fibre cannot explain"
