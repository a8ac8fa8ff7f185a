import pytest
from openpyxl import Workbook

from foods.allergens import implied
from foods.importing.exporting import export_sheet
from foods.importing.importer import ImportRefused, check_import
from foods.models import Change, Dish, Ingredient
from menuplanning.hotels.tenancy import hotel_scope
from tests.foods.importing.sheets import load, refusal

pytestmark = pytest.mark.usefixtures("in_hotel")


def statuses(name="Food", model=Ingredient):
    return implied(model.objects.get(name=name).allergens)


def read(headings, cells, **options):
    load("ingredients", f"name;{headings}\nFood;{cells}", **options)
    return statuses()


def having(status, found):
    return {code for code in found if found[code] == status}


@pytest.mark.parametrize(
    ("headings", "cells", "right"),
    [
        ("contains;free_from", "wheat;others", {"gluten": "contains", "milk": "free", "almonds": "free"}),
        ("contains;free_from", "gluten;others", {"wheat": None, "rye": None}),
        ("contains;free_from", "barley|hazelnuts;others", {"nuts": "contains", "rye": "free", "almonds": "free"}),
        ("contains;free_from", "wheat;gluten", {"gluten": "contains"}),
        ("contains;free_from", "?;others", {"milk": None}),
        ("contains;free_from", "#N/A;others", {"milk": None}),
        ("origin;free_from", "fish;others", {"fish": "contains"}),
        ("origin;free_from", "dairy;milk", {"milk": "contains"}),
        ("origin;free_from", "shellfish;others", {"crustaceans": None, "molluscs": None}),
        ("Shellfish;free_from", "yes;others", {"crustaceans": "contains", "molluscs": None}),
        ("May contain traces of;free_from", "peanuts;others", {"peanuts": "may_contain"}),
        ("Milk;free_from", "?;others", {"milk": None, "eggs": "free"}),
        ("Milk;Gluten-free;Nut free;free_from", "x;yes;no;others", {"gluten": "free", "nuts": None}),
        ("Halal;free_from", "yes;others", {"milk": "free"}),
    ],
)
def test_free_is_only_what_was_stated(headings, cells, right):
    found = read(headings, cells)
    assert {code: found.get(code) for code in right} == right
    assert load("ingredients", f"name;{headings}\nFood;{cells}").changed == 0
    assert load("ingredients", export_sheet("ingredients", "csv")).changed == 0


def test_others_stops_at_the_hotels_list(in_hotel):
    in_hotel.allergen_list = "us"
    found = read("contains;free_from", "milk;others")
    assert [found.get(code) for code in ("wheat", "gluten", "barley", "molluscs")] == ["free", None, None, None]
    assert read("contains;free_from", "spelt;others")["wheat"] == "contains"
    assert "wheat" not in read("contains;free_from", "gluten;others")


def test_a_corrected_contradiction_is_reported_and_one_among_ticks_refused():
    assert "cannot be free of Milk" in str(load("ingredients", "name;origin;free_from\nCream;dairy;milk").warnings)
    assert "cannot be free of Fish" in str(load("ingredients", "name;origin;free_from\nHake;fish;others").warnings)
    assert "free of gluten" in refusal("ingredients", "name;Gluten;Barley\nMuesli;no;yes")


@pytest.mark.parametrize(("heading", "cell"), [("Cross-contact", "peanuts"), ("PN", "x")])
def test_a_column_that_was_not_read_is_asked_about_before_anything_is_free(heading, cell):
    sheet = f"name;{heading};free_from\nFood;{cell};others"
    assert f"“{heading}” was not read" in refusal("ingredients", sheet)
    load("ingredients", sheet, mapping={heading: "has_peanuts" if cell == "x" else "contains"})
    assert statuses()["peanuts"] == "contains"


@pytest.mark.parametrize("heading", ["contains", "Peanuts"])
def test_an_error_cell_takes_no_warning_away(heading):
    read("contains", "peanuts")
    assert read(f"{heading};free_from", "#N/A;others")["peanuts"] == "contains"


def test_merged_cells_speak_for_each_column_under_them(tmp_path):
    book = Workbook()
    book.active.append(["", "", "", "Free from", ""])
    for row in (["Name", "Peanuts", "Nuts", "Milk", "Eggs"], ["Food", "yes", "", "x", "no"]):
        book.active.append(row)
    book.active.merge_cells("D1:E1")
    book.active.merge_cells("B3:C3")
    book.save(tmp_path / "a.xlsx")
    load("ingredients", (tmp_path / "a.xlsx").read_bytes())
    assert statuses() == {"peanuts": "contains", "nuts": "contains", "milk": "free"}


