"""Whether the catalogue and targets still are as a draft froze them, and bringing it up to date."""

import datetime
from collections.abc import Iterator
from dataclasses import replace

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foods.figures import Catalogue
from menuplanning.hotels import formats
from optimisation.engine.problem import Problem, Scenario
from optimisation.menus.edits.steps import changing
from optimisation.menus.models import FrozenProblem, Menu
from optimisation.menus.published import published_days_before
from optimisation.targets.freezing import Frozen, freeze

NAMES_SHOWN = 4


def drift_of(menu: Menu) -> list[str]:
    """How today's catalogue and targets differ from the draft's, in sentences. Empty when they do not."""
    try:
        now = _freeze_again(menu, menu.start_date, Catalogue()).problem
    except ValidationError as error:
        return [_("The targets can no longer be planned with."), *error.messages]
    then = menu.frozen.problem
    return [*_dish_drift(then, now), *_rule_drift(then, now)]


def bring_up_to_date(menu: Menu, *, revision: int, by: User, start_date: datetime.date | None = None) -> None:
    """Judge the same dishes by today's prices, recipes and targets, and on other dates if `start_date` is given."""
    start_date = start_date or menu.start_date
    catalogue = Catalogue()
    frozen = _freeze_again(menu, start_date, catalogue)
    frozen = replace(frozen, problem=with_earlier_draws(frozen.problem, menu.frozen.problem))
    with changing(menu, revision, by) as step:
        if start_date == menu.start_date:
            step.summary = _("Brought the menu up to date with the catalogue and targets.")
        else:
            step.summary = _("Moved the menu to start on %(date)s.") % {"date": formats.day(start_date)}
        menu.frozen, menu.start_date = FrozenProblem.store(frozen, catalogue), start_date


def _freeze_again(menu: Menu, start_date: datetime.date, catalogue: Catalogue) -> Frozen:
    previous = published_days_before(menu.targets, start_date)
    return freeze(menu.targets, start_date, days=menu.days, previous=previous, catalogue=catalogue, may_be_empty=True)


def with_earlier_draws(now: Problem, then: Problem) -> Problem:
    """Dishes whose contents are unchanged keep their scenarios, or a new price alone could break a nutrient rule."""
    if len(now.scenarios) != len(then.scenarios) or not now.scenarios:
        return now
    before, after = _ranges(then), _ranges(now)
    kept = [cell for cell, ranges in after.items() if before.get(cell) == ranges]
    into = [now.dish_index[dish] for dish, _n in kept], [now.nutrient_index[nutrient] for _d, nutrient in kept]
    out_of = [then.dish_index[dish] for dish, _n in kept], [then.nutrient_index[nutrient] for _d, nutrient in kept]
    scenarios, kept_cells = [], set(kept)
    for new, old in zip(now.scenarios, then.scenarios, strict=True):
        factors = new.factors.copy()
        factors[into] = old.factors[out_of]
        scenarios.append(replace(new, factors=factors, amounts=_outright_amounts(new, old, kept_cells)))
    return replace(now, scenarios=tuple(scenarios))


def _outright_amounts(new: Scenario, old: Scenario, kept: set[tuple[str, str]]) -> dict[str, dict[str, float]] | None:
    """The draws that no factor can state. A kept (dish, nutrient) has the old scenario's, unless that drew none."""
    amounts: dict[str, dict[str, float]] = {}
    for scenario in (new, old):
        for dish, drawn in (scenario.amounts or {}).items():
            for nutrient, amount in drawn.items():
                if scenario is new or (dish, nutrient) in kept:
                    amounts.setdefault(dish, {})[nutrient] = amount
    return amounts or None


def _ranges(problem: Problem) -> dict[tuple[str, str], object]:
    """All that the draws of each (dish, nutrient) depend on."""
    described = problem.uncertainty
    sources = {source.id: source for source in described.sources} if described else {}
    return {
        (dish.id, nutrient.id): (
            dish.nutrients[nutrient.id],
            nutrient.uncertain,
            {
                source: (quantity, sources[source].low.get(nutrient.id), sources[source].high.get(nutrient.id))
                for source, quantity in (described.dishes.get(dish.id, {}) if described else {}).items()
            },
        )
        for dish in problem.dishes
        for nutrient in problem.nutrients
    }


def _dish_drift(then: Problem, now: Problem) -> Iterator[str]:
    both = [(then.dish(dish.id), dish) for dish in now.dishes if dish.id in then.dish_index]
    before, after = _ranges(then), _ranges(now)
    other_contents = {cell[0] for cell, ranges in after.items() if before.get(cell, ranges) != ranges}
    details: tuple[str, ...] = ("name", "course", "meals", "families", "min_gap", "max_per_day", "max_uses", "days")
    details += ("appeal", "draw", "min_uses")
    same_groups = {group.id for group in then.groups} == {group.id for group in now.groups}
    kinds = {
        _("New prices: %(dishes)s."): [new for old, new in both if old.price != new.price],
        _("New nutrient contents: %(dishes)s."): [new for _old, new in both if new.id in other_contents],
        _("New allergen facts: %(dishes)s."): [new for old, new in both if old.allergens != new.allergens],
        _("Other details changed: %(dishes)s."): [
            new
            for old, new in both
            if any(getattr(old, name) != getattr(new, name) for name in details)
            or (same_groups and old.groups != new.groups)
            or (old.price == new.price and old.liking != new.liking)
        ],
        _("Can now be planned with: %(dishes)s."): [dish for dish in now.dishes if dish.id not in then.dish_index],
        _("Can no longer be planned with: %(dishes)s."): [d for d in then.dishes if d.id not in now.dish_index],
    }
    for sentence, dishes in kinds.items():
        if dishes:
            names = ", ".join(dish.label for dish in dishes[:NAMES_SHOWN])
            if len(dishes) > NAMES_SHOWN:
                names = _("%(names)s and %(count)d more") % {"names": names, "count": len(dishes) - NAMES_SHOWN}
            yield sentence % {"dishes": names}


def _rule_drift(then: Problem, now: Problem) -> Iterator[str]:
    rules = {
        "goals": _("cost goals"),
        "risk": _("allowed miss"),
        "nutrients": _("nutrient limits"),
        "meals": _("meals and courses"),
        "groups": _("food group limits"),
        "families": _("dish families"),
        "themes": _("themes"),
        "choices": _("choices"),
        "excluded_allergens": _("excluded allergens"),
        "pins": _("pinned dishes"),
        "cyclic": _("repeats across menus"),
    }
    if changed := [label for key, label in rules.items() if getattr(then, key) != getattr(now, key)]:
        yield _("The targets now differ in: %(rules)s.") % {"rules": ", ".join(changed)}
