"""The rules that span days: limits on a week or the whole menu, gaps and uses."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise

from ..kinds import FaultKind
from ..problem import WEEK, Problem, Span, spans_of
from ..result import Fault
from ..wording import amount, counted, times
from .day_rules import wanted
from .figures import DayFigures, broken_limit


class CouplingRules:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.families = {family.id: family for family in problem.families}
        self.signature_dishes = [dish for dish in problem.dishes if dish.min_uses]
        # The previous menu's last day is day 0, the one before it day -1, and so on.
        self.dish_last_served: dict[str, int] = {}
        self.family_last_served: dict[str, int] = {}
        for number, day in enumerate(() if problem.cyclic else problem.previous, 1 - len(problem.previous)):
            for dish in (dish for served in day.values() for dish in served if dish in problem.dish_index):
                self.dish_last_served[dish] = number
                self.family_last_served.update(dict.fromkeys(problem.dish(dish).families, number))

    def faults(self, days: Sequence[DayFigures], only_day: int | None = None) -> list[Fault]:
        faults = [
            *self._spans(days, "week", only_day),
            *self._spans(days, "menu", only_day),
            *self._dishes(days, only_day),
            *self._signature_dishes(days),
            *self._families(days, only_day),
        ]
        return [fault for fault in faults if only_day is None or only_day in fault.days]

    def _spans(self, days: Sequence[DayFigures], per: Span, only_day: int | None) -> Iterator[Fault]:
        for position, indexes in enumerate(spans_of(len(days), per), 1):
            span = days[indexes.start : indexes.stop]
            numbers = tuple(day.day for day in span)
            if only_day is not None and only_day not in numbers:
                continue
            place = f"Week {position}" if per == "week" else "The whole menu"
            fault = partial(Fault, days=numbers)
            is_partial_week = per == "week" and len(span) < WEEK
            for group in (group for group in self.problem.groups if group.per == per):
                portions = sum(day.groups.get(group.id, 0.0) for day in span)
                if (limit := broken_limit(portions, None if is_partial_week else group.min, group.max)) is not None:
                    served = counted(portions, "portion", unlike=limit)
                    message = f"{place}: {served} of {group.label}; {wanted(portions, limit)}."
                    yield fault(rule=FaultKind.GROUP, subject=group.id, value=portions, limit=limit, message=message)
            for nutrient in (nutrient for nutrient in self.problem.nutrients if nutrient.per == per):
                mean = sum(day.nutrients[nutrient.id].total for day in span) / len(span)
                if (limit := broken_limit(mean, nutrient.min, nutrient.max)) is not None:
                    message = (
                        f"{place}: {nutrient.label} averages {amount(mean, nutrient, limit)} a day; "
                        f"{wanted(mean, limit, amount(limit, nutrient))}."
                    )
                    rule = FaultKind.NUTRIENT_WEEK if per == "week" else FaultKind.NUTRIENT_MENU
                    yield fault(rule=rule, subject=nutrient.id, value=mean, limit=limit, message=message)

    def _signature_dishes(self, days: Sequence[DayFigures]) -> Iterator[Fault]:
        for dish in self.signature_dishes:
            if (uses := sum(day.uses.get(dish.id, 0) for day in days)) < dish.min_uses:
                served = f"is served {times(uses)}" if uses else "is never served"
                yield Fault(
                    rule=FaultKind.MIN_USES,
                    dish=dish.id,
                    days=tuple(day.day for day in days),
                    value=uses,
                    limit=dish.min_uses,
                    message=f"{dish.label} {served}; the minimum is {dish.min_uses} in all.",
                )

    def _dishes(self, days: Sequence[DayFigures], only_day: int | None) -> Iterator[Fault]:
        for dish_id, served in _days_served([day.uses for day in days], only_day).items():
            dish = self.problem.dish(dish_id)
            if dish.max_uses is not None and len(served) > dish.max_uses:
                yield Fault(
                    rule=FaultKind.MAX_USES,
                    dish=dish_id,
                    days=tuple(dict.fromkeys(served)),
                    value=len(served),
                    limit=dish.max_uses,
                    message=f"{dish.label} is served {times(len(served))}; the maximum is {dish.max_uses} in all.",
                )
            for earlier, later, apart in self._too_close(served, dish.min_gap, self.dish_last_served.get(dish_id)):
                yield _gap_fault(FaultKind.GAP, dish.label, earlier, later, apart, dish.min_gap, dish=dish_id)

    def _families(self, days: Sequence[DayFigures], only_day: int | None) -> Iterator[Fault]:
        for family_id, served in _days_served([day.family_uses for day in days], only_day).items():
            family = self.families[family_id]
            gap = family.min_gap or 0
            for earlier, later, apart in self._too_close(served, gap, self.family_last_served.get(family_id)):
                label = f"the {family.label} family"
                yield _gap_fault(FaultKind.FAMILY_GAP, label, earlier, later, apart, gap, subject=family_id)

    def _too_close(self, served: list[int], gap: int, last_served: int | None) -> list[tuple[int, int, int]]:
        """(earlier day, later day, days between) for each repeat that comes too soon."""
        if gap < 2:
            return []
        sequence = served if last_served is None else [last_served, *served]
        repeats = [(earlier, later, later - earlier) for earlier, later in pairwise(sequence)]
        if self.problem.cyclic and served[0] != served[-1]:
            repeats.append((served[-1], served[0], served[0] + self.problem.days - served[-1]))
        return [repeat for repeat in dict.fromkeys(repeats) if repeat[2] < gap]


def _days_served(uses: list[Mapping[str, int]], only_day: int | None) -> dict[str, list[int]]:
    """For each dish or family, the day of each of its servings."""
    served: dict[str, list[int]] = defaultdict(list)
    for number, day in enumerate(uses, 1):
        for key in day if only_day is None else filter(day.__contains__, uses[only_day - 1]):
            served[key] += [number] * day[key]
    return served


def _gap_fault(
    rule: FaultKind,
    label: str,
    earlier: int,
    later: int,
    apart: int,
    gap: int,
    dish: str | None = None,
    subject: str | None = None,
) -> Fault:
    if apart == 0:
        when = "on the same day"
    else:
        when = f"{counted(apart, 'day')} after " + (f"day {earlier}" if earlier > 0 else "the previous menu served it")
    return Fault(
        rule=rule,
        day=later,
        dish=dish,
        subject=subject,
        days=(earlier, later) if earlier > 0 and apart else (later,),
        value=apart,
        limit=gap,
        message=f"Day {later}: {label} comes again {when}; repeats must be {gap} days apart.",
    )