@pytest.mark.parametrize(
    ("cell", "codes"),
    [
        ("Crustacean shellfish, Milk (including lactose)", "crustaceans milk"),
        ("Gluten (barley, rye), tree nuts (hazelnuts)", "gluten barley rye nuts hazelnuts"),
        ("Gerste, Schwefeldioxid und Sulfite", "gluten barley sulphites"),
        ("noix de cajou, graines de sésame", "nuts cashews sesame"),
        ("orzeszki ziemne (arachidowe), żyto", "peanuts gluten rye"),
        ("segale, granos de sésamo, hazelnoten, αράπικα φιστίκια", "gluten rye sesame nuts hazelnuts peanuts"),
    ],
)
def test_the_laws_names(cell, codes):
    assert having("contains", read("Allergens", f'"{cell}"')) == set(codes.split())


def test_numbers_and_letters_are_asked_about():
    assert "numbers stand for" in refusal("ingredients", "name;Allergens\nFood;1,3, 7")
    assert read("Allergens", "1,3, 7", answers={"allergen_numbers": "eu"}).keys() == {"gluten", "eggs", "milk"}
    assert "“B” stand for" in refusal("ingredients", "name;Allergens\nFood;B, N")
    assert read("Allergens", "B, N", terms={"allergens:B": "peanuts", "allergens:N": "-"}) == {"peanuts": "contains"}


@pytest.mark.parametrize(
    "sheet",
    [
        "Dish,Cereals w/ Gluten,Dairy,Crustacean Shellfish\nCurry,,X,X\nMelon,,,\nRoll,X,,",
        'Dish,Contains,May\nCurry,"milk,crustaceans",\nMelon,None,\nRoll,gluten,sesame\nRice,,',
    ],
)
def test_what_is_not_marked_is_free_only_if_somebody_says_so(sheet):
    preview = load("dishes", sheet)
    assert preview.added == sheet.count("\n") and [q.setting for q in preview.questions] == ["unmarked_allergens"]
    assert statuses("Curry", Dish) == {"milk": "contains", "crustaceans": "contains"}
    assert statuses("Melon", Dish) == {}
    load("dishes", sheet, answers={"unmarked_allergens": "free"})
    assert statuses("Melon", Dish)["milk"] == "free"


def test_a_stale_export_takes_no_warning_away_and_a_fresh_one_may():
    read("contains;free_from", "milk;others")
    old = export_sheet("ingredients", "csv")
    read("contains", "milk|nuts")
    assert "has changed since this row was exported" in refusal("ingredients", old)
    assert statuses()["nuts"] == "contains"
    preview = load("ingredients", export_sheet("ingredients", "csv").replace(b"milk|nuts", b"milk"))
    assert preview.removals == ["Food: Tree nuts, from “contains” to “unknown”"]
    assert Change.objects.get(to_review=True).differences == [["allergens", "nuts", "contains", None]]


def test_another_hotel_takes_a_newer_export_that_adds_a_warning(other_hotel):
    for contains in ("milk", "milk|almonds"):
        read("contains;free_from", f"{contains};others")
        sheet, here = export_sheet("ingredients", "xlsx"), statuses()
        with hotel_scope(other_hotel):
            load("ingredients", sheet)
            assert statuses() == here


def test_an_import_writes_only_what_it_changed_and_notices_a_clash():
    load("ingredients", "name;free_from\nA;others\nB;others")
    sheet = b"name;note;contains;free_from\nA;new;milk;others\nB;new;;others"
    checked = check_import("ingredients", sheet)
    Ingredient.objects.filter(name="B").update(allergens={"peanuts": "contains"})
    checked.save()
    assert (statuses("B"), Ingredient.objects.get(name="B").note) == ({"peanuts": "contains"}, "new")

    checked = check_import("ingredients", b"name;note;contains\nA;newer;milk|eggs")
    Ingredient.objects.filter(name="A").update(allergens={"peanuts": "contains"})
    with pytest.raises(ImportRefused, match="Someone changed"):
        checked.save()
    assert statuses("A") == {"peanuts": "contains"}


