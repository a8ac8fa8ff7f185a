from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from foods.models import Change, Dish, Ingredient, Recipe
from foods.upkeep.history import last_change
from menuplanning.hotels.tenancy import hotel_scope
from tests.support.api import Api, faults_in
from tests.support.kitchen import add_dish, add_ingredient, add_recipe, add_tiny_catalogue


@pytest.fixture
def api(in_hotel, chef):
    return Api(chef, in_hotel)


def test_a_dish_is_built_from_an_ingredient_a_price_and_a_recipe(api, chef):
    lentils = {"name": "Brown lentils", "nutrients": {"energy": 350, "sodium": None}, "allergens": {"gluten": "free"}}
    ingredient = api.post("ingredients/", lentils, 201)
    assert (ingredient["code"], ingredient["cost_per_kg"], ingredient["origin"]) == ("brown-lentils", None, None)
    lines = [{"ingredient": "brown-lentils", "quantity": "0.8", "unit": "kg"}]
    api.post("recipes/", {"code": "soup", "name": "Soup", "portions": 10, "lines": lines}, 201)
    dish = api.post("dishes/", {"name": "Soup", "course": "main", "meals": ["lunch"], "recipe": "soup"}, 201)
    assert dish["figures"]["price"] is None and "Brown lentils has no price." in dish["figures"]["gaps"]

    api.post("prices/", {"ingredient": "brown-lentils", "pack_size": 500, "pack_unit": "g", "price": "1.50"}, 201)

    figures = api.get(f"dishes/{dish['id']}/")["figures"]
    assert (figures["price"], figures["nutrients"]["energy"], figures["nutrients"]["sodium"]) == ("0.2400", 280, None)
    assert (figures["allergens"]["gluten"], figures["allergens"]["milk"]) == ("free", "unknown")
    assert Ingredient.objects.get().nutrients == {"energy": 350}
    assert last_change(Dish.objects.get()).by == chef


@pytest.mark.parametrize("name", ["dishes", "recipes", "ingredients", "prices", "meals", "courses", "groups"])
def test_what_is_read_can_be_sent_back_and_changes_nothing(api, name):
    add_tiny_catalogue()
    row = api.results(f"{name}/")[-1]
    assert api.patch(f"{name}/{row['id']}/", row) == row
    assert not Change.objects.filter(action="changed").exists()


def test_a_change_leaves_the_rest_and_goes_into_the_history(api, chef):
    dish = add_dish("stew", groups={"vegetables": 1})
    changed = api.patch(f"dishes/{dish.pk}/", {"price": "1.25", "meals": ["dinner"]})
    assert changed["group_portions"] == [{"group": "vegetables", "portions": "1.00"}]
    change = last_change(dish)
    assert (change.by, {name for name, *_ in change.differences}) == (chef, {"price", "meals"})


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"code": "other"}, "code"),
        ({"equivalents": ["stew"]}, "equivalents"),
        ({"meals": []}, "meals"),
        ({"price_low": "2"}, "price_low"),
        ({"nutrients": {"protein": 900}}, "nutrients"),
        ({"allergens": {"glutten": "free"}}, "allergens"),
        ({"allergens": {"glutten": "unknown"}}, "allergens"),
        ({"nutrients": {"protien": None}}, "nutrients"),
        ({"group_portions": [{"group": "fish"}, {"group": "fish"}]}, "group_portions.1"),
        ({"group_portions": [{"portions": 1}]}, "group_portions.0.group"),
    ],
)
def test_a_fault_names_its_place_and_saves_nothing(api, change, field):
    address = f"dishes/{add_dish('stew', groups={'vegetables': 1}).pk}/"
    before = api.get(address)
    assert list(faults_in(api.patch(address, change | {"name": "Renamed"}, 400))) == [field]
    assert api.get(address) == before


