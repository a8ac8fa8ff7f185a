"""Published costs never move. Orders follow what is known now. Portions and quantities agree."""

import gzip
import json
from decimal import Decimal

import pytest

from foods.figures import Catalogue
from foods.importing.importer import import_sheet
from foods.models import Course, Ingredient, Price
from foods.upkeep.merging import merge_ingredients
from optimisation.engine.choices import attach_choices
from optimisation.engine.problem import Menu as Plan
from optimisation.kitchen.production import production_for
from optimisation.kitchen.purchasing import purchasing_list
from optimisation.kitchen.sheets import production_rows
from optimisation.menus.models import FrozenProblem
from optimisation.menus.storing import create_menu
from optimisation.planning.business.accounts import Accounts
from optimisation.planning.business.breakdown import Breakdown
from optimisation.publishing.actions import publish
from optimisation.publishing.models import Board
from optimisation.publishing.phrasing import amount
from optimisation.publishing.schedule import in_force
from optimisation.publishing.versions.drift import drift_of
from optimisation.publishing.versions.snapshot import Snapshot
from optimisation.targets.freezing import freeze
from tests.optimisation.kitchen.test_quantities import purchases
from tests.optimisation.publishing.dining import expect, march, publish_dishes, served
from tests.support.cast import client_of
from tests.support.kitchen import add_dish, add_ingredient, add_recipe, add_tiny_menu, add_tiny_targets, nutrients

pytestmark = pytest.mark.usefixtures("in_hotel")


def dish_of(code, *lines, **fields):
    return add_dish(code, recipe=add_recipe(code, *lines, **fields))


def lunch_of(*codes, **options):
    add_dish("typed")
    return publish_dishes([{"lunch": list(codes)}], **options)


def offer(ingredient, day, price, pack=(1, "kg"), **fields):
    ingredient.prices.create(date=march(day), pack_size=pack[0], pack_unit=pack[1], price=price, **fields)


def to_buy(guests, first=1, last=1):
    return purchasing_list(march(first), march(last), guests=guests)


def to_cook(guests=None):
    return production_for(in_force(march(1))[0], guests=guests)


def test_each_choice_keeps_the_take_up_of_its_own_rule():
    dish_of("moussaka", (add_ingredient("lamb", origin="meat", allergens={"wheat": "contains"}), 100))
    dish_of("beans", (add_ingredient("beans"), 100))
    add_dish("sorbet", "dessert", recipe=add_recipe("sorbet", (add_ingredient("lemon"), 100)))
    targets = add_tiny_targets()
    for course, diet, percent in (("dessert", "gluten_free", 2), ("main", "vegetarian", 30)):
        targets.choice_rules.create(
            name=diet, course=Course.objects.get(code=course), diet=diet, take_up_percent=percent
        )
    frozen = FrozenProblem.store(freeze(targets, march(1), days=1))
    plan = attach_choices(frozen.problem, Plan(({"lunch": ("moussaka",)},)))
    publish(create_menu(name="A", targets=targets, frozen=frozen, start_date=march(1), plan=plan), by=None, reason="A")
    assert [(str(each.dish), each.portions) for each in to_cook(200).meals[0].dishes] == [
        ("Moussaka", 140),
        ("Beans", 60),
    ]


def test_portions_are_whole_and_the_quantities_are_theirs():
    dish_of("stew", (add_ingredient("beef", "10.00"), 200))
    dish_of("omelette", (add_ingredient("egg", "3.00", (12, "piece")), 2, "piece"))
    lunch_of("stew", choices=[(1, "lunch", "stew", "omelette")])
    stew, omelette = to_cook(25).meals[0].dishes
    assert (stew.portions, omelette.portions, omelette.recipe.lines[0].quantity) == (23, 3, 6)
    needs = to_buy(25)
    assert [(each.quantity, each.packs) for each in purchases(needs).values()] == [(Decimal("4.6"), 5), (6, 1)]
    assert (needs.menu_cost, needs.price_change, needs.cost) == (Decimal("46.25"), 0, 53)


