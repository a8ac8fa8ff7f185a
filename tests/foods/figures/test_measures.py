from decimal import Decimal

import pytest

from foods.figures import Catalogue, IngredientAmount
from foods.importing.exporting import export_sheet
from foods.importing.importer import check_import
from foods.loops import MOST_LEVELS
from foods.models import Recipe, RecipeLine
from optimisation.targets.freezing import freeze
from tests.foods.importing.sheets import load, refusal
from tests.support.api import Api
from tests.support.cast import client_of
from tests.support.forms import page_of, submit
from tests.support.kitchen import (
    MONDAY,
    add_dish,
    add_ingredient,
    add_recipe,
    add_tiny_targets,
    free_of_all_but,
    nutrients,
)

pytestmark = pytest.mark.usefixtures("in_hotel")
HEADINGS = "name,portions,ingredient,quantity,unit\n"


def portion(recipe):
    return Catalogue().portion_figures(Recipe.objects.get(code=recipe) if isinstance(recipe, str) else recipe)


def lines(code):
    found = RecipeLine.objects.filter(recipe__code=code)
    return [(str(line.ingredient or line.sub_recipe), line.quantity, line.unit) for line in found]


def nest(levels, batches=1):
    recipe = add_recipe("r1", (add_ingredient("tahini", allergens=free_of_all_but("sesame")), 100))
    for level in range(2, levels + 1):
        recipe = add_recipe(f"r{level}", (recipe, batches, "batch"))
    return recipe


def test_oil_that_is_mostly_not_eaten_is_bought_but_not_counted():
    add_ingredient("potato", nutrients={"energy": 80})
    oil = add_ingredient("oil", 2, nutrients={"energy": 900})
    sheet = "name,portions,cooked_grams,ingredient,quantity,unit,eaten_percent\n"
    load("recipes", sheet + "Chips,10,1500,potato,2000,g,100\nChips,10,1500,oil,1000,g,12")
    chips = portion("chips")
    assert (chips.grams, chips.nutrients["energy"], chips.price) == (150, 268, Decimal("0.40"))
    assert chips.contents.needs[oil.pk] * 10 == IngredientAmount(grams=1000)
    assert load("recipes", HEADINGS + "Chips,10,potato,2000,g\nChips,10,oil,1000,g").changed == 0
    assert "from 0 to 100" in refusal("recipes", sheet + "Chips,10,1500,oil,1000,g,120")


def test_what_is_not_eaten_needs_no_nutrients_and_still_warns():
    recipe = add_recipe("broth", (add_ingredient("water"), 100))
    celery = add_ingredient("celery", pack=(1, "piece"), nutrients={}, allergens=free_of_all_but("celery"))
    recipe.lines.create(ingredient=celery, quantity=1, unit="piece", eaten_percent=0)
    broth = portion(recipe)
    assert (broth.gaps, broth.grams, broth.allergens["celery"]) == ([], 100, "contains")


def test_a_stock_is_used_in_litres():
    add_ingredient("water", 0, (1, "l"), density_g_per_ml=1, nutrients={"energy": 0})
    add_ingredient("paste", 20, nutrients={"energy": 200})
    sheet = "name,portions,cooked_grams,ingredient,quantity,unit\nStock,10,4000,water,4,l\n,,,paste,100,g\n"
    load("recipes", sheet + "Soup,10,,Stock,2,l")
    assert (portion("soup").price, portion("soup").nutrients["energy"]) == (Decimal("0.10"), 10)
    load("recipes", "name,cooked_litres,ingredient,quantity,unit\nStock,2000 ml,water,4,l\n,,paste,100,g")
    assert portion("soup").price == Decimal("0.20")


def test_a_volume_is_not_guessed_for_what_is_not_poured():
    flour = add_ingredient("flour")
    cake = portion(add_recipe("cake", (add_recipe("crumble", (flour, 500)), 1, "l")))
    assert (cake.price, cake.contents.needs) == (None, {flour.pk: None})
    assert [gap.anchor for gap in cake.gaps] == ["id_cooked_litres"]


@pytest.mark.parametrize(("pack", "line"), [((24, "piece"), (1, "piece")), ((6, "l"), (250, "ml"))])
def test_what_is_bought_and_used_in_one_measure_needs_no_weight(pack, line):
    dish = add_dish("bun", recipe=add_recipe("bun", (add_ingredient("bun", 12, pack), *line)))
    figures = Catalogue().figures(dish)
    assert (figures.price, figures.grams, figures.nutrients["energy"]) == (Decimal("0.50"), None, None)
    add_dish("other")
    [left_out] = freeze(add_tiny_targets(), MONDAY).left_out
    assert [reason[:10] for reason in left_out.reasons] == ["Bun needs "]


def test_a_need_that_is_partly_unknown_is_unknown():
    egg = add_ingredient("egg", pack=(1, "piece"))
    sauce = add_recipe("sauce", (egg, 2, "piece"))
    dish = portion(add_recipe("dish", (sauce, 1, "portion"), (sauce, 50)))
    assert (dish.contents.batches_of(sauce.pk), dish.contents.needs, dish.price) == (None, {egg.pk: None}, None)


def test_american_measures_and_a_line_to_taste():
    for code in ("milk", "flour", "oil"):
        add_ingredient(code, density_g_per_ml=1)
    add_ingredient("mustard", None, allergens=free_of_all_but("mustard"))
    load("recipes", HEADINGS + "Batter,12,milk,1,qt\n,,flour,2,cup\n,,oil,2,fl oz\n,,mustard,,to taste")
    amounts = [quantity and round(float(quantity), 1) for _name, quantity, _unit in lines("batter")]
    assert amounts == [946.4, 473.2, 59.1, None]
    batter = portion("batter")
    assert (batter.allergens["mustard"], batter.gaps) == ("contains", [])
    assert load("recipes", export_sheet("recipes", "csv").decode("utf-8-sig")).changed == 0


