"""Expected guests per day and board, and what they come to per meal."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from optimisation.kitchen.models import Covers
from optimisation.publishing.live_warnings import hotel_lock
from optimisation.publishing.models import Board, ServiceDay
from optimisation.publishing.models.boards import MOST_GUESTS
from optimisation.publishing.schedule import dates_from, main_targets


def set_covers(guests: Mapping[tuple[datetime.date, Board], int | None]) -> None:
    """Store the guests of each date and board, all or none. None takes a figure away; others stay as they are."""
    for (date, board), count in guests.items():
        if count is not None and not 0 <= count <= MOST_GUESTS:
            message = _("%(date)s, %(board)s: guests must be between 0 and %(most)d.")
            raise ValidationError(message % {"date": date, "board": board, "most": MOST_GUESTS})
    cleared = defaultdict(list)
    for (date, board), count in guests.items():
        if count is None:
            cleared[board].append(date)
    rows = [
        Covers(date=date, board=board, guests=count) for (date, board), count in guests.items() if count is not None
    ]
    with hotel_lock():
        for board, dates in cleared.items():
            board.covers.filter(date__in=dates).delete()
        Covers.objects.bulk_create(
            rows, update_conflicts=True, unique_fields=["hotel", "date", "board"], update_fields=["guests"]
        )


def guests_per_board(first: datetime.date, last: datetime.date) -> dict[datetime.date, dict[Board, int]]:
    """For every date, the boards that have covers or usual guests. A date that has neither is empty: unknown."""
    boards = {board.pk: board for board in Board.objects.prefetch_related("meals")}
    usual = {board: board.usual_guests for board in boards.values() if board.usual_guests is not None}
    guests = {date: dict(usual) for date in dates_from(first, last)}
    for covers in Covers.objects.filter(date__range=(first, last)):
        guests[covers.date][boards[covers.board_id]] = covers.guests
    return guests


def covers_per_meal(guests: Iterable[tuple[Board, int]]) -> Counter[str]:
    """By the meal's code. Pass it `guests_per_board(first, last)[date].items()`."""
    covers: Counter[str] = Counter()
    for board, count in guests:
        for meal in board.meals.all():
            covers[meal.code] += count
    return covers


def covers_of(days: Sequence[ServiceDay], everywhere: int | None = None) -> dict[int, Counter[str] | None]:
    """The covers per meal of each published day, by its key. None where no guests are known for its menu.

    `everywhere` is a number of guests to count at every meal instead.
    """
    if everywhere is not None or not days:
        return {day.pk: Counter({meal.meal.code: everywhere or 0 for meal in day.meals}) for day in days}
    span = min(day.date for day in days), max(day.date for day in days)
    guests, boards = guests_per_board(*span), list(Board.objects.all())
    menus = defaultdict(list)
    for date, targets in ServiceDay.objects.filter(date__range=span).values_list("date", "targets"):
        menus[date].append(targets)

    def covers(day: ServiceDay) -> Counter[str] | None:
        # Guests whose own menu is not published that day still eat.
        main = main_targets(menus[day.date], boards)
        eating = [
            (board, count)
            for board, count in guests[day.date].items()
            if (board.targets_id if board.targets_id in menus[day.date] else main) == day.targets_id
        ]
        return covers_per_meal(eating) if eating else None

    return {day.pk: covers(day) for day in days}
