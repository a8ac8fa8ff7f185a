from decimal import Decimal

import pytest

from foods.models import Course, Dish, FoodGroup, Ingredient, Meal, Nutrient, Recipe
from tests.support.cast import client_of
from tests.support.forms import form_values, page_of, submit
from tests.support.kitchen import add_dish, add_ingredient, add_recipe

pytestmark = pytest.mark.usefixtures("in_hotel")


@pytest.fixture
def client(chef):
    return client_of(chef)


def line(number, uses, quantity, unit="g"):
    return {f"lines-{number}-uses": uses, f"lines-{number}-quantity": quantity, f"lines-{number}-unit": unit}


def test_an_ingredient_is_typed_in_with_its_price(client):
    typed = {"name": "Crème fraîche", "names-el": "Κρέμα", "allergens-milk": "contains", "allergens-eggs": "free"}
    typed |= {"nutrients-fat": "30,5", "nutrients-fat.low": "28", "nutrients-fat.high": "33", "nutrients-fibre": "0"}
    typed |= {"nutrients-carbon": "4.2", "prices-0-pack_size": "0,5", "prices-0-price": "2,40"}
    submit(client, "/admin/foods/ingredient/add/", typed)

    cream = Ingredient.objects.get(code="creme-fraiche")
    assert (cream.nutrients, cream.nutrient_ranges) == ({"fat": 30.5, "fibre": 0, "carbon": 0.42}, {"fat": [28, 33]})
    assert (cream.allergens, cream.names) == ({"milk": "contains", "eggs": "free"}, {"el": "Κρέμα"})
    assert cream.prices.values_list("pack_size", "price").get() == (Decimal("0.5"), Decimal("2.4"))


def test_all_faults_are_named_and_what_was_typed_stays(client):
    add_ingredient("onion")
    faults = {
        "nutrients-sodium": ("1,250", "Write 1.250 or 1250"),
        "nutrients-fat": ("lots", "Fat: Enter a number"),
        "nutrients-sugars": ("NaN", "Sugars: Enter a number"),
        "nutrients-fibre": ("1e999", "Fibre: Ensure this value"),
        "nutrients-protein.low": ("1,5", "both ends"),
        "allergens-gluton": ("free", "is no allergen"),
        "code": ("onion", "already in use"),
    }
    typed = {"name": "Leek"} | {name: text for name, (text, _message) in faults.items()}
    response = submit(client, "/admin/foods/ingredient/add/", typed)
    assert [message for _text, message in faults.values() if message not in response.text] == []
    assert form_values(response)["nutrients-protein.low"] == ["1,5"]
    assert Ingredient.objects.count() == 1


def test_kilojoules_typed_as_kilocalories_get_a_hint(client):
    assert "If this is in kJ" in submit(client, page_of(add_ingredient("onion")), {"nutrients-energy": "1046"}).text


def test_clearing_every_figure_makes_them_unknown(client):
    onion = add_ingredient("onion")
    submit(client, page_of(onion), {f"nutrients-{each.code}": "" for each in Nutrient.objects.all()})
    assert Ingredient.objects.get().nutrients == {}


def test_a_dish_is_typed_in(client):
    typed = {"name": "Soup", "course": Course.objects.get(code="soup").pk, "meals": Meal.objects.first().pk}
    typed |= {"price": "0.9", "nutrients-energy": "250", "nutrients-carbon": "0.4", "months": [12, 1]}
    typed |= {"group_portions-TOTAL_FORMS": 1, "group_portions-0-group": FoodGroup.objects.first().pk}
    submit(client, "/admin/foods/dish/add/", typed | {"group_portions-0-portions": "1,5"})
    dish = Dish.objects.get()
    assert (dish.price, dish.nutrients, dish.months) == (Decimal("0.9"), {"energy": 250, "carbon": 0.4}, [1, 12])
    assert dish.group_portions.get().portions == Decimal("1.5")
    assert "Dec–Jan" in client.get("/admin/foods/dish/").text


def test_a_recipe_takes_the_place_of_typed_figures(client):
    submit(client, page_of(add_dish("soup")), {"recipe": add_recipe("soup").pk})
    assert Dish.objects.values_list("recipe__code", "price", "nutrients").get() == ("soup", None, {})


def test_a_line_names_an_ingredient_or_a_sub_recipe(client):
    cream, stock = add_ingredient("cream", name="Crème"), add_recipe("stock")
    add_ingredient("stock")
    typed = {"name": "Soup", "portions": 4} | line(0, "creme", "0,2", "kg") | line(1, "Stock (recipe)", 1, "batch")
    submit(client, "/admin/foods/recipe/add/", typed)
    assert list(Recipe.objects.get(code="soup").lines.values_list("ingredient", "sub_recipe", "quantity")) == [
        (cream.pk, None, Decimal("0.2")),
        (None, stock.pk, 1),
    ]


def test_namesakes_are_never_guessed_between(client):
    add_ingredient("A1", name="Oil"), add_ingredient("A2", name="Oil")
    response = submit(client, page_of(add_recipe("dressing")), line(0, "Oil", 10))
    assert "Did you mean Oil [A" in response.text


def test_the_form_refuses_a_loop_by_name(client):
    c = add_recipe("c")
    add_recipe("a", (add_recipe("b", (c, 1, "batch")), 1, "batch"))
    assert "C → A → B → C" in submit(client, page_of(c), line(0, "A (recipe)", 1, "batch")).text
    assert not c.lines.exists()


def test_figures_follow_the_form_and_nothing_is_saved(client):
    recipe = add_recipe("soup", (add_ingredient("onion", "2.00"), 500), portions=2)
    add_ingredient("tahini", "10.00", allergens={"sesame": "contains"})
    values = form_values(client.get(page_of(recipe))) | {"_row": recipe.pk}

    def figures(changes):
        return client.post("/admin/foods/recipe/figures/", values | changes).text

    assert "€0.50" in figures({})
    assert all(text in figures(line(1, "Tahini", 100) | {"portions": 1}) for text in ("€2.00", "Sesame"))
    assert "Tahini needs a density" in figures(line(1, "Tahini", 1, "tbsp"))
    for mistyped in (line(1, "Tahin", 100), line(1, "Tahini", ""), {"portions": "0"}):
        assert "€" not in figures(mistyped)
    assert (recipe.lines.count(), Recipe.objects.get().portions) == (1, 2)


def test_a_platform_admin_adds_a_nutrient_and_forms_have_it(client, platform_admin):
    submit(client_of(platform_admin), "/admin/foods/nutrient/add/", {"name": "Iron", "code": "iron", "unit": "mg"})
    submit(client, page_of(add_ingredient("lentils")), {"nutrients-iron": "6.5"})
    assert Ingredient.objects.get().nutrients["iron"] == 6.5


def test_two_rows_trade_their_food_groups_but_cannot_share_one(client):
    dish = add_dish("pie", groups={"cereals": 2, "dairy": 1})
    cereals, dairy = (each.group_id for each in dish.group_portions.all())
    assert "duplicate" in submit(client, page_of(dish), {"group_portions-0-group": dairy}).text
    submit(client, page_of(dish), {"group_portions-0-group": dairy, "group_portions-1-group": cereals})
    assert list(dish.group_portions.values_list("group", "portions")) == [(dairy, 2), (cereals, 1)]
