"""Dishes that can stand in for a served one: those that the hotel calls equivalent, and those of its exchange group."""

from dataclasses import dataclass, replace
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foods.models import Dish
from foods.models.dishes import ExchangeGroup
from optimisation.engine import problem as engine
from optimisation.engine.kinds import FaultKind
from optimisation.engine.result import Fault
from optimisation.menus.advice.alternatives import MOST_JUDGED, SwapTrials
from optimisation.menus.costs import difference, price_of, total
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Menu
from optimisation.menus.models.menu import choice_key
from optimisation.menus.totals import Totals

# Equivalents that match one of carbohydrate (Vasilakakis and Giannikos, 2023). Dairy has no ratio to the others.
PER_CARBOHYDRATE: dict[str, int] = {
    ExchangeGroup.CEREALS: 1,
    ExchangeGroup.STARCHY: 1,
    ExchangeGroup.VEGETABLES: 3,
    ExchangeGroup.FAT: 3,
    ExchangeGroup.MEAT: 4,
    ExchangeGroup.FISH: 5,
}
# These keep the kitchen's menu varied; they say nothing about one guest's day.
RULES_OF_THE_MENU = {FaultKind.GAP, FaultKind.FAMILY_GAP, FaultKind.MAX_USES, FaultKind.MIN_USES, FaultKind.PIN}
SUGGESTIONS_SHOWN = 6
SEARCH_RESULTS_SHOWN = 20


@dataclass(frozen=True)
class StandIn:
    """One serving of `dish`, for a guest who takes it in place of the served dish."""

    code: str
    extra_cost: Decimal | None
    day_cost: Decimal | None
    over_goal: bool
    breaks: list[Fault]
    day_holds: bool
    defined: bool
    exchange_group: str
    # How many servings match one of the served dish, by the exchange ratios.
    servings: Decimal | None
    matching_cost: Decimal | None
    take_up: float | None  # None until it is offered as a choice


@dataclass(frozen=True)
class StandIns:
    offered: list[StandIn]
    defined: list[StandIn]
    same_group: list[StandIn]
    other_groups: list[StandIn]
    found: list[StandIn]


def exchange_ratio(served: str, other: str) -> Decimal | None:
    """Servings of the other exchange group that match one of the served group. A serving counts as one equivalent."""
    if served and served == other:
        return Decimal(1)
    if served in PER_CARBOHYDRATE and other in PER_CARBOHYDRATE:
        return Decimal(PER_CARBOHYDRATE[other]) / PER_CARBOHYDRATE[served]
    return None


def stand_ins(menu: Menu, serving: PlacedDish, search: str = "", diet: str = "") -> StandIns:
    trials = SwapTrials(menu)
    problem, (day, meal, served) = trials.problem, serving
    groups = dict(Dish.objects.exclude(exchange_group="").values_list("code", "exchange_group"))
    defined = set(Dish.objects.filter(equivalents__code=served).values_list("code", flat=True))
    take_up = {
        each.choice: menu.take_up[choice_key(each)]
        for each in menu.plan.choices
        if (each.day, each.meal, each.dish) == serving
    }
    day_cost = Totals(menu, [day]).cost

    def ratio(code: str) -> Decimal | None:
        return exchange_ratio(groups.get(served, ""), groups.get(code, ""))

    def stand_in(code: str) -> StandIn:
        price, servings = price_of(problem, code), ratio(code)
        extra_cost = difference(price, price_of(problem, served))
        cost = total([day_cost.cost, extra_cost])
        trial = trials.judge(*serving, problem.dish(code)) if price is not None else None
        return StandIn(
            code=code,
            extra_cost=extra_cost,
            day_cost=cost,
            over_goal=bool(replace(day_cost, cost=cost).over),
            breaks=[fault for fault in trial.breaks if _concerns_the_guest(fault)] if trial else [],
            day_holds=trial is not None and not any(map(_concerns_the_guest, trial.remaining)),
            defined=code in defined,
            exchange_group=str(ExchangeGroup(groups[code]).label) if code in groups else "",
            servings=servings,
            matching_cost=None if servings is None or price is None else servings * price,
            take_up=take_up.get(code),
        )

    def best(dishes: list[engine.Dish], most: int) -> list[StandIn]:
        """Those that break least come first; the dishes arrive cheapest first."""
        judged = [stand_in(dish.id) for dish in dishes[: MOST_JUDGED // 2]]
        return sorted(judged, key=lambda each: len(each.breaks))[:most]

    free = [dish for dish in trials.candidates(day, meal, search=search, diet=diet) if dish.id not in take_up]
    free.sort(key=lambda dish: dish.price)
    course = problem.dish(served).course if served in problem.dish_index else None
    exchanges = [d for d in free if not search and d.id not in defined and d.course == course and ratio(d.id)]
    return StandIns(
        offered=[stand_in(code) for code in take_up],
        defined=[] if search else best([dish for dish in free if dish.id in defined], SEARCH_RESULTS_SHOWN),
        same_group=best([dish for dish in exchanges if groups[dish.id] == groups[served]], SUGGESTIONS_SHOWN),
        other_groups=best([dish for dish in exchanges if groups[dish.id] != groups[served]], SUGGESTIONS_SHOWN),
        found=best(free, SEARCH_RESULTS_SHOWN) if search else [],
    )


def _concerns_the_guest(fault: Fault) -> bool:
    return fault.rule not in RULES_OF_THE_MENU


def set_equivalent(dish: str, other: str, *, equivalent: bool = True) -> None:
    """Record in the catalogue that two dishes, by code, are or are not equivalent. It holds both ways."""
    pair = list(Dish.objects.filter(code__in=[dish, other]))
    if len(pair) != 2:
        raise ValidationError(_("Choose two different dishes of the catalogue."))
    (pair[0].equivalents.add if equivalent else pair[0].equivalents.remove)(pair[1])
