from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from optimisation.kitchen.covers import covers_of, covers_per_meal, guests_per_board
from optimisation.kitchen.models import Covers
from optimisation.kitchen.production import production_for
from optimisation.kitchen.purchasing import purchasing_list
from optimisation.publishing.actions import publish
from optimisation.publishing.models import Board
from optimisation.publishing.schedule import in_force
from tests.optimisation.publishing.dining import expect, march, publish_dishes
from tests.support.kitchen import add_dish, add_ingredient, add_recipe, add_tiny_menu, add_tiny_targets

pytestmark = pytest.mark.usefixtures("in_hotel")


def purchases(needs):
    return {each.label.code: each for order in needs.orders for each in order.purchases}


def test_boards_add_up_to_covers_per_meal():
    expect(march(1), BB=40, HB=50, FB=20, AI=10)
    covers = covers_per_meal(guests_per_board(march(1), march(1))[march(1)].items())
    assert covers == {"breakfast": 120, "brunch": 10, "lunch": 30, "supper": 10, "dinner": 80}


def test_usual_guests_count_until_a_day_has_its_own_and_bad_covers_save_nothing():
    Board.objects.filter(code="HB").update(usual_guests=50)
    expect(march(1), HB=0)
    assert [list(day.values()) for day in guests_per_board(march(1), march(2)).values()] == [[0], [50]]
    with pytest.raises(ValidationError, match="between 0 and"):
        expect(march(2), HB=5, FB=-1)
    expect(march(1), HB=None)
    assert not Covers.objects.exists()


def test_a_board_with_its_own_menu_eats_from_it_and_otherwise_from_the_main_one():
    children = add_tiny_targets("Children")
    Board.objects.filter(code="FB").update(targets=children)
    publish(add_tiny_menu(targets=children), by=None, until=march(1))
    publish(add_tiny_menu(), by=None)
    for day in (1, 2):
        expect(march(day), HB=50, FB=8)
    assert [[each["dinner"] for each in covers_of(in_force(march(day))).values()] for day in (1, 2)] == [[8, 50], [58]]


def test_recipes_are_scaled_and_shared_sub_recipes_summed():
    cheese, milk = add_ingredient("cheese", "12.20"), add_ingredient("milk", "1.20")
    sauce = add_recipe("sauce", (cheese, 600), (milk, 1400))
    add_dish("bake", recipe=add_recipe("bake", (sauce, 500), portions=10))
    add_dish("gratin", recipe=add_recipe("gratin", (sauce, 400), (milk, 80), portions=8))
    publish_dishes([{"lunch": ["bake"], "dinner": ["gratin"]}])
    [day] = in_force(march(1))
    assert production_for(day) is None
    expect(march(1), FB=30, HB=90)
    [lunch] = production_for(day, meal="lunch").preparations
    assert (lunch.recipe.grams, lunch.recipe.lines[0].quantity) == (1500, 450)
    whole = production_for(day)
    [shared] = whole.preparations
    assert (shared.recipe.grams, [dish.code for dish in shared.used_in]) == (7500, ["bake", "gratin"])
    gratin = whole.meals[1].dishes[0]
    assert (gratin.portions, gratin.recipe.batches, gratin.recipe.lines[1].quantity) == (120, 15, 1200)


def test_a_choice_counts_with_its_take_up_everywhere():
    for code, price in (("lamb", 20), ("lentils", 2)):
        add_dish(code, recipe=add_recipe(code, (add_ingredient(code, price), 100)))
    version = publish_dishes([{"lunch": ["lamb"]}], choices=[(1, "lunch", "lamb", "lentils")])
    expect(march(1), FB=200)
    made = production_for(in_force(march(1))[0]).meals[0].dishes
    assert [(each.portions, each.is_choice) for each in made] == [(180, False), (20, True)]
    needs = purchasing_list(march(1), march(1))
    assert {code: each.grams for code, each in purchases(needs).items()} == {"lamb": 18000, "lentils": 2000}
    assert needs.menu_cost == needs.cost == 364 == version.total_cost * 200


@pytest.mark.parametrize(
    ("a", "b", "times", "pack", "grams", "packs"),
    [((300, "g"), (0.5, "kg"), 2, (500, "g"), 1100, 3), ((0.1, "kg"), (0.2, "kg"), 1, (0.1, "kg"), 300, 3)],
)
def test_needs_are_summed_before_they_are_rounded_to_packs(a, b, times, pack, grams, packs):
    tomato = add_ingredient("tomato", pack=pack)
    for code, quantity in (("a", a), ("b", b)):
        add_dish(code, recipe=add_recipe(code, (tomato, *quantity)))
    publish_dishes([{"lunch": ["a"]}] * times + [{"lunch": ["b"]}])
    [line] = purchases(purchasing_list(march(1), march(3), guests=1)).values()
    assert (line.grams, line.packs) == (grams, packs)


def test_thirds_of_a_batch_open_no_extra_pack():
    add_dish("stew", recipe=add_recipe("stew", (add_ingredient("beans"), 2000), portions=3))
    publish_dishes([{"lunch": ["stew"]}])
    assert purchases(purchasing_list(march(1), march(1), guests=3000))["beans"].packs == 2000


def test_the_total_is_the_menus_cost_but_for_rounding_and_dishes_without_a_recipe():
    potato = add_ingredient("potato", "1.20", yield_percent=80, supplier="Farm")
    oil = add_ingredient("oil", "8.00", (1, "l"), density_g_per_ml="0.92", supplier="Grocer")
    add_dish("chips", recipe=add_recipe("chips", (potato, 200), (oil, 46)))
    add_dish("ice", price="0.50")
    publish_dishes([{"lunch": ["chips", "ice"]}] * 2)
    expect(march(1), FB=10)
    potato.prices.create(date=march(1), pack_size=2, pack_unit="kg", price="3.00", supplier="Farm")
    needs = purchasing_list(march(1), march(3))
    assert [order.supplier for order in needs.orders] == ["Farm", "Grocer"]
    assert [(each.quantity, each.packs) for each in purchases(needs).values()] == [(Decimal("2.5"), 2), (0.5, 1)]
    figures = needs.menu_cost, needs.without_recipe_cost, needs.price_change, needs.rounding, needs.cost
    assert figures == (12, 5, Decimal("0.75"), Decimal("6.25"), 14)
    assert (needs.dates_without_covers, needs.dates_without_menu) == ([march(2)], [march(3)])


def test_an_unknown_price_makes_the_total_unknown_and_keeps_the_quantity():
    add_dish("stew")
    add_dish("soup", recipe=add_recipe("soup", (add_ingredient("leek", None), 100)))
    publish_dishes([{"lunch": ["soup"]}])
    needs = purchasing_list(march(1), march(1), guests=5)
    assert (purchases(needs)["leek"].grams, needs.cost, needs.menu_cost) == (500, None, None)


def test_what_cannot_be_weighed_is_unknown_and_named():
    add_dish("stew")
    add_dish("salad", grams=50, recipe=add_recipe("salad", (add_ingredient("oil"), 1, "l")))
    publish_dishes([{"lunch": ["salad"]}])
    [made] = production_for(in_force(march(1))[0], guests=5).meals[0].dishes
    assert made.recipe.lines[0].quantity is None
    assert [dish.code for dish in purchasing_list(march(1), march(1), guests=5).not_fully_weighed] == ["salad"]
