import pytest

from foods.importing.exporting import export_sheet
from foods.models import Dish
from menuplanning.hotels.tenancy import hotel_scope
from tests.foods.importing.sheets import load, refusal

HEADINGS = "code;name;course;equivalents\n"


@pytest.fixture(autouse=True)
def dishes(in_hotel):
    load("dishes", HEADINGS + "A;Cod;main;Hake, grilled\nB;Hake, grilled;main;\nC;Sole;main;A|B\nD;Bean;main;")


def partners():
    return {dish.code: "".join(sorted(each.code for each in dish.equivalents.all())) for dish in Dish.objects.all()}


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        ("code;price\nA;2", {"A": "BC", "B": "AC", "C": "AB", "D": ""}),
        ("code;name;equivalents\nA;Cod;", {"A": "", "B": "C", "C": "B", "D": ""}),
        ("code;equivalents\nA;B|D", {"A": "BD", "B": "AC", "C": "B", "D": "A"}),
    ],
)
def test_a_link_holds_both_ways_and_changes_only_with_its_column(sheet, expected):
    load("dishes", sheet)
    assert partners() == expected


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_an_export_imports_again_unchanged(file_format, other_hotel):
    content, before = export_sheet("dishes", file_format), partners()
    assert load("dishes", content).unchanged == 4
    with hotel_scope(other_hotel):
        load("dishes", content)
        assert partners() == before


@pytest.mark.parametrize(("cell", "message"), [("A", "its own equivalent"), ("Eel", "no dish “Eel”")])
def test_an_equivalent_is_another_dish(cell, message):
    assert message in refusal("dishes", f"code;equivalents\nA;{cell}")


def test_a_skipped_dish_is_not_linked():
    preview = load("dishes", HEADINGS + "D;Bean;main;E\nE;Eel;nowhere;D", skip_refused=True)
    assert partners()["D"] == ""
    assert "“E” is refused" in str(preview.warnings[0])
