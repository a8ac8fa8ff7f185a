"""Turns a set of targets and the catalogue into the engine's problem. Dishes, meals and the rest go by their codes."""

import datetime
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foods.figures import Catalogue, MeanCost
from foods.models import Allergen, AllergenStatus, Dish, Family, Ingredient
from foods.models.naming import Coded
from menuplanning.hotels.dates import check_year
from optimisation.engine import problem as engine
from optimisation.engine.reading import ProblemError, parse_problem
from optimisation.engine.uncertainty.scenarios import draw_scenarios
from optimisation.targets.limits import Limits
from optimisation.targets.models import ChoiceRule, Targets, Theme


@dataclass(frozen=True)
class LeftOut:
    """A dish that cannot be planned with, and why."""

    code: str
    name: str
    reasons: tuple[str, ...]


@dataclass(frozen=True)
class Frozen:
    problem: engine.Problem
    left_out: list[LeftOut]


def freeze(
    targets: Targets,
    start_date: datetime.date,
    *,
    seed: int = 0,
    days: int | None = None,
    previous: Sequence[Mapping[str, Sequence[str]]] = (),
    catalogue: Catalogue | None = None,
    may_be_empty: bool = False,
) -> Frozen:
    """The problem at the mean prices of its days. `previous` is the days before the start. Raises ValidationError."""
    check_year(start_date)
    freezer = _Freezer(targets, start_date, days or targets.days, catalogue or Catalogue())
    # A menu that was typed in or imported is kept as a draft even while none of its dishes has a price.
    if not freezer.dishes and not may_be_empty:
        first = [f"{each.name}: {each.reasons[0]}" for each in freezer.left_out[:3]]
        raise ValidationError([_("There is no dish to plan with. Add or complete dishes first."), *first])
    try:
        problem = parse_problem(freezer.problem(previous).to_json(), may_be_empty=may_be_empty)
    except ProblemError as error:
        raise ValidationError(list(error.faults)) from error
    return Frozen(_with_risk(problem, targets, seed), freezer.left_out)


def _with_risk(problem: engine.Problem, targets: Targets, seed: int) -> engine.Problem:
    if targets.penalty == Targets.Penalty.NONE:
        return problem
    scenarios = draw_scenarios(problem, targets.scenario_count, seed)
    if targets.scenario_weights:
        weighted = zip(scenarios, targets.scenario_weights, strict=True)
        scenarios = tuple(replace(scenario, weight=float(weight)) for scenario, weight in weighted)
    risk = engine.Risk(
        penalty="max" if targets.penalty == Targets.Penalty.MAX else "expected",
        limit=float(targets.allowed_miss_percent / 100),
        confidence=float(targets.confidence_percent / 100) if targets.confidence_percent else None,
    )
    return replace(problem, scenarios=scenarios, risk=risk)


def rule_id(rule: Theme | ChoiceRule) -> str:
    return f"{rule._meta.model_name}-{rule.pk}"


def _codes(rows: Iterable[Coded | Allergen]) -> set[str]:
    return {row.code for row in rows}


