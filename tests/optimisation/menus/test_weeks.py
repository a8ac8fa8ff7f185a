import datetime

import pytest

from optimisation.menus.models import Menu
from optimisation.menus.models.menu import week_of


@pytest.mark.parametrize(("days", "lengths"), [(1, [1]), (7, [7]), (8, [7, 1]), (14, [7, 7]), (17, [7, 7, 3])])
def test_weeks_run_from_the_first_day_and_hold_each_day_once(days, lengths):
    menu = Menu(days=days, start_date=datetime.date(2027, 3, 3))
    weeks = [menu.days_of_week(week) for week in range(1, menu.weeks + 1)]
    assert [len(week) for week in weeks] == lengths
    assert [day for week in weeks for day in week] == list(range(1, days + 1))
    assert all(week_of(day) == number for number, week in enumerate(weeks, 1) for day in week)
