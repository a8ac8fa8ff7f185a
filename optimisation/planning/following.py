"""How a new menu meets the one before it."""

import datetime
from collections.abc import Sequence

from django.db.models import Max

from foods.models import Dish, Family
from optimisation.engine.problem import MAX_DAYS, Day
from optimisation.menus.publishing.schedule import days_before, published_until
from optimisation.targets.models import Targets


def days_before_start(targets: Targets, start_date: datetime.date) -> Sequence[Day]:
    """The published days that a gap between repeats can still reach."""
    if targets.sequence != Targets.Sequence.FOLLOWS:
        return []
    longest_gap = max(model.objects.aggregate(gap=Max("min_gap"))["gap"] or 0 for model in (Dish, Family))
    return days_before(targets, start_date, min(longest_gap, MAX_DAYS))


def next_start_date(today: datetime.date) -> datetime.date:
    """The first day that has no published menu after it."""
    last = published_until()
    return max(today, last + datetime.timedelta(1)) if last else today
