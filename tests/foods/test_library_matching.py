import csv
import io

import pytest
from django.core.management import call_command
from playwright.sync_api import expect

from foods.importing.tables.writing import write_xlsx
from foods.library.built_in import built_in_foods
from foods.library.matching import built_in_matcher, library_matcher
from foods.management.commands.derive_library import HEADINGS
from foods.models import Change, Ingredient, LibraryFood, Nutrient
from foods.plausibility import amount_faults, carbohydrate_doubt, contradictions
from menuplanning.hotels.tenancy import hotel_scope
from tests.support.browser import assert_accessible, log_in
from tests.support.cast import client_of
from tests.support.forms import submit

PAGE = "/h/aegean/library/match/"
CHEDDAR = "cofid-12-346"


def add(name, **fields):
    return Ingredient.objects.create(code=name, name=name, **fields)


def accept(user, ingredient, key, **more):
    page = client_of(user).post(PAGE, {f"food-{ingredient.pk}": key, **more}, follow=True).text
    ingredient.refresh_from_db()
    return page


def test_every_built_in_food_can_become_an_ingredient(db):
    known, foods = Nutrient.objects.in_bulk(field_name="code"), built_in_foods()
    assert len(foods) >= 2000 and not LibraryFood.objects.exists()
    assert (foods[CHEDDAR].nutrients["energy"], foods[CHEDDAR].nutrients["calcium"]) == (416, 739)
    for food in foods.values():
        amounts = {code: amount for code, amount in food.nutrients.items() if code in known}
        assert amounts.keys() >= {"energy", "protein", "carbohydrate", "fat"}, food
        assert not (amount_faults(amounts, {}, known) or contradictions(amounts)), food
        assert not carbohydrate_doubt(amounts, food.source), food


def test_a_new_installation_makes_an_ingredient_of_a_built_in_food(in_hotel, chef):
    client = client_of(chef)
    assert f"library={CHEDDAR}" in client.get("/h/aegean/library/?q=cheddar").text
    assert "Aubergine, raw" in client.get("/h/aegean/library/?q=μελιτζάνες").text
    submit(client, f"/admin/foods/ingredient/add/?library={CHEDDAR}")
    assert Ingredient.objects.get().nutrients["energy"] == 416


@pytest.mark.parametrize(
    ("name", "food"),
    [("ΚΑΡΟΤΑ 10KG", "Carrots"), ("Walnussöl 0,5l", "Walnut oil|Oil, walnut"), ("Cauliflour x8", "Cauliflower, raw")],
)
def test_names_are_matched_as_suppliers_write_them(name, food):
    assert built_in_matcher().guesses(name)[0].food.name.startswith(tuple(food.split("|")))


@pytest.mark.parametrize("name", ["", "12 x 500 g", "Bin liners", "x" * 200])
def test_what_names_no_food_gets_no_close_guess(name):
    assert not any(guess.is_close for guess in built_in_matcher().guesses(name))


def test_imported_tables_are_matched_too(db):
    food = LibraryFood.objects.create(source="Ciqual", code="1", name="Topinambour, cru", nutrients={"energy": 60})
    assert library_matcher().guesses("Topinambours 5 kg")[0].food == food


def test_accepting_fills_gaps_and_replaces_only_when_asked(in_hotel, chef):
    cheese = add("Cheddar", nutrients={"energy": 400}, nutrient_ranges={"energy": [390, 410]}, source="Label")
    accept(chef, cheese, CHEDDAR)
    assert (cheese.nutrients["energy"], cheese.nutrients["fat"], cheese.source) == (400, 34.9, "Label")
    assert (cheese.allergens, cheese.origin) == ({}, "") and "12-346" in cheese.note
    assert "Nothing changed" in accept(chef, cheese, CHEDDAR)
    assert Change.objects.filter(by=chef).count() == 1
    accept(chef, cheese, CHEDDAR, replace="on")
    assert (cheese.nutrients["energy"], cheese.nutrient_ranges, cheese.source_code) == (416, {}, "12-346")


def test_a_food_that_does_not_fit_or_has_gone_changes_nothing(in_hotel, chef):
    tea = add("Tea", nutrients={"energy": 1})
    assert "do not fit" in accept(chef, tea, CHEDDAR)
    assert "has left the library" in accept(chef, tea, "987")
    assert tea.nutrients == {"energy": 1}


def test_another_hotels_ingredient_is_out_of_reach(hotel, chef, other_hotel):
    with hotel_scope(other_hotel):
        theirs = add("Cheddar")
        accept(chef, theirs, CHEDDAR)
    assert theirs.nutrients == {}


def test_a_chef_accepts_the_guesses_and_finds_what_they_missed(page, in_hotel, chef):
    onions, house = add("Zwiebeln 10kg"), add("House special")
    log_in(page, chef)
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto("/h/aegean/library/")
    page.get_by_role("link", name="Match your ingredients").click()
    row = page.get_by_role("group", name="House special")
    row.get_by_label("Try other words").fill("feta")
    row.get_by_label("Try other words").press("Enter")
    row.get_by_label("Cheese, Feta").first.check()
    assert_accessible(page)
    page.get_by_role("button", name="Accept").click()
    expect(page.get_by_text("2 ingredients got nutrients.")).to_be_visible()
    assert [Ingredient.objects.get(pk=each.pk).nutrients["fat"] > 15 for each in (onions, house)] == [False, True]


def test_the_benchmark_finds_the_right_food_for_most_names():
    report = io.StringIO()
    call_command("benchmark_library_matching", stdout=report)
    shares = next(line for line in report.getvalue().splitlines() if line.startswith("held_out  ")).split()
    assert int(shares[3].rstrip("%")) >= 85


def test_deriving_converts_both_tables_carbohydrate(tmp_path):
    british = dict.fromkeys([*(pair[0] for pair in HEADINGS.values() if "(mg)" not in pair[0]), "NSP (g)"], "N")
    british |= {"Food Code": "1", "Food Name": "Meal", "Group": "AA", "Protein (g)": 1, "Fat (g)": "Tr"}
    british |= {"Carbohydrate (g)": 76, "Starch (g)": 55, "Sucrose (g)": 21, "Maltose (g)": 0, "Lactose (g)": 0}
    american = dict.fromkeys((pair[1] for pair in HEADINGS.values()), 0) | {"Food code": 2, "Energy (kcal)": 40}
    american |= {"Main food description": "Pear, raw", "WWEIA Category number": 6020}
    american |= {"Carbohydrate (g)": 12, "Fiber, total dietary (g)": 3}
    paths = [tmp_path / name for name in ("a.csv", "b.xlsx", "c.xlsx", "out.csv")]
    with paths[0].open("w", newline="") as file:
        csv.writer(file).writerows([british, [""], [""], british.values()])
    paths[1].write_bytes(write_xlsx({"Inorganics": [["Code", "Name", "Sodium (mg)"], ["1", "Meal", 5]]}))
    paths[2].write_bytes(write_xlsx({"Values": [["Title"], list(american), list(american.values())]}))
    call_command("derive_library", *paths[:3], out=paths[3], stdout=io.StringIO())
    meal, pear, *_spices = csv.DictReader(paths[3].read_text().splitlines())
    assert [meal[key] for key in ("carbohydrate", "energy", "sodium", "fibre")] == ["70", "284", "5", ""]
    assert pear["carbohydrate"] == "9"
