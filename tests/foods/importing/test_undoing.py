import datetime

import pytest

from foods.importing.models import Upload
from foods.models import Change, Dish, Ingredient, Meal, Price, Recipe
from optimisation.menus.drafts import duplicate_menu
from optimisation.menus.models import Menu
from tests.foods.importing.kitchen_files import kitchen_files
from tests.foods.importing.sheets import load
from tests.foods.importing.test_batches import Drop, counts
from tests.support.busy_hotel import everything_of
from tests.support.cast import client_of
from tests.support.kitchen import add_recipe

pytestmark = pytest.mark.usefixtures("in_hotel")
RECIPE = "name,portions,ingredient,quantity,unit\n"


def imported(chef, files):
    drop = Drop(chef, files)
    drop.press("confirm", remove_warnings=drop.page.context["digest"])
    assert Upload.objects.get(pk=drop.upload.pk).status == "done"
    return drop


def undo(drop, **data):
    return drop.client.post(f"{drop.path}?undo", data, follow=True)


def data_of(hotel):
    """All but the records of what happened. Parts that are put back get new keys."""
    tables = everything_of(hotel)
    for label in ("importing.Upload", "foods.Change", "accounts.AuditEntry"):
        del tables[label]
    renumbered = ("RecipeLine", "GroupPortion", "_meals", "_families", "_equivalents")
    return {
        label: sorted(repr(row[1:] if label.endswith(renumbered) else row) for row in rows)
        for label, rows in tables.items()
    }


def test_a_batch_is_undone_whole_and_once(chef, hotel):
    before = data_of(hotel)
    drop = imported(chef, kitchen_files())
    assert "Ingredients: 16" in drop.client.get(f"{drop.path}?undo").text and counts() == [16, 16, 12, 11, 1]
    assert "The import is undone" in undo(drop).text
    assert data_of(hotel) == before
    load("dishes", "name,price\nTea,1")
    assert "The import is undone" in undo(drop).text and Dish.objects.count() == 1


def test_changed_rows_links_and_lines_are_put_back(chef, hotel):
    load("ingredients", "name,fat,note\nOil,100,Old\nLeek,0.3,")
    load("prices", "ingredient,pack size,price\nOil,1 kg,5")
    load("recipes", RECIPE + "Sud,4,Oil,0.125,kg\nSud,4,Leek,2,kg")
    load(
        "dishes",
        "name,course,meals,groups,price,months,equivalents\nA,soup,lunch,fish:2,1.5,6,B\nB,soup,,,1,,\nC,soup,,,1,,",
    )
    load("covers", "date,HB\n2031-01-01,4")
    before = data_of(hotel)
    files = {
        "i.csv": "ingredient,fat,note,yield_percent\nOil,99,,80",
        "p.csv": "ingredient,pack size,price\nOil,2 kg,7\nLeek,1 kg,2",
        "r.csv": RECIPE + "Sud,8,Leek,1,kg",
        "d.csv": "dish,course,meals,groups,price,months,equivalents,families\nA,main,dinner,eggs,,,C,stews",
        "c.csv": "date,HB\n2031-01-01,9\n2031-01-02,7",
    }
    drop = imported(chef, files)
    assert len(Upload.objects.filter(batch=drop.upload)) == 5 and data_of(hotel) != before
    undo(drop)
    assert data_of(hotel) == before
    assert Change.objects.filter(name="Sud").first().reason.startswith("Undoing the import")


@pytest.mark.parametrize(
    ("work", "said"),
    [
        (lambda: Ingredient.objects.filter(name="Reis").update(note="Rinse"), "Ingredient “Reis” has been changed"),
        (lambda: Recipe.objects.get(name="Bratapfel").lines.first().delete(), "Recipe “Bratapfel” has been changed"),
        (lambda: Dish.objects.get(name="Pilzsuppe").meals.set(Meal.objects.all()), "Dish “Pilzsuppe” has been changed"),
        (lambda: add_recipe("mine", (Ingredient.objects.get(name="Reis"), 1, "kg")), "needs Ingredient “Reis”"),
        (lambda: duplicate_menu(Menu.objects.get(), name="Autumn", by=None), "Menu “Autumn” needs Dish"),
        (
            lambda: Price.objects.create(
                ingredient=Ingredient.objects.get(name="Reis"),
                date=datetime.date(2031, 1, 1),
                pack_size=1,
                pack_unit="kg",
                price=2,
            ),
            "needs Ingredient “Reis”",
        ),
    ],
)
def test_later_work_is_named_and_nothing_is_undone(chef, hotel, work, said):
    drop = imported(chef, kitchen_files())
    work()
    before = data_of(hotel)
    assert said in undo(drop).text
    assert data_of(hotel) == before


def test_imports_are_undone_last_first_and_other_edits_of_a_changed_row_stay(chef):
    load("dishes", "name,course,price\nStew,main,1")
    first, second = (imported(chef, {"d.csv": f"dish,course,price\nStew,main,{price}"}) for price in (2, 3))
    Dish.objects.update(note="Mine")
    assert "Dish “Stew” has been changed since" in undo(first).text
    undo(second), undo(first)
    assert list(Dish.objects.values_list("price", "note")) == [(1, "Mine")]


def test_a_line_whose_ingredient_is_gone_is_not_put_back(chef):
    load("recipes", RECIPE + "Sud,4,Oil,1,kg\nSud,4,Leek,2,kg", answers={"create": "yes"})
    drop = imported(chef, {"r.csv": RECIPE + "Sud,4,Leek,2,kg"})
    Ingredient.objects.get(name="Oil").delete()
    assert "Recipe “Sud” needed something that has been deleted" in undo(drop).text


@pytest.mark.parametrize("sheet", ["ingredient,contains\nLeek,milk", RECIPE + "Sud,4,Leek,2,kg\nSud,4,Cream,1,kg"])
def test_an_undo_names_the_warnings_that_it_would_remove(chef, sheet):
    load("ingredients", "name,contains\nLeek,\nCream,milk")
    load("recipes", RECIPE + "Sud,4,Leek,2,kg")
    load("dishes", "name,course,recipe\nSoup,soup,Sud")
    drop = imported(chef, {"sheet.csv": sheet})
    page = undo(drop, remove_warnings="another")
    assert "Soup: Milk, from “contains” to “unknown”" in page.text and "Nothing was undone" in page.text
    assert "The import is undone" in undo(drop, remove_warnings=page.context["token"]).text
    assert Change.objects.filter(to_review=True).exists()


def test_only_the_hotels_chefs_undo(chef, staff, other_manager):
    drop = imported(chef, {"d.csv": "dish,course,price\nStew,main,1"})
    for user in (staff, other_manager):
        assert client_of(user).post(f"{drop.path}?undo", follow=True).status_code in (403, 404)
    assert Dish.objects.exists()