def test_a_name_that_differs_in_an_accent_is_another_food():
    load("ingredients", "name;contains\nPâté;nuts\nCà;")
    assert "taken as new" in str(load("ingredients", "name;contains\nPâte;wheat").warnings)
    assert load("ingredients", "name;contains\nPÂTE;wheat\nPâté;nuts").added == 0
    assert statuses("Pâté") == {"nuts": "contains"}
    assert "Did you mean “Cà”" in refusal("recipes", "name;portions;ingredient;quantity\nKho;4;Cá;600 g")


def test_a_new_code_beside_a_name_that_came_without_one_is_asked_about():
    load("dishes", "name\nMoussaka")
    assert "You have “Moussaka” already" in refusal("dishes", "code,name,price\nD1,Moussaka,2")
    assert load("dishes", "code,name,price\nD1,Moussaka,2", answers={"known_names": "same"}).changed == 1
    assert load("dishes", "code,name,price\nD1,Moussaka,2", answers={"known_names": "new"}).added == 1


def test_a_renamed_dish_loses_its_translation_and_its_old_name():
    load("dishes", "name,name_el,name_de\nLentil soup,Φακές,Linsensuppe")
    preview = load("dishes", "code,name,name_de,contains\nlentil-soup,Prawn bisque,Garnelensuppe,crustaceans")
    assert "“Φακές” is out of date" in str(preview.warnings) and Change.objects.get(to_review=True)
    load("dishes", "name,contains\nLentil soup,celery")
    bisque = Dish.objects.get(code="lentil-soup")
    assert (bisque.names, bisque.allergens) == ({"de": "Garnelensuppe"}, {"crustaceans": "contains"})
    assert Dish.objects.count() == 2


@pytest.mark.parametrize(
    ("headings", "cells", "right"),
    [
        ("free_from", "lactose", {"milk": None}),
        ("free_from", "Laktose|others", {"milk": None, "eggs": "free"}),
        ("free_from", "milk (including lactose)", {"milk": "free"}),
        ("contains", "lactose", {"milk": "contains"}),
        ("Lactose;Gluten", "no;no", {"milk": None, "gluten": "free"}),
        ("Lactose;Gluten", "yes;no", {"milk": "contains"}),
        ("Milk;Lactose free", "yes;yes", {"milk": "contains"}),
        ("Laktosefrei;Glutenfrei", "ja;ja", {"milk": None, "gluten": "free"}),
        ("free_from;Notes", "others;May contain peanuts", {"peanuts": None, "milk": "free"}),
        ("free_from;note", "others;Nussspuren möglich", {"nuts": None, "almonds": None, "peanuts": "free"}),
        ("free_from;note", "others;Μπορεί να περιέχει σουσάμι", {"sesame": None}),
        ("contains;free_from;note", "almonds;others;traces of other nuts", {"walnuts": None}),
        ("free_from;note", "others;Goes with fish", {"fish": "free"}),
    ],
)
def test_lactose_and_remarks_make_nothing_free(headings, cells, right):
    found = read(headings, cells)
    assert {code: found.get(code) for code in right} == right


@pytest.mark.parametrize("sheet", ["All may contain traces of nuts\n{}", "{}\n* kann Haselnüsse enthalten;;"])
def test_others_does_not_cover_what_a_title_or_footnote_warns_of(sheet):
    preview = load("ingredients", sheet.format("name;contains;free_from\nFood;milk;others\nRice;;others"))
    assert (statuses().get("nuts"), statuses()["eggs"]) == (None, "free")
    assert any("not taken as free" in str(warning) for warning in preview.warnings)


@pytest.mark.parametrize(
    "sheet",
    [
        "name;contains;free_from;Info\nFood;milk;others;Erdnussspuren möglich",
        "name;contains;free_from;Kreuzkontamination\nFood;milk;others;5, 8",
        "name;contains;Eser miktarda;free_from\nFood;milk;yer fıstığı;others",
    ],
)
def test_a_column_is_asked_about_for_its_compounds_or_its_neighbours(sheet):
    assert "was not read" in check_import("ingredients", sheet.encode()).preview.questions[0].text


def test_a_list_that_goes_on_in_the_next_row_is_not_dropped():
    assert "Row 3" in refusal("ingredients", "name;contains;free_from\nFood;milk;others\n;peanuts;\nRice;;others")


def test_ticks_under_a_title_of_freedom_are_asked_about():
    sheet = "Suitable for guests who avoid\nname;Peanuts;Milk\nFood;yes;no"
    [question] = check_import("ingredients", sheet.encode()).preview.questions
    load("ingredients", sheet, terms=dict([question.choices[1][0].split("=")]))
    assert statuses() == {"peanuts": "free"}
