"""Which published menu is in force when."""

import datetime
from collections.abc import Collection, Iterable, Sequence

from django.db.models import Max, QuerySet

from foods.models import Dish, Family
from menuplanning.hotels.dates import check_year
from optimisation.engine.problem import MAX_DAYS, Day
from optimisation.publishing.models import Board, ServiceDay, Version
from optimisation.targets.models import Targets


def dates_from(first: datetime.date, last: datetime.date) -> list[datetime.date]:
    return [first + datetime.timedelta(days) for days in range((last - first).days + 1)]


def days_between(
    first: datetime.date, last: datetime.date, targets: Targets | int | None = None
) -> QuerySet[ServiceDay]:
    """The published days, both ends included, each with its version but not the version's snapshot."""
    days = ServiceDay.objects.filter(date__range=(first, last)).select_related("version")
    days = days.defer("version__content", "version__faults", "version__reason")
    return days if targets is None else days.filter(targets=targets)


def in_force(date: datetime.date, targets: Targets | None = None) -> list[ServiceDay]:
    """The menus of a date: at most one for each set of targets. `reading.read_days` gives their dishes."""
    return list(days_between(date, date, targets))


def days_before(targets: Targets, date: datetime.date, count: int) -> list[dict[str, tuple[str, ...]]]:
    """The engine's `previous`: up to `count` days that end on the eve of `date`. A day with no menu is empty."""
    first, last = date - datetime.timedelta(count), date - datetime.timedelta(1)
    served = {
        day.date: {meal.meal.code: tuple(serving.dish for serving in meal.servings) for meal in day.meals}
        for day in days_between(first, last, targets)
    }
    return [served.get(each, {}) for each in dates_from(min(served), last)] if served else []


def days_before_start(targets: Targets, start_date: datetime.date) -> Sequence[Day]:
    """The published days that a gap between repeats can still reach, if the targets' menus follow one another."""
    if targets.sequence != Targets.Sequence.FOLLOWS:
        return []
    check_year(start_date)
    longest_gap = max(model.objects.aggregate(gap=Max("min_gap"))["gap"] or 0 for model in (Dish, Family))
    return days_before(targets, start_date, min(longest_gap, MAX_DAYS))


def published_until(targets: Targets | None = None) -> datetime.date | None:
    """The last date that has a menu."""
    days = ServiceDay.objects.all() if targets is None else ServiceDay.objects.filter(targets=targets)
    last: datetime.date | None = days.aggregate(last=Max("date"))["last"]
    return last


def versions_of(days: Iterable[ServiceDay]) -> dict[int, Version]:
    """With their snapshots, each read once."""
    return Version.objects.in_bulk({day.version_id for day in days})


def main_targets(in_force: Collection[int], boards: Iterable[Board] | None = None) -> int | None:
    """Of the targets with a menu on some date, those of the hotel's main menu: the oldest that is no board's own."""
    if len(in_force) < 2:
        return next(iter(in_force), None)
    own = {board.targets_id for board in (Board.objects.all() if boards is None else boards)}
    return min(in_force, key=lambda targets: (targets in own, targets))
