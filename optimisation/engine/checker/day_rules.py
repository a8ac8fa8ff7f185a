"""The rules that one day keeps or breaks by itself."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial

from ..kinds import FaultKind
from ..problem import Day, Dish, Meal, Pin, Problem
from ..result import Fault
from ..wording import amount, counted, dishes, number, percent, times
from .figures import DayFigures, NutrientFigure, broken_limit, broken_share


def wanted(value: float, limit: float, shown: str = "") -> str:
    return f"{'the minimum' if value < limit else 'the maximum'} is {shown or number(limit)}"


class DayRules:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.families = {family.id: family for family in problem.families}
        self.pins: dict[int, list[Pin]] = defaultdict(list)
        for pin in problem.pins:
            self.pins[pin.day].append(pin)

    def faults(self, day: Day, figures: DayFigures) -> Iterator[Fault]:
        yield from self._servings(day, figures.day)
        for meal in self.problem.meals:
            served = [self.problem.dish(dish) for dish in day.get(meal.id, ()) if dish in self.problem.dish_index]
            yield from self._meal(meal, served, figures)
        for figure in figures.nutrients.values():
            if not figure.holds:
                yield from self._nutrient(figure, figures)
        yield from self._groups(figures)
        yield from self._repeats(figures)
        yield from self._themes(day, figures.day)
        yield from self._pins(day, figures.day)

    def objections(self, dish: Dish, day: int, meal: str) -> Iterator[tuple[FaultKind, str | None, str]]:
        """Why a dish may not stand at this meal of this day, whatever else is served: (rule, subject, reason)."""
        if meal not in dish.meals:
            yield FaultKind.MEAL, None, f"{dish.label} is not served at this meal"
        if dish.days is not None and day not in dish.days:
            yield FaultKind.SEASON, None, f"{dish.label} is out of season"
        for allergen in self.problem.excluded_allergens:
            state = dish.allergens.get(allergen, "is not known to be free of")
            if state != "free":
                yield (
                    FaultKind.ALLERGEN,
                    allergen,
                    f"{dish.label} {state.replace('_', ' ')} {allergen}, which is excluded",
                )

    def _servings(self, day: Day, number: int) -> Iterator[Fault]:
        for meal, served in day.items():
            if meal not in self.problem.meal_index:
                if served:
                    message = f"Day {number}: these targets have no meal {meal}."
                    yield Fault(rule=FaultKind.UNKNOWN_MEAL, day=number, meal=meal, message=message)
                continue
            place = f"Day {number}, {self.problem.meal(meal).label}"
            for dish in dict.fromkeys(served):
                fault = partial(Fault, day=number, meal=meal, dish=dish)
                if dish not in self.problem.dish_index:
                    yield fault(
                        rule=FaultKind.UNKNOWN_DISH, message=f"{place}: {dish} is not a dish that can be planned."
                    )
                    continue
                if served.count(dish) > 1:
                    yield fault(rule=FaultKind.TWICE, message=f"{place}: {self.problem.dish(dish).label} stands twice.")
                for rule, subject, reason in self.objections(self.problem.dish(dish), number, meal):
                    yield fault(rule=rule, subject=subject, message=f"{place}: {reason}.")

    def _meal(self, meal: Meal, served: list[Dish], figures: DayFigures) -> Iterator[Fault]:
        place = f"Day {figures.day}, {meal.label}"
        fault = partial(Fault, day=figures.day, meal=meal.id)
        energy = figures.meal_energy[meal.id]
        if (limit := broken_share(energy, figures.energy, meal.energy_share)) is not None:
            share = energy / figures.energy
            message = f"{place}: {percent(share, limit)} of the day's energy; {wanted(share, limit, percent(limit))}."
            yield fault(rule=FaultKind.ENERGY_SHARE, value=share, limit=limit, message=message)
        courses = [dish.course for dish in served]
        for course in meal.courses_on(figures.day).values():
            count = courses.count(course.id)
            if (limit := broken_limit(count, course.min, course.max)) is not None:
                why = wanted(count, limit) if course in meal.courses else "that course is closed on this day"
                message = f"{place}: {dishes(count, course.label)}; {why}."
                yield fault(rule=FaultKind.COURSE, subject=course.id, value=count, limit=limit, message=message)
        for family_id, count in Counter(family for dish in served for family in dish.families).items():
            family = self.families[family_id]
            if (limit := broken_limit(count, None, family.max_per_meal)) is not None:
                message = f"{place}: {dishes(count)} of the {family.label} family; {wanted(count, limit)} a meal."
                yield fault(
                    rule=FaultKind.FAMILY_PER_MEAL, subject=family_id, value=count, limit=limit, message=message
                )

    def _nutrient(self, figure: NutrientFigure, figures: DayFigures) -> Iterator[Fault]:
        nutrient, risk = figure.nutrient, self.problem.risk
        place = f"Day {figures.day}: {nutrient.label}"
        fault = partial(Fault, day=figures.day, subject=nutrient.id)
        for kind, holds, limit, extreme, side, direction in (
            (FaultKind.NUTRIENT_MIN, figure.min_holds, nutrient.min, figure.lowest, "min", "fall"),
            (FaultKind.NUTRIENT_MAX, figure.max_holds, nutrient.max, figure.highest, "max", "rise"),
        ):
            if holds or limit is None:
                continue
            message = f"{place} is {amount(figure.total, nutrient, limit)}"
            if risk.penalty != "none" and nutrient.uncertain:
                message += f" and may {direction} to {amount(extreme, nutrient, limit)}"
                allowance = (
                    f", with an allowed {'average ' * (risk.penalty == 'expected')}miss of {percent(risk.limit)}"
                )
            else:
                allowance = ""
            message += f"; the {side}imum is {amount(limit, nutrient)}{allowance}."
            yield fault(rule=kind, value=figure.total, limit=limit, message=message)
        if not figure.share_holds and nutrient.energy_share and nutrient.kcal_per_unit:
            limit = broken_share(figure.total * nutrient.kcal_per_unit, figures.energy, nutrient.energy_share) or 0.0
            share = 1.0 if figure.energy_share is None else figure.energy_share
            message = f"{place} gives {percent(share, limit)} of the energy; {wanted(share, limit, percent(limit))}."
            yield fault(rule=FaultKind.NUTRIENT_SHARE, value=share, limit=limit, message=message)

    def _groups(self, figures: DayFigures) -> Iterator[Fault]:
        for group in self.problem.groups:
            portions = figures.groups.get(group.id, 0.0)
            if group.per == "day" and (limit := broken_limit(portions, group.min, group.max)) is not None:
                served = counted(portions, "portion", unlike=limit)
                message = f"Day {figures.day}: {served} of {group.label}; {wanted(portions, limit)}."
                yield Fault(
                    rule=FaultKind.GROUP,
                    day=figures.day,
                    subject=group.id,
                    value=portions,
                    limit=limit,
                    message=message,
                )

    def _repeats(self, figures: DayFigures) -> Iterator[Fault]:
        fault = partial(Fault, day=figures.day)
        for dish_id, count in figures.uses.items():
            dish = self.problem.dish(dish_id)
            if count > dish.max_per_day:
                most = dish.max_per_day
                message = f"Day {figures.day}: {dish.label} is served {times(count)}; the maximum is {most} a day."
                yield fault(rule=FaultKind.MAX_PER_DAY, dish=dish_id, value=count, limit=most, message=message)
        for family_id, count in figures.family_uses.items():
            family = self.families[family_id]
            if (limit := broken_limit(count, None, family.max_per_day)) is not None:
                message = (
                    f"Day {figures.day}: {dishes(count)} of the {family.label} family; {wanted(count, limit)} a day."
                )
                yield fault(rule=FaultKind.FAMILY_PER_DAY, subject=family_id, value=count, limit=limit, message=message)

    def _themes(self, day: Day, number: int) -> Iterator[Fault]:
        for theme in self.problem.themes:
            if number in theme.days:
                count = sum(dish in theme.dishes for meal in set(theme.meals) for dish in day.get(meal, ()))
                if (limit := broken_limit(count, theme.min, theme.max)) is not None:
                    yield Fault(
                        rule=FaultKind.THEME,
                        day=number,
                        meal=theme.meals[0] if len(theme.meals) == 1 else None,
                        subject=theme.id,
                        value=count,
                        limit=limit,
                        message=f"Day {number}: {dishes(count)} for “{theme.label}”; {wanted(count, limit)}.",
                    )

    def _pins(self, day: Day, number: int) -> Iterator[Fault]:
        for pin in self.pins.get(number, ()):
            if (pin.dish in day.get(pin.meal, ())) != pin.served:
                state = "is locked in, but missing" if pin.served else "is banned here"
                message = (
                    f"Day {number}, {self.problem.meal(pin.meal).label}: {self.problem.dish(pin.dish).label} {state}."
                )
                yield Fault(rule=FaultKind.PIN, day=number, meal=pin.meal, dish=pin.dish, message=message)
