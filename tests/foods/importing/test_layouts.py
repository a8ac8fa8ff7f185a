"""Sheets laid out for people to read: bases, sections, footnotes and each language's own words."""

import pytest

from foods.importing.importer import check_import
from foods.models import Dish, Ingredient, LibraryFood, Price, Recipe
from tests.foods.importing.sheets import load, refusal

pytestmark = pytest.mark.usefixtures("in_hotel")


def amounts(model, nutrient):
    return {food.name: food.nutrients.get(nutrient) for food in model.objects.all()}


def warnings(preview):
    return "\n".join(map(str, preview.warnings))


def test_each_row_may_have_its_own_basis():
    load(
        "ingredients",
        "name;basis;density;grams;fat;protein per 100 g;CO2e per kg\n"
        "Rye;100 g;;;2;9;1\nOil;per 100 ml;0,8;;72;9;1\nBun;portion;;50;3;9;1\nOat;;;;7;9;1\nAir;kg;;;;9;1",
    )
    assert amounts(Ingredient, "fat") == {"Rye": 2, "Oil": 90, "Bun": 6, "Oat": 7, "Air": None}
    assert set(amounts(Ingredient, "protein").values()) == {9}
    assert set(amounts(Ingredient, "carbon").values()) == {0.1}


@pytest.mark.parametrize(
    ("basis", "message"), [("100 ml", "no density"), ("serving", "weight of a serving"), ("cup", "not per “cup”")]
)
def test_a_basis_that_cannot_be_converted_is_refused(basis, message):
    assert message in refusal("ingredients", f"name;basis;fat\nOil;{basis};9")


def test_a_library_keeps_drinks_with_no_density_and_says_so():
    preview = load("library", "code;name;Bezugseinheit;Dichte;fat\n1;Milk;pro 100 ml;;4\n2;Oil;pro 100 ml;0,8;72")
    assert amounts(LibraryFood, "fat") == {"Milk": 4, "Oil": 90}
    assert [warning.row for warning in preview.warnings] == [2]


@pytest.mark.parametrize(
    ("sheet", "fat"),
    [
        ("Values in 100 g\nname;grams;fat\nStew;300;4", 12),
        ("name;grams;fat\nStew;300;4\n* All values per 100 g", 12),
        ("name;grams;fat\nStew;300;4\nCheese 100 g", 4),
        (";;Nutrition per 100 g;\nname;grams;protein;fat\nStew;300;1;4", 12),
        ("name;grams;Nutrition per 100 g;\n;;protein;fat\nStew;300;1;4", 12),
    ],
)
def test_titles_footnotes_and_spanning_headings_give_the_basis(sheet, fat):
    load("dishes", sheet)
    assert amounts(Dish, "fat") == {"Stew": fat}


def test_a_sheet_that_mentions_two_bases_is_asked_about():
    sheet = "Costs per serving, nutrients per 100 g\nname;grams;fat\nStew;300;4"
    assert "both 100 g and servings" in refusal("dishes", sheet)
    [question] = check_import("dishes", sheet.encode()).preview.questions
    load("dishes", sheet, mapping=dict([question.choices[0][0].split("=")]))
    assert amounts(Dish, "fat") == {"Stew": 12}


@pytest.mark.parametrize(
    ("heading", "cell", "nutrient", "amount"),
    [
        ("Energy (kcal)", "1046 kJ / 250 kcal", "energy", 250),
        ("Energy (kJ)", "250 (1.046)", "energy", 250),
        ("Energy (kJ/kcal)", "1046/250", "energy", 250),
        ("Fett", "3,5 %", "fat", 3.5),
        ("Fett", "M", "fat", None),
        ("Tłuszcz w 100 g", "b.d.", "fat", None),
    ],
)
def test_amounts_as_labels_and_tables_write_them(heading, cell, nutrient, amount):
    assert load("ingredients", f"name;{heading}\nRye;{cell}").unused_headings == []
    assert amounts(Ingredient, nutrient) == {"Rye": amount}


@pytest.mark.parametrize(
    ("kind", "heading", "cell"),
    [
        ("ingredients", "Energy (kcal)", "500 / 250"),
        ("ingredients", "Saturated fat (g)", "40%"),
        ("dishes", "Fat (g)", "12%"),
    ],
)
def test_amounts_that_could_mean_something_else_are_not_taken(kind, heading, cell):
    assert heading in refusal(kind, f"name;{heading}\nRye;{cell}")


def test_saturated_fat_in_percent_may_be_a_share_of_the_fat_and_is_left_out():
    assert "names no unit" in load("ingredients", "name;Saturated fat %\nRye;40").columns[1].remark
    assert amounts(Ingredient, "saturated_fat") == {"Rye": None}