class _Freezer:
    def __init__(self, targets: Targets, start_date: datetime.date, days: int, catalogue: Catalogue) -> None:
        self.targets, self.catalogue = targets, catalogue
        self.dates = dict(enumerate((start_date + datetime.timedelta(days) for days in range(days)), 1))
        limits = Limits(targets)
        self.nutrients, self.meals, self.groups = limits.nutrients(catalogue.nutrients), limits.meals(), limits.groups()
        self.meal_codes = tuple(meal.id for meal in self.meals)
        self.left_out: list[LeftOut] = []
        self.price_book = catalogue.price_book(start_date, max(self.dates.values(), default=start_date))
        self.costs: dict[str, MeanCost] = {}
        self.dishes = {code: dish for code, dish in catalogue.dishes.items() if self._admit(dish)}
        if not self.meals:
            raise ValidationError(_("These targets serve no meal. Add one under Meals."))

    def _admit(self, dish: Dish) -> bool:
        meals = _codes(dish.meals.all())
        if dish.archived or (meals and meals.isdisjoint(self.meal_codes)):
            return False
        cost = self.costs[dish.code] = self.catalogue.mean_cost(dish, self.price_book)
        gaps = cost.gaps if cost.expected is None else []
        if self.nutrients:
            needed = {"all", "weight", *(nutrient.id for nutrient in self.nutrients)}
            gaps = gaps + [gap for gap in self.catalogue.figures(dish).gaps if gap.figure in needed]
        reasons = list(dict.fromkeys(gap.message for gap in gaps))
        if not meals:
            reasons.append(_("%(name)s is listed for no meal.") % {"name": dish})
        if reasons:
            self.left_out.append(LeftOut(dish.code, dish.name, tuple(reasons)))
        return not reasons

    def problem(self, previous: Sequence[Mapping[str, Sequence[str]]]) -> engine.Problem:
        targets = self.targets
        follows = targets.sequence == Targets.Sequence.FOLLOWS
        return engine.Problem(
            source=targets.name,
            days=len(self.dates),
            cyclic=targets.sequence == Targets.Sequence.CYCLIC,
            goals=engine.Goals(daily_cost=float(targets.daily_cost), main_meals_cost=float(targets.main_meals_goal)),
            nutrients=self.nutrients,
            meals=self.meals,
            groups=self.groups,
            dishes=tuple(map(self._dish, self.dishes.values())),
            families=tuple(map(_family, Family.objects.all())) if targets.variety else (),
            themes=self._themes(),
            choices=tuple(
                map(self._choice, targets.choice_rules.select_related("course").prefetch_related("free_from"))
            ),
            pins=self._pins(),
            excluded_allergens=tuple(targets.excluded_allergens.values_list("code", flat=True)),
            previous=tuple(map(self._known_part, previous)) if follows else (),
            uncertainty=self._uncertainty(),
        )

    def _known_part(self, day: Mapping[str, Sequence[str]]) -> engine.Day:
        return {meal: tuple(dish for dish in day.get(meal, ()) if dish in self.dishes) for meal in self.meal_codes}

    def _dish(self, dish: Dish) -> engine.Dish:
        figures, variety = self.catalogue.figures(dish), self.targets.variety
        cost = self.costs[dish.code].expected
        assert cost is not None
        meals = tuple(code for code in self.meal_codes if code in _codes(dish.meals.all()))
        limited_groups = {group.id for group in self.groups}
        return engine.Dish(
            id=dish.code,
            name=dish.name,
            grams=None if figures.grams is None else round(float(figures.grams), 2),
            price=float(cost),
            liking=float(cost * dish.liking * self.targets.liking_percent / 100),
            course=dish.course.code,
            meals=meals,
            groups={
                each.group.code: float(each.portions)
                for each in dish.group_portions.all()
                if each.group.code in limited_groups
            },
            nutrients={nutrient.id: figures.nutrients[nutrient.id] for nutrient in self.nutrients},  # type: ignore[misc]
            allergens={code: status for code, status in figures.allergens.items() if status != AllergenStatus.UNKNOWN},  # type: ignore[misc]
            days=self._days_of(dish),
            min_gap=dish.min_gap if variety else 1,
            max_per_day=dish.max_per_day if variety else len(meals),
            max_uses=dish.max_uses if variety else None,
            families=tuple(sorted(_codes(dish.families.all()))) if variety else (),
        )

    def _days_of(self, dish: Dish) -> tuple[int, ...] | None:
        """Those in its season on which all its ingredients can be bought. None is every day."""
        unpriced = self.costs[dish.code].unknown_on
        if not (dish.months or unpriced):
            return None
        in_season = ((day, date) for day, date in self.dates.items() if not dish.months or date.month in dish.months)
        return tuple(day for day, date in in_season if date not in unpriced)

    def _themes(self) -> tuple[engine.Theme, ...]:
        themes = []
        for theme in self.targets.themes.prefetch_related("meals", "groups", "families", "dishes", "courses"):
            at = _codes(theme.meals.all())
            meals = tuple(code for code in self.meal_codes if not at or code in at)
            days = tuple(
                day for day, date in self.dates.items() if not theme.weekdays or date.weekday() in theme.weekdays
            )
            if meals and days:
                themes.append(
                    engine.Theme(
                        id=rule_id(theme),
                        name=theme.name,
                        days=days,
                        meals=meals,
                        dishes=self._dishes_of(theme),
                        min=theme.minimum,
                        max=theme.maximum,
                    )
                )
        return tuple(themes)

    def _dishes_of(self, theme: Theme) -> tuple[str, ...]:
        groups, families, dishes, courses = (
            _codes(rows.all()) for rows in (theme.groups, theme.families, theme.dishes, theme.courses)
        )

        def is_named(dish: Dish) -> bool:
            return (
                dish.code in dishes
                or any(each.group.code in groups for each in dish.group_portions.all())
                or not families.isdisjoint(_codes(dish.families.all()))
            )

        return tuple(
            code
            for code, dish in self.dishes.items()
            if (not (groups or families or dishes) or is_named(dish))
            and (not courses or dish.course.code in courses)
            and self._suits(dish, theme.diet)
        )

    def _suits(self, dish: Dish, diet: str, free_from: Collection[str] = ()) -> bool:
        figures = self.catalogue.figures(dish)
        return (not diet or figures.diets[diet] is True) and all(
            figures.allergens[code] == AllergenStatus.FREE for code in free_from
        )

    def _choice(self, rule: ChoiceRule) -> engine.ChoiceRule:
        free_from = _codes(rule.free_from.all())
        return engine.ChoiceRule(
            id=rule_id(rule),
            name=rule.name,
            meals=tuple(meal.id for meal in self.meals if meal.main),
            course=rule.course.code,
            dishes=tuple(code for code, dish in self.dishes.items() if self._suits(dish, rule.diet, free_from)),
        )

    def _pins(self) -> tuple[engine.Pin, ...]:
        pins = []
        for pin in self.targets.pins.select_related("meal", "dish"):
            if pin.day in self.dates and pin.meal.code in self.meal_codes and pin.dish.code in self.dishes:
                pins.append(engine.Pin(day=pin.day, meal=pin.meal.code, dish=pin.dish.code, served=pin.served))
            elif pin.served:
                message = _("The pin “%(pin)s” names a day, a meal or a dish that this menu cannot have.")
                raise ValidationError(message % {"pin": pin})
        return tuple(pins)

    def _uncertainty(self) -> engine.Uncertainty:
        """A unit of an ingredient is 100 g, and of a typed-in dish one serving."""
        sources: dict[str, engine.Source] = {}
        quantities: dict[str, dict[str, float]] = {}
        for code, dish in self.dishes.items():
            eaten = self.catalogue.figures(dish).contents.eaten_grams
            parts: list[tuple[Ingredient | Dish, float]] = [
                (self.catalogue.ingredients[key], round(float(grams) / 100, 8)) for key, grams in eaten.items()
            ]
            quantities[code] = {}
            for food, quantity in parts if dish.recipe_id else [(dish, 1.0)]:
                source = f"{food._meta.model_name}:{food.code}"
                quantities[code][source] = quantity
                if source not in sources:
                    ranges = {nutrient.id: food.range_of(nutrient.id) for nutrient in self.nutrients}
                    low, high = ({key: round(ends[end], 6) for key, ends in ranges.items()} for end in (0, 1))
                    sources[source] = engine.Source(id=source, name=food.name, low=low, high=high)
        return engine.Uncertainty(sources=tuple(sources.values()), dishes=quantities)


def _family(family: Family) -> engine.Family:
    return engine.Family(
        id=family.code,
        name=family.name,
        min_gap=family.min_gap,
        max_per_meal=family.max_per_meal,
        max_per_day=family.max_per_day,
    )
