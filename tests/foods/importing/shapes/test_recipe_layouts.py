import json
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from foods.importing.importer import check_import
from foods.importing.options import Options
from foods.importing.sources import holdings_of, read_for_any_kind
from foods.importing.tables.writing import write_xlsx
from foods.models import Ingredient, Price, Recipe
from tests.foods.importing.sheets import load, refusal

pytestmark = pytest.mark.usefixtures("in_hotel")
CREATE = {"create": "yes"}
DAL = (12, [("Lentils", 900, "g"), ("Leek", 300, "g")])
SLAW = (6, [("Cabbage", 1500, "g"), ("Oil", 50, "ml")])
BOTH = {"Dal": DAL, "Slaw": SLAW}


def stored():
    def measured(line):
        size, unit = {"kg": (1000, "g"), "l": (1000, "ml")}.get(line.unit, (1, line.unit))
        return (line.ingredient or line.sub_recipe).name, line.quantity and line.quantity * size, unit

    return {recipe.name: (recipe.portions, [*map(measured, recipe.lines.all())]) for recipe in Recipe.objects.all()}


def rows(text):
    return [
        [float(cell) if cell.replace(".", "").isdecimal() else cell for cell in line.split(",")]
        for line in text.split("\n")
    ]


LAYOUTS = {
    "blocks": "Dal,,,\nPortions:,12,,\nIngredient,Qty,Unit,Cost\nLentils,0.9,kg,1.80\nLeek,0.3,kg,0.60\n"
    ",,Total,2.40\n,,,\n"
    "Slaw,,,\nPortions:,6,,\nIngredient,Qty,Unit,Cost\nCabbage,1.5,kg,1.20\nOil,50,ml,0.30\n,,Total,1.50",
    "blocks with no gap": "Dal,12 portions\nItem,Qty,Unit\nLentils,900,g\nLeek,300,g\nSlaw,6 portions\nItem,Qty,Unit\n"
    "Cabbage,1.5,kg\nOil,50,ml",
    "side by side": "Recipe:,Dal,,,Recipe:,Slaw,\nServes,12,,,Serves,6,\nIngredient,Qty,Unit,,Ingredient,Qty,Unit\n"
    "Lentils,900,g,,Cabbage,1.5,kg\nLeek,300,g,,Oil,50,ml",
    "yield under the lines": "Dal\nIngredient,Amount,Method\nLentils,900 g,Rinse.\nLeek,300 g,Sweat.\n,,Simmer.\n"
    "Makes 12 portions\n\nSlaw\nIngredient,Amount,Method\nCabbage,1.5 kg,Shred.\nOil,50 ml,\nYield: 6 servings",
    "headings once": "Ingredient,Qty,Unit\nDal (12 portions),,\nLentils,900,g\nLeek,300,g\n,,\nSlaw (6 portions),,\n"
    "Cabbage,1.5,kg\nOil,50,ml",
    "no headings": "Dal,,\nPortions,12,\nLentils,900,g\nLeek,300,g\n,,\nSlaw,,\nPortions,6,\nCabbage,1.5,kg\nOil,50,ml",
    "labels over values": "Recipe,Portions,\nDal,12,\nIngredient,Qty,Unit\nLentils,900,g\nLeek,300,g\n,,\n"
    "Recipe,Portions,\nSlaw,6,\nIngredient,Qty,Unit\nCabbage,1.5,kg\nOil,50,ml",
    "in parts": "Dal\nServes 12\nIngredient,Qty,Unit\nLentils,900,g\n\nFor the topping\n"
    "Ingredient,Qty,Unit\nLeek,300,g\n"
    "Method\nBoil it\n\nSlaw\nServes 6\nIngredient,Qty,Unit\nCabbage,1.5,kg\nDressing:\nOil,50,ml",
    "german": "Hotel Alpenblick;;;\nRezept:;Dal;;\nFür 12 Personen;;;\nMenge;Einheit;Zutat;Kosten\n"
    "0,9;kg;Lentils;1,80\n"
    "300;g;Leek;0,60\nSumme;;;2,40\nKosten pro Portion;;;0,20\n\nRezept:;Slaw;;\nFür 6 Personen;;;\n"
    "Menge;Einheit;Zutat;Kosten\n1,5;kg;Cabbage;1,20\n5;cl;Oil;0,30",
    "french": "Fiche technique;;\nDal;;\nNombre de couverts :;12;\nDenrées;Unité;Quantité\n"
    "Lentils;kg;0,900\nLeek;kg;0,300\n\n"
    "Fiche technique;;\nSlaw;;\nNombre de couverts :;6;\nDenrées;Unité;Quantité\nCabbage;kg;1,500\nOil;l;0,050",
    "greek": "Συνταγή: Dal;;\nΜερίδες: 12;;\nΥλικά;Ποσότητα;Μ.Μ.\nLentils;900;γρ\nLeek;300;γρ\n"
    "Συνταγή: Slaw;;\nΜερίδες: 6;;\nΥλικά;Ποσότητα;Μ.Μ.\nCabbage;1,5;κιλά\nOil;50;ml",
    "across": "Recipe,Portions,Ingredient 1,Qty 1,Unit 1,Ingredient 2,Qty 2,Unit 2,Ingredient 3,Qty 3,Unit 3\n"
    "Dal,1.2E+01,Lentils,900,g,Leek,300,g,,,\nSlaw,6,Cabbage,1.5,kg,,,,Oil,50,ml",
    "across, spanish": "Receta;Raciones;Ingrediente;Cantidad;Ingrediente;Cantidad\nDal;12;Lentils;900 g;Leek;300 g\n"
    "Slaw;6;Cabbage;1,5 kg;Oil;50 ml",
    "across, name last": "Qty 2,Ingredient 2,Qty,Ingredient,Portions,Recipe\n900 g,Lentils,300 g,Leek,12,Dal\n"
    "1.5 kg,Cabbage,50 ml,Oil,6,Slaw",
    "gross and net": "Dal\nServes twelve\nIngredient,Gross,Net,Unit\nLentils,900,900,g\nLeek,400,300,g\n\n"
    "Slaw\nIngredient,6 portions,60 portions,Unit\nCabbage,1.5,15,kg\nOil,50,500,ml",
    "per portion": "Recipe,Portions,Ingredient,Qty per portion,Unit\nDal,12,Lentils,75,g\n,,Leek,25,g",
    "per person on a card": "Dal\nPortionen;12\nZutat;Menge pro Person;Einheit\nLentils;75;g\nLeek;25;g\n\nSlaw\n"
    "Portionen;6\nZutat;Menge;Einheit\nCabbage;1,5;kg\nOil;50;ml",
    "text": "Dal\nServes 12\n\nIngredients\n- 900 g lentils, rinsed\n- 300g of leek\n\nMethod\n"
    "1. Boil for 20 minutes.\n"
    "2. Season.\n\nSlaw\nServes 6\n1.5 kg cabbage\nOil: 50 ml\nToss well and chill.",
    "italian text": "Dal\nIngredienti per 12 persone\n900 g di lentils\n300 g di leek\n\nSlaw\nDosi per 6 persone\n"
    "1,5 kg di cabbage\n50 ml di oil",
    "schema.org": json.dumps(
        {
            "@graph": [
                {"@type": "WebPage", "name": "Ours"},
                {"@type": "Recipe", "name": "Dal", "recipeYield": ["12", "12 servings"]}
                | {"recipeIngredient": ["900 g lentils", "300 g leek (sliced)"]}
                | {"recipeInstructions": [{"@type": "HowToStep", "text": "10 minutes of <b>boiling</b>"}]},
                {"@type": ["Recipe"], "name": "Slaw", "recipeYield": 6}
                | {"recipeIngredient": ["1.5 kg cabbage", {"value": 50, "unitCode": "MLT", "name": "oil"}]},
            ]
        }
    ),
}
LAYOUTS["saved page"] = f'<html><script type="application/ld+json">{LAYOUTS["schema.org"]}</script></html>'


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_recipes(layout):
    preview = load("recipes", LAYOUTS[layout], answers=CREATE)
    assert stored() == ({"Dal": DAL} if layout == "per portion" else BOTH)
    assert preview.warnings == []
    assert load("recipes", LAYOUTS[layout]).changed == 0


