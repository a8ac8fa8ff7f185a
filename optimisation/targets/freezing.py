"""Turns a set of targets and the catalogue into the engine's problem. Dishes, meals and the rest go by their codes."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import cast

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
from optimisation.targets.models import ChoiceRule, StandingItem, Targets
from optimisation.targets.service import STANDING, rule_id
from optimisation.targets.suggestions.easing import ease
from optimisation.targets.themes import Themes, families_of, groups_of, suits, with_parts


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
    # What was fitted to the catalogue, in sentences.
    eased: list[str] = field(default_factory=list)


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
    asked = freezer.problem(previous)
    problem, eased = ease(asked) if targets.fit_to_catalogue and freezer.dishes else (asked, [])
    try:
        problem = parse_problem(problem.to_json(), may_be_empty=may_be_empty)
    except ProblemError as error:
        raise ValidationError(list(error.faults)) from error
    return Frozen(_with_risk(problem, targets, seed), freezer.left_out, eased)


def _with_risk(problem: engine.Problem, targets: Targets, seed: int) -> engine.Problem:
    if targets.penalty == Targets.Penalty.NONE or not targets.nutrition:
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


def _codes(rows: Iterable[Coded | Allergen]) -> set[str]:
    return {row.code for row in rows}


class _Freezer:
    def __init__(self, targets: Targets, start_date: datetime.date, days: int, catalogue: Catalogue) -> None:
        self.targets, self.catalogue = targets, catalogue
        self.dates = dict(enumerate((start_date + datetime.timedelta(days) for days in range(days)), 1))
        limits = Limits(targets)
        self.nutrients, self.groups = limits.nutrients(catalogue.nutrients), limits.groups()
        self.meals, self.courses = limits.meals(self.dates), limits.courses
        self.meal_codes = tuple(meal.id for meal in self.meals)
        self.weighs_appeal = targets.aim == Targets.Aim.APPEAL or any(
            course.is_station for meal in self.meals for course in meal.courses
        )
        self.standing: dict[str, dict[str, StandingItem]] = defaultdict(dict)
        for item in targets.standing_items.select_related("meal", "dish"):
            if item.meal.code in self.meal_codes and not item.dish.archived:
                self.standing[item.dish.code][item.meal.code] = item
        self.weekly = _codes(targets.weekly_dishes.all())
        self.served_at: dict[str, tuple[str, ...]] = {}
        self.left_out: list[LeftOut] = []
        self.price_book = catalogue.price_book(start_date, max(self.dates.values(), default=start_date))
        self.costs: dict[str, MeanCost] = {}
        self.dishes = {code: dish for code, dish in catalogue.dishes.items() if self._admit(dish)}
        if not self.meals:
            raise ValidationError(_("These targets serve no meal. Add one under Meals."))

        self.themes = Themes(targets, catalogue, self.dishes, self.dates, self.meal_codes)

    def _meals_of(self, dish: Dish) -> tuple[str, ...]:
        if dish.code in self.standing:
            return tuple(meal for meal in self.meal_codes if meal in self.standing[dish.code])
        listed = _codes(dish.meals.all())

        def may_serve(meal: str) -> bool:
            rules = self.courses.by_meal[meal]
            if dish.course.code in rules:
                return meal in listed or not (listed or self.targets.nutrition)
            # The search for appeal would fill a meal with every dish of a course that has no limit.
            closed = dish.course.on_request or (bool(rules) and self.targets.aim == Targets.Aim.APPEAL)
            return not closed and (meal in listed or not (listed or rules or self.targets.nutrition))

        return tuple(filter(may_serve, self.meal_codes))

    def _is_weighed(self, dish: Dish) -> bool:
        rules = (
            rule for meal in self.served_at[dish.code] for rule in self.courses.by_meal[meal].get(dish.course.code, ())
        )
        return dish.code not in self.standing and any(rule.take_grams for rule in rules)

    def _admit(self, dish: Dish) -> bool:
        meals = self.served_at[dish.code] = self._meals_of(dish)
        if dish.archived or not (meals or (self.targets.nutrition and not dish.meals.all())):
            return False
        cost = self.costs[dish.code] = self.catalogue.mean_cost(dish, self.price_book)
        gaps = cost.gaps if cost.expected is None else []
        if self.nutrients:
            needed = {"all", "weight", *(nutrient.id for nutrient in self.nutrients)}
            gaps = gaps + [gap for gap in self.catalogue.figures(dish).gaps if gap.figure in needed]
        reasons = list(dict.fromkeys(gap.message for gap in gaps))
        if not meals:
            reasons.append(_("%(name)s is listed for no meal.") % {"name": dish})
        if self._is_weighed(dish) and not (self.targets.fit_to_catalogue or self.catalogue.figures(dish).grams):
            reasons.append(_("%(name)s needs a weight, since its station is taken in grams.") % {"name": dish})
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
            goals=engine.Goals(
                daily_cost=float(targets.daily_cost),
                main_meals_cost=float(targets.main_meals_goal),
                per=cast(engine.Span, targets.goals_per),
                aim=cast(engine.Aim, targets.aim),
            ),
            nutrients=self.nutrients,
            meals=tuple(map(self._with_standing_items, self.meals)),
            groups=self.groups,
            dishes=tuple(map(self._dish, self.dishes.values())),
            families=tuple(map(_family, Family.objects.all())) if targets.variety else (),
            themes=(*self.themes.of_the_hotel(), *self.themes.meat_free(self.courses)),
            choices=tuple(
                map(self._choice, targets.choice_rules.select_related("course").prefetch_related("free_from"))
            ),
            pins=self._pins(),
            excluded_allergens=tuple(targets.excluded_allergens.values_list("code", flat=True)),
            previous=tuple(map(self._known_part, previous)) if follows else (),
            uncertainty=self._uncertainty() if targets.nutrition else None,
        )

    def _known_part(self, day: Mapping[str, Sequence[str]]) -> engine.Day:
        return {meal: tuple(dish for dish in day.get(meal, ()) if dish in self.dishes) for meal in self.meal_codes}

    def _with_standing_items(self, meal: engine.Meal) -> engine.Meal:
        items = [at[meal.id] for code, at in self.standing.items() if meal.id in at and code in self.dishes]
        courses = (
            engine.Course(
                id=STANDING + item.dish.code, name=item.dish.name, min=1, max=1, take=float(item.servings), days=days
            )
            for item in items
            if (days := self._days_of(self.dishes[item.dish.code])) != ()
        )
        return replace(meal, courses=(*meal.courses, *courses))

    def _dish(self, dish: Dish) -> engine.Dish:
        figures, variety = self.catalogue.figures(dish), self.targets.variety
        cost = self.costs[dish.code].expected
        assert cost is not None
        meals, limited_groups = self.served_at[dish.code], {group.id for group in self.groups}
        liking = 0 if self.targets.aim == Targets.Aim.APPEAL else dish.liking
        frozen = engine.Dish(
            id=dish.code,
            name=dish.name,
            grams=None if figures.grams is None else round(float(figures.grams), 2),
            price=float(cost),
            liking=float(cost * liking * self.targets.liking_percent / 100),
            appeal=dish.appeal if self.weighs_appeal else 1.0,
            draw=float(dish.draw) if dish.draw and self.weighs_appeal else None,
            course=dish.course.code,
            meals=meals,
            groups={code: float(n) for code, n in groups_of(dish, self.catalogue).items() if code in limited_groups},
            nutrients={nutrient.id: figures.nutrients[nutrient.id] for nutrient in self.nutrients},  # type: ignore[misc]
            allergens={code: status for code, status in figures.allergens.items() if status != AllergenStatus.UNKNOWN},  # type: ignore[misc]
            days=self._days_of(dish),
            max_per_day=len(meals),
        )
        if dish.code in self.standing:
            return replace(frozen, course=STANDING + dish.code, appeal=1.0, draw=None)
        if variety:
            families = tuple(sorted(families_of(dish, self.catalogue)))
            # Nobody may have given it a gap, and the best dish of a course would then come every day.
            gap = dish.course.usual_gap if self.targets.fit_to_catalogue and dish.min_gap == 1 else dish.min_gap
            frozen = replace(
                frozen, min_gap=gap, max_per_day=dish.max_per_day, max_uses=dish.max_uses, families=families
            )
        return self._every_week(frozen) if dish.code in self.weekly else frozen

    def _every_week(self, dish: engine.Dish) -> engine.Dish:
        """With a week between servings no week holds two, so as many servings as weeks put one in each."""
        days = set(self.dates if dish.days is None else dish.days)
        weeks = [{day + 1 for day in week} for week in engine.spans_of(len(self.dates), "week")]
        uses = sum(len(week) == engine.WEEK and week <= days for week in weeks)
        return replace(dish, min_uses=uses, min_gap=engine.WEEK, max_per_day=1, max_uses=None)

    def _days_of(self, dish: Dish) -> tuple[int, ...] | None:
        """Those in its season on which all its ingredients can be bought, and no theme keeps it back. None is all."""
        unpriced, kept_for = self.costs[dish.code].unknown_on, self.themes.reserved.get(dish.code)
        seasons = [each.months for each, _servings in with_parts(dish, self.catalogue) if each.months]
        if not (seasons or unpriced) and kept_for is None:
            return None
        return tuple(
            day
            for day, date in self.dates.items()
            if all(date.month in months for months in seasons)
            and date not in unpriced
            and (kept_for is None or day in kept_for)
        )

    def _choice(self, rule: ChoiceRule) -> engine.ChoiceRule:
        free_from = _codes(rule.free_from.all())
        return engine.ChoiceRule(
            id=rule_id(rule),
            name=rule.name,
            meals=tuple(meal.id for meal in self.meals if meal.main),
            course=rule.course.code,
            dishes=tuple(
                code for code, dish in self.dishes.items() if suits(dish, self.catalogue, rule.diet, free_from)
            ),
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
            typed = [] if dish.recipe_id else self.catalogue.parts_of(dish) or [(dish, Decimal(1))]
            parts += [(each, float(servings)) for each, servings in typed if not each.recipe_id]
            quantities[code] = {}
            for food, quantity in parts:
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