@pytest.mark.parametrize("published", [False, True])
def test_the_business_view_counts_the_guests_that_the_kitchen_does(published):
    menu = add_tiny_menu()
    Board.objects.filter(code="HB").update(targets=menu.targets)
    expect(march(1), HB=20, FB=100)
    if published:
        publish(menu, by=None)
        assert [meal.covers for meal in to_cook().meals] == [100, 120]
        assert Accounts(menu).takings.food_cost.expected * 120 == pytest.approx(to_buy(None).menu_cost)
    assert Accounts(menu).daily_guests == 120


def test_a_draft_for_children_leaves_the_other_guests_to_the_main_draft():
    main, children = add_tiny_menu(), add_tiny_menu(targets=add_tiny_targets("Children"))
    Board.objects.filter(code="HB").update(targets=children.targets)
    expect(march(1), HB=5, FB=100)
    assert [Accounts(menu).daily_guests for menu in (main, children)] == [100, 5]


def test_a_known_rise_is_in_the_cycle_and_a_later_one_only_in_the_orders(chef):
    cod = add_ingredient("cod", "10.00", supplier="Quay")
    offer(cod, 11, "16.00", supplier="Quay")
    dish_of("cod", (cod, 200))
    version = lunch_of("cod", until=march(40))
    assert [(to_buy(50, day, day).menu_cost, to_buy(50, day, day).cost) for day in (10, 31)] == [(100, 100), (160, 160)]
    assert not drift_of(version, Catalogue(march(20))).dishes

    offer(cod, 30, "20.00", supplier="Quay")
    needs = to_buy(50, 31, 31)
    assert (needs.menu_cost, needs.price_change, needs.cost) == (160, 40, 200)
    assert drift_of(version, Catalogue(march(31))).share == Decimal("0.25")
    sheet = client_of(chef).get("/h/aegean/print/menu/", {"date": march(31), "format": "csv"}).text
    assert sheet.splitlines()[1].endswith(",3.2")


def test_the_business_view_takes_the_mean_price_of_the_menus_days():
    cod = add_ingredient("cod", "10.00")
    offer(cod, 2, "16.00")
    dish_of("cod", (cod, 200))
    accounts = Accounts(publish_dishes([{"lunch": ["cod"]}] * 2).draft)
    [part] = Breakdown(accounts).by_ingredient()
    assert accounts.takings.food_cost.expected == part.cost.expected == Decimal("2.6")


def test_a_price_that_changes_within_the_week_gives_one_line():
    onion = add_ingredient("onion", "10.00", (10, "kg"))
    dish_of("soup", (onion, 112.85))
    lunch_of("soup", until=march(2))
    offer(onion, 2, "14.00", (10, "kg"))
    [order] = to_buy(100, 1, 2).orders
    assert [(each.quantity, each.packs, each.cost) for each in order.purchases] == [(Decimal("22.57"), 3, 36)]


def test_orders_go_to_todays_supplier_however_it_is_spelt():
    oil, rice = add_ingredient("oil", "8.00", supplier="Grocer"), add_ingredient("rice", supplier="dry")
    dish_of("pilaf", (oil, 100), (rice, 100))
    lunch_of("pilaf")
    offer(oil, 1, "30.00", (5, "kg"), supplier="Dry")
    [order] = to_buy(60).orders
    assert (order.supplier, [(each.pack.size, each.packs) for each in order.purchases]) == ("Dry", [(5, 2), (1, 6)])


def test_a_minimum_order_is_respected():
    butter = add_ingredient("butter", None)
    offer(butter, 1, "8.00", supplier="North")
    offer(butter, 1, "6.00", supplier="South", minimum_order=200)
    dish_of("cake", (butter, 100))
    lunch_of("cake")
    assert (to_buy(20).cost, to_buy(2000).cost) == (16, 1200)
    Price.objects.filter(supplier="North").delete()
    line = purchases(to_buy(20))["butter"]
    assert (line.packs, line.is_minimum_order) == (200, True)


def test_ingredients_merged_after_publishing_are_bought_as_one(chef):
    for code in ("courgette", "zucchini"):
        dish_of(code, (add_ingredient(code, "9.00", (5, "kg")), 100))
    version = lunch_of("courgette", "zucchini")
    assert to_buy(10).cost == 18
    merge_ingredients(*(Ingredient.objects.get(code=code) for code in ("courgette", "zucchini")), by=chef)
    assert [(code, each.quantity, each.packs) for code, each in purchases(to_buy(10)).items()] == [("courgette", 2, 1)]
    assert not drift_of(version, Catalogue()).dishes


