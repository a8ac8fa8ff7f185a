import datetime
from decimal import Decimal

import pytest

from foods.figures import Catalogue
from foods.importing.importer import check_import
from foods.models import Dish, Price, Recipe
from tests.foods.importing.sheets import load, refusal

HEADINGS = "code,name,portions,ingredient,sub_recipe,quantity,unit\n"


@pytest.fixture(autouse=True)
def pantry(in_hotel):
    load(
        "ingredients",
        "code,name,yield_percent,density_g_per_ml,energy_kcal,carbon_kg_co2e_per_kg\n"
        "potato,Potato,80,,77,0.5\noil,Olive oil,,0.92,884,5\nstock,Stock,,,,",
    )


def figures(recipe):
    load("dishes", f"code,name,course,recipe\nD,Dish,main,{recipe}")
    return Catalogue().figures(Dish.objects.get())


def lines(code):
    return [
        (str(line.ingredient or line.sub_recipe), line.quantity, line.unit)
        for line in Recipe.objects.get(code=code).lines.all()
    ]


@pytest.mark.parametrize(
    ("sheet", "pack"),
    [
        ("ingredient;pack_size;pack_unit;price\noil;5;Litres;40", (5, "l")),
        ("Item code;Description;Pack;Net price\n8841;OLIVE OIL;6 x 75 cl;40,00 €", (4500, "ml")),
        ("Produit;Prix €/kg\nolive oil;40", (1, "kg")),
        ("Είδος;Μονάδα;Τιμή\noil;κιλό;40", (1, "kg")),
        ("ingredient;Pack (g);price\noil;500;40", (500, "g")),
    ],
)
def test_price_lists_as_suppliers_send_them(sheet, pack, hotel):
    load("prices", sheet)
    price = Price.objects.get()
    assert (price.ingredient.code, price.date, price.price) == ("oil", hotel.today(), 40)
    assert (price.pack_size, price.pack_unit) == pack
    assert load("prices", sheet).unchanged == 1


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("ingredient,price\noil,8", "Nothing says what the prices are for"),
        ("ingredient,pack,price\noil,5,8", "A pack is measured in"),
        ("ingredient,pack,unit,price\noil,5 kg,l,8", "contradict"),
        ("ingredient,price/kg\noil,8\nOlive oil,9", "Rows 2, 3"),
        ("ingredient,price/kg\nlard,8", "no ingredient “lard”"),
        ("ingredient,price/kg,date\noil,8,01/02/2027", "day or the month"),
        ("ingredient,price/kg,currency\noil,8,GBP", "counts in EUR"),
    ],
)
def test_unclear_prices_are_refused(sheet, message):
    assert message in refusal("prices", sheet)


def test_the_order_of_dates_can_be_given():
    load("prices", "ingredient,price/kg,date\noil,8,01/02/2027", date_order="mdy")
    assert Price.objects.get().date == datetime.date(2027, 1, 2)


def test_sheets_reach_a_dishs_cost_energy_and_carbon():
    load("prices", "ingredient,price per kg\npotato,1.20")
    load("recipes", HEADINGS + "R,Boiled,1,potato,,200,g")
    dish = figures("R")
    assert (dish.price, dish.nutrients["energy"], dish.nutrients["carbon"]) == (Decimal("0.30"), 154, 0.1)
    moved = check_import("prices", b"ingredient,price per kg\npotato,1.80").resource.moved_dishes()
    assert moved == [("Dish", "€0.30", "€0.45", "+50%")]


def test_a_recipe_as_a_chef_lays_it_out():
    load(
        "recipes",
        "Recipe;Serves;Ingredient;Amount\nMash;10;Potato;1,8 kg\n;;Dressing;1 batch\n\nDressing;4;Olive oil;2 tbsp",
    )
    assert lines("mash") == [("Potato", Decimal("1.8"), "kg"), ("Dressing", 1, "batch")]
    assert lines("dressing") == [("Olive oil", 2, "tbsp")]


def test_a_recipes_lines_are_replaced_and_other_recipes_are_kept():
    load("recipes", HEADINGS + "A,A,1,potato,,1,kg\nA,A,1,oil,,5,g\nB,B,1,oil,,9,g")
    assert load("recipes", HEADINGS + "A,A,1,potato,,2,kg").changed == 1
    assert (lines("A"), lines("B")) == ([("Potato", 2, "kg")], [("Olive oil", 9, "g")])


def test_loops_are_refused_by_name():
    assert "A → A" in refusal("recipes", HEADINGS + "A,A,1,,A,1,batch")
    load("recipes", HEADINGS + "A,A,1,,B,1,batch\nB,B,1,,C,1,batch\nC,C,1,oil,,1,g")
    message = refusal("recipes", HEADINGS + "C,C,1,,A,1,batch")
    assert all(step in message for step in ("Row 2", "A → B", "B → C", "C → A"))
    assert lines("C") == [("Olive oil", 1, "g")]


def test_a_shared_sub_recipe_is_no_loop():
    load("recipes", HEADINGS + "A,A,1,,B,1,batch\nA,A,1,,C,1,batch\nB,B,1,,S,100,g\nC,C,1,,S,100,g\nS,S,1,stock,,1,kg")
    assert list(figures("A").contents.trimmed_grams.values()) == [200]


def test_skipping_never_leaves_half_a_recipe():
    sheet = (
        HEADINGS + "A,A,1,oil,,1,g\nA,A,1,lard,,1,g\nB,B,1,,A,1,batch\nC,C,1,oil,,1,g\nD,D,2,oil,,1,g\nD,D,3,oil,,1,g"
    )
    preview = load("recipes", sheet, skip_refused=True)
    assert [fault.row for fault in preview.faults] == [3, 4, 7]
    assert [recipe.code for recipe in Recipe.objects.all()] == ["C"]


def test_a_loop_within_one_sheet_is_skipped_with_all_that_uses_it():
    sheet = HEADINGS + "A,A,1,,B,1,batch\nB,B,1,,A,50,g\nC,C,1,,A,1,portion\nD,D,1,oil,,1,g"
    assert "cannot use itself" in refusal("recipes", sheet)
    assert not Recipe.objects.exists()
    load("recipes", sheet, skip_refused=True)
    assert [recipe.code for recipe in Recipe.objects.all()] == ["D"]
