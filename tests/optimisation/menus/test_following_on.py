"""A draft whose targets follow on is judged against the days published before it, however it came by its dates."""

import datetime

import pytest
from django.core.exceptions import ValidationError

from optimisation.menus.drafts import enter_menu
from optimisation.menus.freshness import bring_up_to_date
from optimisation.publishing.actions import publish
from tests.support.kitchen import MONDAY, add_tiny_menu, add_tiny_targets

NEXT_MONDAY = MONDAY + datetime.timedelta(7)
REPEATS_SUNDAY = [{"lunch": ("main-5", "salad"), "dinner": ("main-2",)}]


@pytest.fixture
def targets(in_hotel, manager):
    targets = add_tiny_targets(sequence="follows")
    publish(add_tiny_menu(targets=targets), by=manager)
    return targets


def broken(menu):
    return [(fault["rule"], fault["dish"]) for fault in menu.faults]


def test_an_entered_draft(targets, chef):
    menu = enter_menu(name="Next", targets=targets, start_date=NEXT_MONDAY, days=REPEATS_SUNDAY, by=chef)
    assert (menu.valid, broken(menu)) == (False, [("gap", "main-5")])


def test_a_moved_draft(targets, chef):
    later = NEXT_MONDAY + datetime.timedelta(7)
    menu = enter_menu(name="Next", targets=targets, start_date=later, days=REPEATS_SUNDAY, by=chef)
    assert menu.valid
    bring_up_to_date(menu, revision=menu.revision, by=chef, start_date=NEXT_MONDAY)
    assert (menu.valid, broken(menu)) == (False, [("gap", "main-5")])


@pytest.mark.parametrize("sequence", ["follows", "alone"])
@pytest.mark.parametrize("date", [datetime.date.min, datetime.date.max])
def test_the_ends_of_the_calendar_are_refused(in_hotel, chef, sequence, date):
    with pytest.raises(ValidationError, match="century"):
        enter_menu(name="Far", targets=add_tiny_targets(sequence=sequence), start_date=date, days=[{}, {}], by=chef)
