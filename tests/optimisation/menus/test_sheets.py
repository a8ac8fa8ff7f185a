import datetime

import pytest
from django.core.exceptions import ValidationError

from foods.importing.tables.writing import write_table
from foods.models import Dish
from optimisation.menus.importing.day_numbers import Days
from optimisation.menus.importing.export import menu_rows
from optimisation.menus.importing.released import CodesByName, dishes_in, entries_of, import_menu, read_menu, table_in
from optimisation.menus.models import Menu
from tests.support.kitchen import MONDAY, add_dish, add_tiny_menu

TWO_DAYS = [{"lunch": ("soup", "pie"), "dinner": ("fish",)}, {"lunch": ("pie",)}]


@pytest.fixture
def dishes(in_hotel):
    add_dish("soup", name="Soupe à l'oignon", names={"el": "Κρεμμυδόσουπα"})
    add_dish("pie", name="Pie, small")
    add_dish("fish", name="Fish")


def test_the_usual_layouts_read_alike(dishes, subtests):
    for text in [
        "day,meal,dish\n1,lunch,soup\n1,lunch,pie\n1,dinner,fish\n2,lunch,pie",
        "Our menu\n\nDay;Meal;Dish\nDay 1;LUNCH;soupe a l'oignon\n;;Pie, small\n;Dinner;Fish\nDay 2;Lunch;pie",
        "date,meal,dish\n2027-03-02,lunch,pie\n2027-03-01,lunch,Κρεμμυδόσουπα|pie\n2027-03-01,dinner,fish",
        'day,Lunch,Dinner\nMonday,"soup\nPie, small",Fish\nTue,pie,',
        'meal,Monday,Tuesday\nLunch,"soup, pie",pie\nDinner,fish,',
        ",Monday,Tuesday\nLunch,soup,pie\n,pie,\nDinner,fish,",
        "meal,Day 1,Day 2\nLunch,soup|pie,pie\nDinner,fish,",
        "date,lunch,dinner\n01/03/2027,soup|pie,fish\n02/03/2027,pie,",
        "date,lunch,dinner\n3/1/2027,soup|pie,fish\n3/2/2027,pie,",
        "meal,1,2\nLunch,soup|pie,pie\nDinner,fish,",
        "meal,2027-03-01,2027-03-02\nLunch,soup|pie,pie\nDinner,fish,",
    ]:
        with subtests.test(str(text)):
            assert read_menu(text.encode(), MONDAY) == (MONDAY, TWO_DAYS)


def test_the_catalogues_names_settle_an_encoding_that_is_in_doubt(dishes):
    for name, encoding in [("Soupe à l'oignon", "cp1252"), ("Κρεμμυδόσουπα", "cp1253")]:
        assert read_menu(f"day;meal;dish\n1;lunch;{name}".encode(encoding), MONDAY)[1] == [{"lunch": ("soup",)}]


def test_weekdays_start_the_menu_on_the_sheets_first_and_count_by_week(dishes):
    start, days = read_menu(b"week,day,meal,dish\n1,Wednesday,lunch,soup\n2,Thursday,lunch,pie", MONDAY)
    assert (start, len(days), days[8]) == (datetime.date(2027, 3, 3), 9, {"lunch": ("pie",)})


def test_weekdays_that_come_round_again_start_the_next_week(dishes):
    _, days = read_menu(b"day,lunch\nMonday,soup\nTuesday,pie\nMonday,fish\nTuesday,soup", MONDAY)
    assert [day.get("lunch") for day in days] == [("soup",), ("pie",), *[None] * 5, ("fish",), ("soup",)]


def test_a_bad_sheet_is_refused_with_its_place_and_cause(dishes, subtests):
    for text, cause in [
        ("day,meal,dish\n1,lunch,soup\n1,lunch,Fissh", "Row 3: The catalogue has no dish “Fissh”. Did you mean “Fish”"),
        ("day,meal,dish\n1,tea,soup", "Row 2: There is no meal “tea”"),
        ("day,meal,dish\n1,lunch,soup\n1,lunch,soup", "Row 3: .* stands twice"),
        ("day,meal,dish\n85,lunch,soup", "days 1 to 84"),
        ("day,meal,dish\n-1,lunch,soup", "Row 2"),
        ("day,meal,dish\n,lunch,soup", "Row 2: This needs a day"),
        ("date,meal,dish\n01/02/2027,lunch,soup", "Row 2: .* the day or the month"),
        ("day,Lunch,Diner\n1,soup,fish", "column “Diner”: There is no meal “Diner”. Did you mean “Dinner”"),
        ("name,price\nsoup,1", "needs the columns"),
        ("day,meal,dish\n1,lunch,", "names no dish"),
        ("%PDF-1.4", "cannot be read"),
    ]:
        with subtests.test(cause), pytest.raises(ValidationError, match=cause):
            read_menu(text.encode(), MONDAY)


def test_a_name_that_two_dishes_share_is_not_guessed(dishes):
    add_dish("fish-2", name="FISH")
    with pytest.raises(ValidationError, match="could be any of fish, fish-2"):
        read_menu(b"day,meal,dish\n1,lunch,Fish", MONDAY)


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_downloaded_menu_imports_unchanged(in_hotel, chef, kind):
    menu = add_tiny_menu()
    content = write_table(menu_rows(menu), kind)
    again = import_menu(content, name="Again", targets=menu.targets, start_date=datetime.date(2030, 1, 1), by=chef)
    assert (again.plan, again.start_date, again.total_cost) == (menu.plan, MONDAY, menu.total_cost)


def test_a_meal_that_the_targets_lack_is_kept_and_is_a_broken_rule(in_hotel, chef):
    targets = add_tiny_menu().targets
    import_menu(b"day,meal,dish\n1,breakfast,salad", name="Today", targets=targets, start_date=MONDAY, by=chef)
    assert "unknown_meal" in {fault["rule"] for fault in Menu.objects.get(name="Today").faults}


def test_the_released_steps_of_reading_still_fit_together(dishes):
    days, names = Days(MONDAY), CodesByName(Dish.objects.values_list("code", "name", "names"))
    cells = list(entries_of(table_in(b"meal,Mon,Tue\nLunch,soup|Fish,pie", "", None, days), None))
    days.settle(cells)
    assert [(days.number(cell), dishes_in(cell.dishes, names)) for cell in cells] == [
        (1, ["soup", "fish"]),
        (2, ["pie"]),
    ]
