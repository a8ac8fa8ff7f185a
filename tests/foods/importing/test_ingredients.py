import pytest

from foods.importing.exporting import export_sheet
from foods.importing.tables.writing import write_xlsx
from foods.models import Ingredient, Nutrient
from tests.foods.importing.sheets import load, refusal

pytestmark = pytest.mark.usefixtures("in_hotel")


def read(headings, cells, **options):
    load("ingredients", f"name;{headings}\nFood;{cells}", **options)
    return Ingredient.objects.get()


@pytest.mark.parametrize(
    ("headings", "cells", "nutrients"),
    [
        ("Energy (kJ)", "1046", {"energy": 250}),
        ("Salt (g)", "1.5", {"sodium": 600}),
        ("Salt", "750 mg", {"sodium": 300}),
        ("Sodium (g);Salt (g)", "0.6;1.5", {"sodium": 600}),
        ("ΠΡΩΤΕΪΝΕΣ;dont acides gras saturés;Eiweiß pro 1000 kcal", "3;2;99", {"protein": 3, "saturated_fat": 2}),
        ("PROCNT;FIBTG;NA;ENERC (kJ)", "3;2;40;418.4", {"protein": 3, "fibre": 2, "sodium": 40, "energy": 100}),
        ("Serving size (g);Calories per serving", "40;100", {"energy": 250}),
        ("density;Fat per 100 ml", "0.92;92", {"fat": 100}),
        ("Carbon footprint (g CO2e/kg)", "2500", {"carbon": 0.25}),
        ("Energy;Protein;Fat;Carbs", "711.28;10;10;10", {"energy": 170, "protein": 10, "fat": 10, "carbohydrate": 10}),
        ("Satd FA /100g FA (g);Fat (% RI);Protein", "60;12;[2.5]", {"protein": 2.5}),
    ],
)
def test_units_come_from_the_heading(headings, cells, nutrients):
    assert read(headings, cells).nutrients == pytest.approx(nutrients)


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("Energy (kcal)", "1046", "may be in kJ"),
        ("Sodium (g)", "400", "may be in mg"),
        ("Salt (g);Sodium (mg)", "1.5;1500", "contradict"),
        ("Protein;Fat", "70;70", "add up to 140"),
        ("Fat", "-1", "below zero"),
        ("Sodium", "0.4", "names no unit"),
        ("Energy", "300", "names no unit"),
        ("Fat per serving", "3", "weight of a serving"),
        ("fat_g;fat_g_low", "3;4", "not between"),
        ("contains;free_from", "milk;milk", "says otherwise"),
        ("yield", "0.8", "80 and not 0.8"),
    ],
)
def test_impossible_and_ambiguous_figures_are_refused(headings, cells, message):
    assert message in refusal("ingredients", f"name;{headings}\nFood;{cells}")
    assert not Ingredient.objects.exists()


@pytest.mark.parametrize(
    ("heading", "target"),
    [("Valeur", "energy_kj"), ("Valeur (kJ)", "energy_kcal"), ("Energy (kcal)", "energy_kcal:kJ")],
)
def test_a_person_can_name_the_field_and_the_unit(heading, target):
    assert read(heading, "1046", mapping={heading: target}).nutrients == {"energy": 250}


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_unknown_and_zero_stay_apart_through_an_export(file_format):
    load("ingredients", "name,fibre\na,\nb,-\nc,0")
    exported = export_sheet("ingredients", file_format)
    Ingredient.objects.all().delete()
    load("ingredients", exported)
    assert [food.nutrients for food in Ingredient.objects.all()] == [{}, {}, {"fibre": 0}]


def test_traces_and_upper_limits_become_ranges():
    food = read("Fat;Sugars;Protein;Fibre", "< 0,5;Tr;2-4;n.d.")
    assert food.nutrients == {"fat": 0.25, "sugars": 0.05, "protein": 3}
    assert food.nutrient_ranges == {"fat": [0, 0.5], "sugars": [0, 0.1], "protein": [2, 4]}


def test_a_new_amount_drops_the_range_of_the_old_one():
    read("Fat;Sugars", "<1;<1")
    assert read("Fat", "7").nutrient_ranges == {"sugars": [0, 1]}


def test_a_nutrient_that_the_installation_added_is_read_in_its_unit():
    Nutrient.objects.create(code="calcium", name="Calcium", unit="g")
    Nutrient.objects.create(code="caffeine", name="Caffeine", unit="mg")
    assert read("Kalzium (mg);Caffeine (µg)", "120;500").nutrients == {"calcium": 0.12, "caffeine": 0.5}


def test_allergens_that_no_column_mentions_stay_unknown():
    assert read("contains;may_contain", "Milk, egg;nuts").allergens == {
        "milk": "contains",
        "eggs": "contains",
        "nuts": "may_contain",
    }


def test_others_never_clears_a_warning():
    read("contains", "milk")
    allergens = read("free_from", "others").allergens
    assert allergens.pop("milk") == "contains" and set(allergens.values()) == {"free"} and len(allergens) == 14


def test_an_allergen_matrix():
    assert read("Gluten;Milk;Sesame;Fish", "x;no;may contain;").allergens == {
        "gluten": "contains",
        "milk": "free",
        "sesame": "may_contain",
    }


def test_a_workbooks_percentage():
    load("ingredients", write_xlsx({"a": [["name", "Yield %"], ["Potato", 0.8]]}))
    assert Ingredient.objects.get().yield_percent == 80