def test_cards_are_found_among_other_worksheets():
    book = write_xlsx(
        {
            "Index": rows("Contents\nDal\nSlaw"),
            "Price list": rows("Item,Qty,Unit,Price\nLentils,5,kg,10"),
            "Dal": rows(
                "Standard recipe card\nPortions:,12,Chef:,Ann\n\nIngredient,Qty,Unit\nLentils\u3000,0.9,kg\nLeek,300,g"
            ),
            "No 2": rows(
                "Recipe:,Slaw\nYield:,6,portions\nIngredient,Qty,Unit,Cost\nCabbage,1.5,kg,#REF!\nOil,50,ml,0"
            ),
        }
    )
    preview = load("recipes", book, answers=CREATE)
    assert stored() == BOTH
    assert "These worksheets hold something else, and were left out: Index, Price list." in preview.notes
    assert [address for address, _text in preview.cells_left_out] == ["Dal!C2", "Dal!D2", "Dal!A1"]
    assert [each.kinds[:1] for each in holdings_of(*read_for_any_kind(book))] == [
        [],
        ["prices"],
        ["recipes"],
        ["recipes"],
    ]


def test_the_method_is_kept():
    load("recipes", LAYOUTS["yield under the lines"], answers=CREATE)
    assert Recipe.objects.get(name="Dal").method == "Rinse.\nSweat.\nSimmer."