def test_captions_give_new_dishes_their_course_and_totals_are_left_out():
    preview = load(
        "dishes",
        "name;grams;price\nSuppen\nBroth;200;1\nBisque;250;2\nSumme Suppen;450;3\n"
        "Specials\nTotal yogurt;150;2\nDim sum;90;2\nAverage;172,5;1,75",
    )
    courses = dict(Dish.objects.values_list("name", "course__code"))
    assert courses == {"Broth": "soup", "Bisque": "soup", "Total yogurt": "unsorted", "Dim sum": "unsorted"}
    assert [note[:5] for note in preview.notes if "totals" in note] == ["Row 5", "Row 9"]


def test_a_food_that_costs_the_same_as_the_one_above_is_no_total():
    assert load("dishes", "name;price\nMilk;2\nTotal yogurt;2").added == 2


def test_a_lone_name_in_a_narrow_sheet_is_kept_with_a_warning():
    preview = load("dishes", "name;price\nSoups\nBroth;1")
    assert preview.added == 2
    assert "only a name" in warnings(preview)


def test_numbered_sections_of_a_wide_table_are_no_foods():
    load("library", f"code;name;fat{';remark' * 10}\n1.1;Dairy\n1.101;Milk;4")
    assert amounts(LibraryFood, "fat") == {"Milk": 4}


def test_a_table_that_heads_its_code_and_name_last():
    load("library", ";;Fat;Protein;Water\n;;g;g;g\nFoodID;Food name;141;218;268\n7;Rye;2;9;12")
    assert [(food.code, food.nutrients["fat"]) for food in LibraryFood.objects.all()] == [("7", 2)]


@pytest.mark.parametrize(
    ("sheet", "encoding"),
    [
        ("Nazwa potrawy;Posiłek;Alergeny;Months;Cena\nŻurek;obiad i kolacja;mleko/jaja;VI-VIII;2", "cp1250"),
        ("Gericht;Mahlzeit;Allergene;Months;EK\nBrühe;Mittag und Abend;Milch + Ei;von Juni bis August;2", "utf-8"),
        ("Nom du plat;Service;Allergènes;Months;Coût HT\nPotée;midi et soir;lait & oeufs;de juin à août;2", "cp1252"),
    ],
)
def test_dishes_in_other_languages(sheet, encoding):
    load("dishes", sheet.encode(encoding))
    dish = Dish.objects.get()
    assert (dish.price, dish.months) == (2, [6, 7, 8])
    assert {meal.code for meal in dish.meals.all()} == {"lunch", "dinner"}
    assert dish.allergens == {"milk": "contains", "eggs": "contains"}


def test_a_code_that_lost_its_zeros_is_the_same_code_if_the_name_agrees():
    load("ingredients", "code,name\n0042,Rye\n0043,Oat")
    load("ingredients", "code,name,fat\n42,Rye,2\n43,Lard,99")
    assert dict(Ingredient.objects.values_list("code", "name")) == {"0042": "Rye", "0043": "Oat", "43": "Lard"}
    load("prices", "ingredient,price/kg\n42,1\n43,2")
    assert dict(Price.objects.values_list("ingredient__name", "price")) == {"Rye": 1, "Lard": 2}


def test_a_suppliers_code_that_is_the_hotels_by_chance_prices_nothing():
    load("ingredients", "code,name\n1,Mehl\n2,Zucker")
    headings = "Artikelnr;Bezeichnung;Preis/kg\n"
    assert not load("prices", headings + "1;Weizenmehl Type 405;1").warnings
    for name in ("Zucker", "Safran"):
        assert f"is your “Mehl”, but the row says “{name}”" in refusal("prices", headings + f"1;{name};900")
    load("prices", headings + "1;Farina;2", mapping={"Bezeichnung": ""})
    assert Price.objects.get().price == 2


def test_a_recipes_captions_are_no_lines():
    load("ingredients", "name\nOil")
    load("recipes", "Recipe;Serves;Ingredient;Amount\nSAUCES\nDip;10 pax;Oil;1 kg\n;;To finish:;\n;;Oil;5 g")
    recipe = Recipe.objects.get()
    assert (recipe.name, recipe.portions, recipe.lines.count()) == ("Dip", 10, 2)


def test_a_code_that_changes_within_a_recipe_is_asked_about():
    load("ingredients", "name\nOil\nSalt")
    sheet = "Code;Recipe;Serves;Ingredient;Amount\n1;Dip;4;Oil;1 kg\n2;Dip;4;Salt;5 g"
    assert "changes from line to line" in refusal("recipes", sheet)
    load("recipes", sheet, mapping={"Code": ""})
    assert Recipe.objects.get().lines.count() == 2


def test_a_forms_line_ends_are_no_change():
    load("ingredients", "name\nOil")
    Ingredient.objects.update(note="Keep\r\ncool", names={"de": "Öl\u00a0fein"})
    assert load("ingredients", 'name,note,name_de\nOil,"Keep\ncool",Öl fein').unchanged == 1