def test_pieces_need_no_weight_and_salt_no_amount():
    burger = dish_of("burger", (add_ingredient("bun", "12.00", (24, "piece")), 1, "piece"))
    burger.recipe.lines.create(ingredient=add_ingredient("salt"), quantity=None, unit="to_taste")
    assert lunch_of("burger").total_cost == Decimal("0.5")
    needs = to_buy(30)
    assert [(each.quantity, each.packs) for each in purchases(needs).values()] == [(30, 2)]
    assert needs.not_fully_weighed == []
    lines = to_cook(30).meals[0].dishes[0].recipe.lines
    assert [amount(line.quantity, line.unit) for line in lines] == ["30\u00a0pcs", "to taste"]


def test_a_price_per_kg_keeps_its_pack():
    dish_of("rice", (add_ingredient("rice", None), 800), (add_ingredient("saffron", None), 1), portions=10)
    import_sheet("prices", b"ingredient,pack,Price per kg\nsaffron,10 g,3800.00\nrice,20 kg,1.60\n")
    lunch_of("rice")
    assert (to_buy(60).cost, to_buy(60).menu_cost) == (70, Decimal("30.48"))


def test_frying_oil_is_bought_whole_and_eaten_in_part():
    potato = add_ingredient("potato", nutrients=nutrients(80))
    chips = dish_of("chips", (potato, 2000), portions=10, cooked_grams=1500)
    oil = add_ingredient("oil", "2.00", nutrients=nutrients(900))
    chips.recipe.lines.create(ingredient=oil, quantity=1000, eaten_percent=12)
    assert (lunch_of("chips").total_cost, served(march(1), "chips").energy) == (Decimal("0.4"), 268)
    assert purchases(to_buy(10))["oil"].grams == 1000


def test_a_stock_is_used_in_litres():
    water = add_ingredient("water", "0", (1, "l"), density_g_per_ml=1, nutrients=nutrients(0))
    paste = add_ingredient("paste", "20.00", nutrients=nutrients(200))
    dish_of("soup", (add_recipe("stock", (water, 4, "l"), (paste, 100), cooked_grams=4000), 2, "l"), portions=10)
    assert (lunch_of("soup").total_cost, served(march(1), "soup").energy) == (Decimal("0.1"), 10)
    assert (to_cook(10).preparations[0].recipe.batches, purchases(to_buy(10))["paste"].grams) == (0.5, 50)


def test_a_shared_sauce_is_unknown_if_one_dishs_need_is():
    sauce = add_recipe("sauce", (add_ingredient("cream"), 1, "l"), portions=10)
    dish_of("pasta", (sauce, 1, "portion"))
    dish_of("gratin", (sauce, 50))
    lunch_of("pasta", "gratin")
    [shared] = to_cook(10).preparations
    assert (shared.recipe.batches, shared.recipe.lines[0].quantity) == (None, None)


def test_a_pinch_is_not_shown_as_none(staff):
    dish_of("paella", (add_ingredient("saffron"), 0.2), portions=50)
    lunch_of("paella")
    for page in ("kitchen", "purchasing"):
        assert "0.004\u00a0g" in client_of(staff).get(f"/h/aegean/{page}/?guests=1").text
    assert Decimal("0.004") in list(production_rows(to_cook(1)))[1]


def test_a_snapshot_with_one_price_for_each_dish_still_opens():
    label = {"code": "soup", "name": "Soup"}
    pack = {"supplier": "", "size": "1", "unit": "kg", "price": "2", "grams": "1000"}
    stored = {
        "days": [[{"meal": label, "servings": [{"dish": "soup"}]}]],
        "dishes": {"soup": {"label": label, "price": "0.2", "trimmed_grams": {"leek": "100"}}},
        "recipes": {},
        "ingredients": {"leek": {"label": label, "yield_percent": "100", "pack": pack}},
    }
    snapshot = Snapshot.unpack(gzip.compress(json.dumps(stored).encode()))
    assert (snapshot.daily_costs(march(1)), snapshot.dishes["soup"].needs["leek"].grams) == ([Decimal("0.2")], 100)