def test_a_recipe_loop_is_refused_by_name(api):
    stock = add_recipe("stock", (add_ingredient("leek"), 100))
    add_recipe("soup", (add_recipe("sauce", (stock, 50)), 50))
    answer = api.patch(f"recipes/{stock.pk}/", {"lines": [{"sub_recipe": "soup", "quantity": 1}]}, 400)
    assert faults_in(answer) == {"lines.0.sub_recipe": "A recipe cannot use itself: Stock → Soup → Sauce → Stock."}
    assert stock.lines.get().ingredient.code == "leek"


def test_codes_are_the_hotels_own(api, other_hotel):
    with hotel_scope(other_hotel):
        add_ingredient("cod")
    recipe = {"name": "Cod", "portions": 1, "lines": [{"ingredient": "cod", "quantity": 100}]}
    assert list(faults_in(api.post("recipes/", recipe, 400))) == ["lines.0.ingredient"]
    assert not Recipe.objects.exists()
    api.post("ingredients/", {"code": "cod", "name": "Cod"}, 201)
    again = api.post("ingredients/", {"code": "cod", "name": "Cod"}, 400)
    assert faults_in(again) == {"code": "This code is already in use."}


def test_what_is_in_use_is_archived_and_not_deleted(api):
    leek, spare = add_ingredient("leek"), add_ingredient("spare")
    add_recipe("soup", (leek, 100))
    error = api.delete(f"ingredients/{leek.pk}/", 409)["error"]
    assert error["code"] == "in_use" and "Recipe: Soup" in error["message"]
    api.patch(f"ingredients/{leek.pk}/", {"archived": True})
    api.delete(f"ingredients/{spare.pk}/")
    assert list(Ingredient.objects.values_list("code", "archived")) == [("leek", True)]


def test_lists_are_filtered(api):
    add_tiny_catalogue()
    add_dish("fasolada", meals=["breakfast"], names={"el": "Φασολάδα"}, archived=True)
    for query, codes in {
        "dishes/?search=ΦΑΣΟΛΑΔΑ": ["fasolada"],
        "dishes/?meal=breakfast&archived=true": ["fasolada"],
        "dishes/?meal=breakfast&archived=false": [],
        "dishes/?group=vegetables&course=vegetable": ["salad"],
        "recipes/?ingredient=tomato": ["salad"],
        "ingredients/?code=tahini": ["tahini"],
        "courses/?code=main": ["main"],
    }.items():
        assert [row["code"] for row in api.results(query)] == codes, query


def test_a_dish_can_be_sorted_by_new_terms_which_are_then_in_use(api, chef):
    made = {kind: api.post(f"{kind}/", {"name": "Late"}, 201) for kind in ("meals", "courses", "groups", "families")}
    terms = {"course": "late", "meals": ["late"], "families": ["late"], "group_portions": [{"group": "late"}]}
    api.post("dishes/", {"name": "Toast", **terms}, 201)
    api.patch(f"families/{made['families']['id']}/", {"min_gap": 3})
    family = Dish.objects.get().families.get()
    assert (family.min_gap, last_change(family).by) == (3, chef)
    for kind in ("meals", "courses", "groups"):
        assert "Dish: Toast" in api.delete(f"{kind}/{made[kind]['id']}/", 409)["error"]["message"]


@pytest.mark.django_db(transaction=True)
def test_parallel_writes_all_last(api, chef, hotel):
    leek = add_ingredient("leek")
    soup = add_recipe("soup", (leek, 100))
    writes = [
        ("PATCH", f"recipes/{soup.pk}/", {"lines": [{"ingredient": "leek", "quantity": 50}]}, 200),
        ("PATCH", f"ingredients/{leek.pk}/", {"note": "Wash well"}, 200),
        ("PATCH", f"ingredients/{leek.pk}/", {"piece_grams": 90}, 200),
        ("POST", "ingredients/", {"name": "Fig"}, 201),
    ] * 4

    def send(caller, write):
        try:
            caller.call(*write)
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(send, [Api(chef, hotel) for _ in writes], writes))
    leek.refresh_from_db()
    assert (leek.note, leek.piece_grams, soup.lines.get().quantity) == ("Wash well", 90, 50)
    assert Ingredient.objects.filter(name="Fig").count() == 4