@pytest.mark.parametrize(
    "sheet",
    [
        "Recipe,Yield,Yield unit,Ingredient,Qty,Unit\nDal,2.5,kg,Lentils,900,g",
        "Recipe,Yield,Unit,Ingredient,Qty,Unit\nDal,2.5,kg,Lentils,900,g",
        "Recipe,Yield (kg),Ingredient,Qty,Unit\nDal,2.5,Lentils,900,g",
        "Recipe,Yield,Ingredient,Qty,Unit\nDal,2500 g,Lentils,900,g",
        "Dal\nIngredient,Qty,Unit\nLentils,900,g\nMakes about 2.5 kg",
    ],
)
def test_a_yield_by_weight_is_no_number_of_portions(sheet):
    assert "whole batch counts as one" in str(load("recipes", sheet, answers=CREATE).warnings[0])
    assert Recipe.objects.values_list("portions", "cooked_grams").get() == (1, 2500)


def test_a_yield_that_counts_no_portions_is_said_so():
    card = "Dal\nYield: {}\nIngredient,Qty,Unit\nLentils,900,g"
    for unclear in ("1 hotel pan", "8-10"):
        assert "How many portions" in refusal("recipes", card.format(unclear), answers=CREATE)
    assert "taken as that many" in str(load("recipes", card.format("12 patties"), answers=CREATE).warnings[0])
    assert Recipe.objects.get().portions == 12


def test_freely_headed_lines_are_weighed_or_counted():
    headings = "Ingredient,Price per kg/unit,Weight (g) or units,Weight or unit?,Cost"
    card = f"Dish,Curry\nServes,4\n{headings}\nHen,6.00,500,weight,3.00\nLime,0.30,2,unit,0.60\nA pinch of salt"
    load("recipes", card, answers=CREATE)
    assert stored() == {"Curry": (4, [("Hen", 500, "g"), ("Lime", 2, "piece"), ("Salt", None, "to_taste")])}


def test_missing_portions_are_one_question_which_the_command_names(tmp_path):
    file = tmp_path / "recipes.csv"
    file.write_text("Recipe,Ingredient,Grams\nDal,Lentils,900\nDal,Leek,300\nStock,Leek,100")
    with pytest.raises(CommandError, match=r"\(--portions N\)") as refused:
        call_command("import_data", "recipes", file, "--create", "--skip-refused")
    assert (refused.value.returncode, str(refused.value).count("portions are"), Ingredient.objects.count()) == (2, 1, 0)
    call_command("import_data", "recipes", file, "--create", "--portions", "12")
    assert stored()["Dal"] == DAL
    assert "no number of portions" in refusal("recipes", file.read_text(), answers={"portions": "0"})


def test_a_line_may_have_no_amount_or_name_another_card():
    cards = "Plate\nServes 2\nIngredient,Qty,Unit\nDal,2,portions\nSalt,,\n\n" + LAYOUTS["blocks with no gap"]
    load("recipes", cards, answers=CREATE)
    assert stored()["Plate"] == (2, [("Dal", 2, "portion"), ("Salt", None, "to_taste")])


def test_a_card_that_comes_twice_counts_once_and_a_namesake_is_refused():
    card = "Dal\nServes 12\nIngredient,Qty,Unit\nLentils,900,g\nLeek,300,g\n\n"
    assert "same name" in refusal("recipes", card + card.replace("900", "800"), answers=CREATE)
    assert "counts once" in str(load("recipes", card + card, answers=CREATE).warnings[0])
    assert stored() == {"Dal": DAL}


