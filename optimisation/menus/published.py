"""What drafts need to know of published menus. Publishing lies above this app, and answers these signals."""

import datetime
from collections.abc import Sequence
from typing import Any

from django.dispatch import Signal

from optimisation.engine.problem import Day
from optimisation.menus.models import Menu
from optimisation.targets.models import Targets

asking_for_days_before = Signal()
asking_what_is_unpublished = Signal()


def published_days_before(targets: Targets, start_date: datetime.date) -> Sequence[Day]:
    answers: list[Any] = asking_for_days_before.send(Targets, targets=targets, start_date=start_date)
    return [day for _receiver, days in answers for day in days]


def changes_since_publishing(menu: Menu) -> dict[str, Any]:
    """For the calendar's templates."""
    answers: list[Any] = asking_what_is_unpublished.send(Menu, menu=menu)
    return {key: value for _receiver, context in answers for key, value in context.items()}
