import datetime

import pytest
from django.utils import timezone

from optimisation.publishing.actions import publish
from tests.support.kitchen import MONDAY, add_tiny_menu


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """It is Monday 1 March 2027 until a test calls this with another day, or a moment in UTC."""

    def move_to(when):
        if not isinstance(when, datetime.datetime):
            when = datetime.datetime.combine(when, datetime.time(9))
        monkeypatch.setattr(timezone, "now", lambda: when.replace(tzinfo=datetime.UTC))

    move_to(MONDAY)
    return move_to


@pytest.fixture
def draft(in_hotel):
    return add_tiny_menu()


@pytest.fixture
def published(draft, manager):
    return publish(draft, by=manager)
