"""A draft as it would be published now: frozen at the current catalogue, and checked on those very figures."""

import datetime
from dataclasses import dataclass, replace
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foods.figures import Catalogue
from menuplanning.hotels.dates import check_year
from optimisation.engine.checker import Fault, check_menu
from optimisation.engine.kinds import FaultKind
from optimisation.engine.problem import WEEK, Problem
from optimisation.menus.costs import total
from optimisation.menus.freshness import with_earlier_draws
from optimisation.menus.models import Menu
from optimisation.publishing.cards import Card, dishes_of
from optimisation.publishing.schedule import dates_from, days_before_start
from optimisation.publishing.versions.snapshot import Snapshot
from optimisation.publishing.versions.taking_snapshots import card_of, dishes_on, take_snapshot
from optimisation.targets.freezing import freeze

LONGEST_SPAN_DAYS = 731


@dataclass(frozen=True)
class Proof:
    start_date: datetime.date
    last_date: datetime.date
    snapshot: Snapshot
    cards: dict[str, Card]
    dish_keys: dict[str, int]
    faults: list[Fault]

    @property
    def total_cost(self) -> Decimal | None:
        """For one guest, once through the menu."""
        return total(self.snapshot.daily_costs(self.start_date))

    def day_on(self, date: datetime.date) -> int:
        return (date - self.start_date).days % len(self.snapshot.days) + 1


def prove(menu: Menu, start_date: datetime.date | None = None, until: datetime.date | None = None) -> Proof:
    """Raises ValidationError for dates that make no span, and for a draft that cannot be frozen."""
    start = start_date or menu.start_date
    check_year(start, "start_date")
    last = until or start + datetime.timedelta(menu.days - 1)
    if last < start:
        raise ValidationError({"until": _("The last day is before the first.")})
    if (last - start).days >= LONGEST_SPAN_DAYS:
        raise ValidationError({"until": _("A menu is published for two years at most.")})

    catalogue = Catalogue()
    dishes = {dish.code: dish for dish in dishes_on(menu, catalogue)}
    problem, plan = _problem_now(menu, start, catalogue), menu.plan
    snapshot = take_snapshot(menu, catalogue, start, last, problem)
    proof = Proof(
        start_date=start,
        last_date=last,
        snapshot=snapshot,
        cards={code: card_of(dish, catalogue) for code, dish in dishes.items()},
        dish_keys={code: dish.pk for code, dish in dishes.items()},
        faults=[],
    )
    faults = check_menu(problem, plan)
    if (last - start).days >= menu.days:
        # Its first day now follows its last, whatever it was planned for.
        faults += check_menu(replace(problem, cyclic=True, previous=()), plan)
        faults += _out_of_season(proof, catalogue) + _themes_on_other_weekdays(menu, proof, catalogue)
    return replace(proof, faults=list({fault.message: fault for fault in faults}.values()))


def _problem_now(menu: Menu, start: datetime.date, catalogue: Catalogue) -> Problem:
    previous = days_before_start(menu.targets, start)
    now = freeze(menu.targets, start, days=menu.days, previous=previous, catalogue=catalogue).problem
    return with_earlier_draws(now, menu.frozen.problem)


def _out_of_season(proof: Proof, catalogue: Catalogue) -> list[Fault]:
    """The checker sees the first round only. A dish is named once, for the first repeat outside its season."""
    faults: dict[str, Fault] = {}
    for date in dates_from(proof.start_date, proof.last_date)[len(proof.snapshot.days) :]:
        day = proof.day_on(date)
        for code in dishes_of(proof.snapshot.days[day - 1]):
            dish = catalogue.dishes[code]
            if dish.months and date.month not in dish.months and code not in faults:
                message = _("%(dish)s is out of season when it comes round on %(date)s.") % {"dish": dish, "date": date}
                faults[code] = Fault(rule=FaultKind.SEASON, day=day, dish=code, message=message)
    return list(faults.values())


def _themes_on_other_weekdays(menu: Menu, proof: Proof, catalogue: Catalogue) -> list[Fault]:
    """A cycle that is no whole weeks long starts each round on another weekday. The first round at fault is named."""
    if menu.days % WEEK == 0 or not menu.targets.themes.exists():
        return []
    for start in dates_from(proof.start_date, proof.last_date)[:: menu.days][1:WEEK]:
        problem = freeze(menu.targets, start, days=menu.days, catalogue=catalogue).problem
        served = (proof.last_date - start).days + 1
        found = [
            each
            for each in check_menu(problem, menu.plan)
            if each.rule == FaultKind.THEME and (each.day or 0) <= served
        ]
        if found:
            opening = _("When the menu starts again on %(date)s:") % {"date": start}
            return [replace(fault, message=f"{opening} {fault.message}") for fault in found]
    return []
