"""What tables mean by their figures: fibre in carbohydrate, figures per 100 ml, and energy that is left out."""

import io
import json
import zipfile

import pytest

from foods.importing.importer import check_import
from foods.importing.registry import RESOURCES
from foods.importing.tables.writing import write_xlsx
from foods.models import Ingredient, LibraryFood
from foods.nutrition import BY_DIFFERENCE
from tests.foods.importing.sheets import load, refusal

pytestmark = pytest.mark.usefixtures("in_hotel")


def foods():
    return {food.code: food.nutrients for food in LibraryFood.objects.all()}


@pytest.mark.parametrize(("kind", "model"), [("library", LibraryFood), ("ingredients", Ingredient)])
@pytest.mark.parametrize(
    ("headings", "stored"),
    [
        ("Carbohydrate, by difference (g);Fibre (g)", 52),
        ("Carbohydrate (g);Fiber, total dietary (g)", 52),
        ("Total Carbohydrate (g);Dietary Fiber (g)", 52),
        ("CHOCDF;FIBTG", 52),
        ("Carbohydrate, available (g);Fiber, total dietary (g)", 63),
        ("Glucides (g);Fibres alimentaires (g)", 63),
        ("carbohydrate_g;fibre_g", 63),
    ],
)
def test_fibre_is_taken_out_of_carbohydrate_that_includes_it(kind, model, headings, stored):
    for _again in range(2):
        load(kind, f"name;{headings}\nLentils;63;11")
        # The library keeps the table's own figure too, by which data health knows that it was converted.
        own = {BY_DIFFERENCE: 63} if model is LibraryFood and stored != 63 else {}
        assert model.objects.get().nutrients == {"carbohydrate": stored, "fibre": 11} | own


def test_a_total_of_unknown_origin_is_asked_about_and_both_answers_work():
    sheet = "name;Carbohidratos totales (g);Fibra (g)\nLentejas;63;11"
    [question] = check_import("ingredients", sheet.encode()).preview.questions
    for (answer, _label), stored in zip(question.choices, (52, 63), strict=True):
        load("ingredients", sheet, mapping=dict([answer.split("=")]))
        assert Ingredient.objects.get().nutrients["carbohydrate"] == stored


def test_the_preview_says_where_fibre_was_taken_out_and_where_it_could_not_be():
    notes = load("library", "code;name;Carbohydrate, by difference;Fibre\n1;Bran;60-64;40\n2;Rye;75;").notes
    assert [food.range_of("carbohydrate") for food in LibraryFood.objects.filter(code="1")] == [(20, 24)]
    assert foods()["2"] == {"carbohydrate": 75}
    assert sum("taken out" in note for note in notes) == 2


def test_energy_is_worked_out_only_where_it_is_missing_and_can_be():
    rows = "1;Onion;-;1;6;0.5;2;\n2;Wine;;0;1;0;0;10\n3;Leek;;2;;0.3;2;\n4;Rye;300;9;60;2;14;"
    load("library", f"code;name;Energy (kcal);protein;carbohydrate;fat;fibre;alcohol (g)\n{rows}")
    assert [figures.get("energy") for figures in foods().values()] == [36.5, 74, None, 300]


def test_an_exported_food_without_energy_stays_so():
    LibraryFood.objects.create(source="T", code="1", name="Fig", nutrients={"protein": 1, "fat": 0, "carbohydrate": 9})
    resource = RESOURCES["library"]()
    [record], headings = resource.export_records(), resource.export_headings(set())
    assert load("library", write_xlsx({"a": [headings, [record.get(key, "") for key in headings]]})).unchanged == 1


def test_a_figure_below_zero_in_a_food_table_is_unknown_and_in_a_hotels_sheet_refused():
    sheet = "code,name,protein,fat\n1,Pear,0.4,0.1\n2,Melon,0.8,-1.0"
    [warning] = load("library", sheet).warnings
    assert (warning.row, foods()["2"]) == (3, {"protein": 0.8})
    assert "below zero" in refusal("ingredients", sheet)


@pytest.mark.parametrize(("name", "units"), [("Drinks", [["", "", "per 100 mL"]]), ("Drinks per 100 ml", [])])
def test_a_worksheet_per_100_ml_only_adds_the_foods_that_the_others_lack(name, units):
    headings = ["Food code", "Food name", "Energy (kcal)"]
    book = {name: [headings, *units, ["1", "Milk", 69], ["2", "Tea", 1]], "Foods": [headings, ["1", "Milk", 67]]}
    [warning] = load("library", write_xlsx(book)).warnings
    assert foods() == {"1": {"energy": 67}, "2": {"energy": 1}}
    assert "per 100 ml" in str(warning)


def test_a_branded_liquid_is_per_100_ml():
    figures = [("Energy", "KCAL", 352), ("Protein", "G", 0), ("Total lipid (fat)", "G", 0), ("Carbohydrate", "G", 88)]
    nutrients = [{"nutrientName": name, "unitName": unit, "value": value} for name, unit, value in figures]
    reply = json.dumps(
        [
            {"fdcId": number, "description": f"Syrup {number}", "servingSizeUnit": unit, "foodNutrients": nutrients}
            for number, unit in enumerate(["g", "ml", "MLT"], 1)
        ]
    )
    load("library", reply)
    assert [round(each["energy"]) for each in foods().values()] == [352, 265, 265]
    assert "per 100 ml" in refusal("ingredients", reply)


def test_of_a_download_only_the_current_foundation_foods_are_read():
    tables = {
        "food": "fdc_id,data_type,description\n1,foundation_food,Old\n2,foundation_food,New\n3,branded_food,Cola",
        "foundation_food": "fdc_id\n2",
        "branded_food": "fdc_id,serving_size_unit\n3,ml",
        "nutrient": "id,name,unit_name,nutrient_nbr\n1008,Energy,KCAL,208",
        "food_nutrient": "fdc_id,nutrient_id,amount\n1,1008,9\n2,1008,10\n3,1008,42",
    }
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, text in tables.items():
            archive.writestr(f"{name}.csv", text)
    [warning] = load("library", file.getvalue()).warnings
    assert (list(foods()), warning.row) == (["2", "3"], 4)


def test_an_error_cell_leaves_the_stored_figure_alone():
    load("ingredients", "name,fat_g,fat_g_low,fat_g_high,protein_g\nOats,7,6,8,13")
    preview = load("ingredients", "name,fat_g,fat_g_low,fat_g_high,protein_g\nOats,#N/A,#N/A,#N/A,12")
    oats = Ingredient.objects.get()
    assert (oats.nutrients, oats.nutrient_ranges) == ({"fat": 7, "protein": 12}, {"fat": [6, 8]})
    assert any("#N/A" in note for note in preview.notes)