@pytest.mark.parametrize("cells", ["to taste,", "q.s.,", "1,pinch", "n.B.,g", "1 Prise,"])
def test_salt_to_taste_leaves_sodium_unknown(cells):
    add_ingredient("rice")
    add_ingredient("salt", nutrients=nutrients(0, sodium=38000))
    load("recipes", HEADINGS + f"Rice,1,rice,100,g\n,,salt,{cells}")
    rice = portion("rice")
    assert (rice.nutrients["sodium"], rice.nutrients["energy"], rice.price) == (None, 100, Decimal("0.10"))


def test_a_name_that_is_both_bought_and_made_is_a_question():
    add_ingredient("pesto")
    add_recipe("house", (add_ingredient("walnut", allergens=free_of_all_but("nuts")), 100), name="Pesto")
    sheet = HEADINGS + "Pasta,4,Pesto,100,g"
    assert [question.setting for question in check_import("recipes", sheet.encode()).preview.questions] == ["namesakes"]
    for answer, nuts in (("recipe", "contains"), ("ingredient", "free")):
        load("recipes", sheet, answers={"namesakes": answer})
        assert portion("pasta").allergens["nuts"] == nuts


@pytest.mark.parametrize(
    ("between", "rice", "second", "count"), [("", 800, 4, 2), ("Dip,1,oil,1,g\n", 800, 5, 2), ("", 900, 4, 4)]
)
def test_a_recipe_that_stands_twice_is_warned_of(between, rice, second, count):
    add_ingredient("rice"), add_ingredient("oil")
    pilaf = "Pilaf,10,rice,{},g\nPilaf,10,oil,50,g\n"
    [warning] = load("recipes", HEADINGS + pilaf.format(800) + between + pilaf.format(rice)).warnings
    assert f"from row 2 and from row {second}" in warning.message
    assert len(lines("pilaf")) == count


def test_an_archived_ingredient_stays_where_it_is_but_is_not_taken_up_silently(chef):
    lard = add_ingredient("lard", archived=True)
    old, new = add_recipe("old", (lard, 10)), add_recipe("new", (add_ingredient("oil"), 10))
    assert submit(client_of(chef), page_of(old), {"lines-0-quantity": "20"}).status_code == 302
    assert "Lard is archived" in submit(client_of(chef), page_of(new), {"lines-0-uses": "Lard"}).text
    [warning] = load("recipes", HEADINGS + "Old,1,lard,5,g\nPie,1,lard,5,g").warnings
    assert (warning.row, warning.message) == (3, "Lard is archived.")


@pytest.mark.parametrize(
    ("quantity", "unit", "fault"),
    [("", "g", "Give a quantity"), ("5", "to_taste", "has no quantity"), ("10001", "kg", "at most 10000 (kg)")],
)
def test_a_lines_amount_is_checked(chef, quantity, unit, fault):
    recipe = add_recipe("dip", (add_ingredient("oil"), 10))
    assert fault in submit(client_of(chef), page_of(recipe), {"lines-0-quantity": quantity, "lines-0-unit": unit}).text
    if unit != "to_taste":
        assert fault in refusal("recipes", HEADINGS + f"Dip,1,oil,{quantity},{unit}")


def test_recipes_nest_only_so_deep(chef):
    nest(MOST_LEVELS)
    spare, fault = add_recipe("spare", (add_ingredient("oil"), 1)), f"nested {MOST_LEVELS} deep at most"
    client, bottom = client_of(chef), Recipe.objects.get(code="r1")
    assert fault in submit(client, page_of(spare), {"lines-0-uses": f"R{MOST_LEVELS} (recipe)"}).text
    assert fault in submit(client, page_of(bottom), {"lines-0-uses": "Spare (recipe)"}).text
    assert fault in refusal("recipes", HEADINGS + f"Top,1,R{MOST_LEVELS},1,batch")
    assert load("recipes", HEADINGS + f"Top,1,R{MOST_LEVELS - 1},1,batch").changed == 0


@pytest.mark.parametrize(("levels", "batches", "cost"), [(400, 1, Decimal("0.10")), (6, 99999999, None)])
def test_stored_recipes_beyond_the_limits_take_no_page_down(chef, levels, batches, cost):
    dish = add_dish("deep", recipe=nest(levels, batches))
    figures = Catalogue().figures(dish)
    assert (figures.price, figures.allergens["sesame"]) == (cost, "contains")
    for address in ("/admin/foods/dish/", "/admin/foods/recipe/", page_of(dish.recipe)):
        assert client_of(chef).get(address).status_code == 200


def test_the_api_keeps_the_same_limits(chef, hotel):
    api, top = Api(chef, hotel), nest(MOST_LEVELS).code

    def post(status, **line):
        return api.post("recipes/", {"name": "New", "portions": 1, "lines": [line]}, status)

    assert "deep at most" in str(post(400, sub_recipe=top, quantity=1, unit="batch"))
    assert "at most 1000" in str(post(400, sub_recipe="r1", quantity=1001, unit="batch"))
    assert "Give a quantity" in str(post(400, ingredient="tahini", unit="g"))
    assert post(201, ingredient="tahini", unit="to_taste")["figures"]["allergens"]["sesame"] == "contains"
