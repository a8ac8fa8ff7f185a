"""Expected guests per day and board, and what they come to per meal."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from optimisation.kitchen.models import Covers
from optimisation.menus.models import Menu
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


class Diners:
    """Who eats which menu, on the dates from `first` to `last`."""

    def __init__(self, first: datetime.date, last: datetime.date) -> None:
        self._guests, self._boards = guests_per_board(first, last), list(Board.objects.prefetch_related("meals"))
        self._meals = {board: {meal.code for meal in board.meals.all()} for board in self._boards}
        self._published: dict[datetime.date, set[int]] = defaultdict(set)
        for date, targets in ServiceDay.objects.filter(date__range=(first, last)).values_list("date", "targets"):
            self._published[date].add(targets)

    @cached_property
    def _drafted(self) -> set[int]:
        return set(Menu.objects.filter(listed=True).values_list("targets", flat=True))

    def boards(self, targets: int, date: datetime.date) -> list[Board]:
        """Those that eat the menu of these targets. One whose own menu is not served that day eats the main one."""
        menus = rivals = self._published[date]
        if targets not in menus:
            # A draft is judged as if every board's own menu were served, and as the main menu unless it is a board's.
            own = {board.targets_id for board in self._boards if board.targets_id}
            menus, rivals = own, {targets} | (menus | self._drafted if targets in own else set())
        is_main = targets == main_targets(rivals, self._boards)
        return [each for each in self._boards if (each.targets_id == targets if each.targets_id in menus else is_main)]

    def guests(self, targets: int, date: datetime.date) -> dict[Board, int]:
        """Empty where none of its boards has covers: unknown, not none."""
        expected = self._guests[date]
        return {board: expected[board] for board in self.boards(targets, date) if board in expected}

    def comes_to(self, board: Board, meal: str) -> bool:
        return meal in self._meals[board]

    def at(self, targets: int, date: datetime.date, meal: str) -> dict[Board, int]:
        """Who eats this menu at this meal on this date."""
        return {board: count for board, count in self.guests(targets, date).items() if self.comes_to(board, meal)}


def covers_of(days: Sequence[ServiceDay], everywhere: int | None = None) -> dict[int, Counter[str] | None]:
    """The covers per meal of each published day, by its key. None where no guests are known for its menu.

    `everywhere` is a number of guests to count at every meal instead.
    """
    if everywhere is not None or not days:
        return {day.pk: Counter({meal.meal.code: everywhere or 0 for meal in day.meals}) for day in days}
    diners = Diners(min(day.date for day in days), max(day.date for day in days))

    def covers(day: ServiceDay) -> Counter[str]:
        meals = (meal.meal.code for meal in day.meals)
        return Counter({meal: sum(diners.at(day.targets_id, day.date, meal).values()) for meal in meals})

    return {day.pk: covers(day) if diners.guests(day.targets_id, day.date) else None for day in days}