def test_two_possible_names_are_a_question():
    card = "Sunset Grill\nDal\nServes 12\nIngredient,Qty,Unit\nLentils,900,g\nLeek,300,g"
    assert "Which is the recipe's name" in refusal("recipes", card, answers=CREATE)
    load("recipes", card, answers=CREATE | {"name_line": "2"})
    assert stored() == {"Dal": DAL}


def test_the_sheets_own_sums_show_a_misread_unit_and_a_lost_line():
    load("prices", "Ingredient,Pack size,Price\nLentils,5 kg,10\nLeek,1 kg,2", answers=CREATE)
    card = "Dal\nServes 12\nIngredient,Qty,Unit,Cost\nLentils,0.9,g,1.80\nLeek,300,g,0.60\nTotal,,,3.90"
    line, total = sorted(map(str, load("recipes", card).warnings), key=len, reverse=True)
    assert "Row 4" in line and "1.80" in line and "Check its unit" in line
    assert "3.90" in total and "2.40" in total


def test_a_lines_own_price_prices_a_new_ingredient_and_shows_its_unit():
    card = (
        "Flan\nServes 4\nIngredient,Weighed or counted,Qty,Price per kg,Cost\n"
        "Sugar,weighed,200,1.50,0.30\nEgg,counted,3,0.25,0.75"
    )
    load("recipes", card, answers=CREATE)
    assert stored() == {"Flan": (4, [("Sugar", 200, "g"), ("Egg", 3, "piece")])}
    assert set(Price.objects.values_list("ingredient__name", "pack_unit", "price")) == {
        ("Sugar", "kg", Decimal("1.5")),
        ("Egg", "piece", Decimal("0.25")),
    }


def test_what_is_missing_is_offered_and_a_likely_match_is_never_taken_unasked():
    load("ingredients", "code,name,contains\nleeks,Leeks,celery")
    sheet = LAYOUTS["across"].encode()
    create, match = check_import("recipes", sheet).preview.questions
    assert ("4 ingredients" in create.text, match.choices) == (True, [("ingredient:Leek=leeks", "Leeks")])
    assert check_import("recipes", sheet, Options(answers=CREATE)).missing[0].rows["Leek"].code == "leek"
    assert Ingredient.objects.count() == 1
    load("recipes", sheet, answers=CREATE, terms={"ingredient:Leek": "leeks"})
    assert stored()["Dal"][1][1] == ("Leeks", 300, "g")
    assert Ingredient.objects.count() == 4


def test_what_only_a_refused_recipe_names_is_not_made():
    load("recipes", LAYOUTS["across"].replace("50,ml", "50,glugs"), answers=CREATE, skip_refused=True)
    assert set(Ingredient.objects.values_list("name", flat=True)) == {"Lentils", "Leek"}


OWN_LAYOUT = (
    "Nafn;Dal;Skammtar;12\nHráefni;Magn;Eining\nLentils;900;g\nLeek;300;g\n\n"
    "Nafn;Slaw;Skammtar;6\nHráefni;Magn;Eining\nCabbage;1,5;kg\nOil;50;ml"
)


def test_a_layout_that_was_pointed_at_finds_the_others_and_is_remembered(tmp_path):
    file = tmp_path / "own.csv"
    file.write_text(OWN_LAYOUT, encoding="utf-8")
    with pytest.raises(CommandError, match="--point"):
        call_command("import_data", "recipes", file, "--create")
    call_command(
        "import_data", "recipes", file, "--create", "--point", "name=B1,yield=D1,ingredient=A3,quantity=B3,unit=C3"
    )
    assert stored() == BOTH
    file.write_text("Vetur\n\nNafn;Mash;Skammtar;4\nHráefni;Magn;Eining\nLeek;1;kg", encoding="utf-8")
    call_command("import_data", "recipes", file)
    assert stored()["Mash"] == (4, [("Leek", 1000, "g")])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"@type": "Recipe"', "broken at line 1"),
        ('{"@type": "Person"}', "no schema.org Recipe"),
        ("[" * 100_000, "deeply"),
    ],
    ids=["broken", "other", "deep"],
)
def test_bad_json_is_refused_with_its_cause(content, cause):
    assert cause in refusal("recipes", content)
