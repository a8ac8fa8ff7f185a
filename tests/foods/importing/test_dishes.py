from decimal import Decimal

import pytest

from foods.importing.tables.writing import write_xlsx
from foods.models import Change, Dish, Family
from menuplanning.hotels.tenancy import hotel_scope
from tests.foods.importing.sheets import load, refusal

pytestmark = pytest.mark.usefixtures("in_hotel")
THREE = "code,name,course,price\nA,Soup,soup,1.10\nB,Stew,main,2\nC,Pear,fruit,0.4\n"


def prices():
    return dict(Dish.objects.values_list("name", "price"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_name_and_a_price_are_enough(encoding):
    load("dishes", "name,price\nCrème brûlée,1.25".encode(encoding))
    assert prices() == {"Crème brûlée": Decimal("1.25")}
    assert Dish.objects.get().course.code == "unsorted"


@pytest.mark.parametrize("encoding", ["utf-8", "cp1253"])
def test_greek_is_the_same_in_the_preview_and_the_catalogue(encoding):
    preview = load("dishes", "name;price\nΦακές;2,40".encode(encoding))
    assert preview.added_rows[0].name == "Φακές"
    assert prices() == {"Φακές": Decimal("2.40")}


def test_garbled_names_are_never_saved():
    assert "garbled" in refusal("dishes", "name,price\nCrÃ¨me,1")


def test_the_decimal_mark_is_taken_from_the_file_or_asked_for():
    load("dishes", "name;price\nA;1.234,50\nB;0,75")
    assert prices() == {"A": Decimal("1234.50"), "B": Decimal("0.75")}
    for sheet in ("name;price\nC;1,250", 'name,price\nC,"1,250"'):
        assert "Row 2, column “price”: “1,250” could be 1.25 or 1250" in refusal("dishes", sheet, skip_refused=True)
    load("dishes", "name;price\nC;1,250", decimal_mark=",")
    assert prices()["C"] == Decimal("1.25")


def test_a_fault_names_its_true_line():
    assert refusal("dishes", "\ncode;name;price\nA;a;1\nB;b;2\n;;\nC;c;x").startswith("Row 6, column “price”")


def test_a_repeated_code_is_refused_naming_both_lines():
    assert "“A7” is in rows 2, 5" in refusal("dishes", "code,name,price\nA7,a,1.10\nB,b,1\nC,c,1\nA7,d,1.30")
    assert not Dish.objects.exists()


def test_importing_twice_changes_nothing_and_a_fault_saves_nothing():
    load("dishes", THREE)
    history = Change.objects.count()
    assert load("dishes", THREE).unchanged == 3
    assert Change.objects.count() == history == 3
    more = "code,name,price\n" + "\n".join(f"N{n},Dish {n},{'abc' if n == 57 else 1}" for n in range(2, 102))
    assert refusal("dishes", more) == "Row 57, column “price”: “abc” is not a number."
    assert Dish.objects.count() == 3
    assert load("dishes", more, skip_refused=True).summary() == "99 added, 0 changed, 0 unchanged, 1 refused"
    assert Dish.objects.count() == 102


def test_all_faults_are_listed_at_once():
    sheet = "name,course,meals,price,min_gap,contains,months\nA,suop,lunch,-1,2.5,sesam|glutn,13\nB,main,tea,$2,0,,"
    places = [line.partition(":")[0] for line in refusal("dishes", sheet).splitlines()]
    assert sorted(places) == sorted(
        [f"Row 2, column “{column}”" for column in ("course", "price", "min_gap", "contains", "months")]
        + [f"Row 3, column “{column}”" for column in ("meals", "price", "min_gap")]
    )


def test_a_hotels_own_sheet_in_its_own_language():
    load(
        "dishes",
        "Speisekarte Sommer\n\nGericht;Gang;Mahlzeit;Gruppen;Preis (€);"
        "Portion (g);Brennwert kJ/100 g;Salz;Saison;Allergene\n"
        "Linsensuppe;Suppe;Mittagessen, Abendessen;legumes:1,5;1,20 €;300;418,4;1,5;Nov-Feb;Sellerie",
    )
    dish = Dish.objects.get()
    assert (dish.code, dish.course.code, dish.price, dish.months) == (
        "linsensuppe",
        "soup",
        Decimal("1.2"),
        [1, 2, 11, 12],
    )
    assert {meal.code for meal in dish.meals.all()} == {"lunch", "dinner"}
    assert dish.group_portions.get().portions == Decimal("1.5")
    assert (dish.nutrients, dish.allergens) == ({"energy": 300, "sodium": 600}, {"celery": "contains"})


def test_a_sheet_changes_only_the_columns_that_it_has():
    load("dishes", "code,name,course,meals,families,price,protein_g\nA,Soup,soup,lunch|dinner,lentil,1,9")
    preview = load("dishes", "name,meals,price\nsoup,dinner,1.5")
    changes = preview.changed_rows[0].values[1:]
    assert changes == [
        ("Meals", "lunch|dinner", "dinner"),
        ("Cost of a serving", "1", "1.5"),
    ]
    dish = Dish.objects.get()
    assert (dish.code, dish.price, dish.nutrients) == ("A", Decimal("1.5"), {"protein": 9})
    assert [meal.code for meal in dish.meals.all()] == ["dinner"]
    assert list(dish.families.all()) == [Family.objects.get(code="lentil", min_gap=1, max_per_day=1)]


def test_a_skipped_row_leaves_no_family_behind():
    load("dishes", "name,families,price\nA,kept,1\nB,lost,x", skip_refused=True)
    assert [family.code for family in Family.objects.all()] == ["kept"]


def test_rival_columns_are_asked_about_until_one_is_named():
    sheet = "name,price,cost\nA,9,2"
    assert "Both “price” and “cost”" in refusal("dishes", sheet)
    load("dishes", sheet, mapping={"Cost": "price"})
    assert prices() == {"A": 2}


def test_a_hotels_own_word_for_a_course_can_be_explained():
    sheet = "name,course\nA,Starter\nB,main"
    [question] = load("dishes", sheet, skip_refused=True).questions
    assert ("course:Starter=soup", "Soup") in question.choices
    load("dishes", sheet, terms={"course:starter": "soup"})
    assert Dish.objects.get(name="A").course.code == "soup"


def test_equally_good_sheets_are_asked_about():
    book = write_xlsx({"Summer": [["name", "price"], ["A", 1]], "Winter": [["name", "price"], ["B", 2]]})
    assert "Several sheets" in refusal("dishes", book)
    load("dishes", book, sheet="winter")
    assert prices() == {"B": 2}


def test_another_currency_in_the_heading_is_refused():
    assert "counts in EUR" in refusal("dishes", "name,Price (USD)\nA,1")


def test_hotels_share_codes_and_nothing_else(other_hotel):
    with hotel_scope(other_hotel):
        load("dishes", "code,name,price\nS1,Lentil soup,1.20")
        load("ingredients", "code,name\nonion,Onion")
    load("dishes", "code,name,price\nS1,Lentil soup,1.00")
    assert "no ingredient “onion”" in refusal("prices", "ingredient,price per kg\nonion,1")
    Dish.objects.all().delete()
    with hotel_scope(other_hotel):
        assert prices() == {"Lentil soup": Decimal("1.20")}
