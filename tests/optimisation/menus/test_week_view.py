import datetime
from decimal import Decimal

import pytest

from foods.models import Dish, FoodGroup
from optimisation.menus.advice.comparing import Comparison
from optimisation.menus.drafts import duplicate_menu, enter_menu
from optimisation.menus.edits.dishes import swap_dish
from optimisation.menus.holds import PlacedDish
from optimisation.menus.views.week_view import WeekView
from tests.support.kitchen import MONDAY, add_dish, add_tiny_menu, add_tiny_targets, nutrients

date = datetime.date.fromisoformat


def menu_of(days, chef, start=MONDAY, targets=None):
    return enter_menu(name="Own", targets=targets or add_tiny_targets(), start_date=start, days=days, by=chef)


def readings(rows, label):
    return [(reading.text, reading.miss) for row in rows if row.label == label for reading in row.readings]


@pytest.mark.parametrize(
    ("start", "end", "number", "day"),
    [
        ("2027-03-15", "2027-04-11", 14, "2027-03-28"),
        ("2027-10-18", "2027-11-14", 14, "2027-10-31"),
        ("2026-12-21", "2027-01-17", 15, "2027-01-04"),
        ("2028-02-14", "2028-03-12", 16, "2028-02-29"),
    ],
)
def test_four_weeks_run_through_clock_changes_new_year_and_leap_day(in_hotel, start, end, number, day):
    menu = add_tiny_menu(date(start), add_tiny_targets(weeks=4))
    dates = [column.date for week in (1, 2, 3, 4) for column in WeekView(menu, week).days]
    assert dates == sorted(set(dates))
    assert (len(dates), dates[-1], dates[number - 1]) == (28, date(end), date(day))


def test_a_week_runs_from_the_menus_first_day_for_cost_and_rules_alike(in_hotel, chef):
    add_dish("plain", price="10.00")
    add_dish("bream", price="17.00", groups={"fish": 1})
    targets = add_tiny_targets()
    targets.group_limits.create(group=FoodGroup.objects.get(code="fish"), per="week", minimum=1)
    days = [{"lunch": ("bream" if day == 7 else "plain",)} for day in range(1, 17)]
    view = WeekView(menu_of(days, chef, date("2027-03-03"), targets), 1)
    week = view.weeks[0]
    assert (week.first, week.last, week.totals.cost.cost) == (date("2027-03-03"), date("2027-03-09"), 77)
    assert readings(view.week_rows, "Fish") == [("1", ""), ("0", "low"), ("0", "")]


@pytest.mark.parametrize(("goal", "over"), [("0.30", None), ("0.29", Decimal("0.01"))])
def test_three_dishes_of_ten_cents_meet_a_goal_of_thirty_exactly(in_hotel, chef, goal, over):
    codes = tuple(add_dish(code, price="0.10").code for code in "abc")
    menu = menu_of([{"lunch": codes}], chef, targets=add_tiny_targets(daily_cost=goal))
    assert WeekView(menu, 1).days[0].totals.cost.over == over


def test_unknown_figures_are_never_shown_as_numbers_or_as_met(in_hotel, chef):
    add_dish("known", nutrients=nutrients(1000, carbon=0.5))
    add_dish("no-carbon", nutrients=nutrients(500, carbon=None))
    add_dish("no-price", price=None)
    view = WeekView(menu_of([{"lunch": (code,)} for code in ("known", "no-carbon", "no-price")], chef), 1)
    assert readings(view.nutrient_rows, "Energy") == [("1,000", ""), ("500", "low"), ("unknown", "")]
    assert [text for text, _ in readings(view.nutrient_rows, "Carbon")] == ["0.5", "unknown", "0.1"]
    assert view.whole.daily_carbon is None


def test_both_ends_of_a_repeat_that_comes_too_soon_are_marked(in_hotel, chef):
    menu = add_tiny_menu()
    swap_dish(menu, PlacedDish(2, "dinner", "main-4"), "main-1", revision=1, by=chef)
    dishes = [(cell.day, dish) for _, cells in WeekView(menu, 1).meals for cell in cells for dish in cell.dishes]
    assert [(day, dish.code, dish.new) for day, dish in dishes if dish.broken] == [
        (1, "main-1", False),
        (2, "main-1", True),
    ]


def test_a_comparison_marks_what_only_one_menu_serves(in_hotel, chef):
    first = add_tiny_menu()
    second = duplicate_menu(first, by=chef)
    swap_dish(second, PlacedDish(1, "lunch", "main-1"), "main-8", revision=1, by=chef)
    comparison = Comparison(first, second)
    assert len(comparison.differences) == 1
    assert round(comparison.costs[0][3], 6) == Decimal("0.20")
    assert comparison.days(1)[0].meals[0][1] == [
        [("Main-1", True), ("Salad", False)],
        [("Main-8", True), ("Salad", False)],
    ]


def test_menus_of_different_lengths_compare(in_hotel, chef):
    first = add_tiny_menu()
    second = menu_of([{"lunch": (Dish.objects.first().code,)}] * 9, chef, targets=first.targets)
    assert [[totals is None for _, totals in day.sides] for day in Comparison(first, second).days(2)] == [
        [True, False]
    ] * 2
