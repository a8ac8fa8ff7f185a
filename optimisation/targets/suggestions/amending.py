"""Making the change that a suggestion names, in the targets or in the catalogue."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, assert_never

from django.contrib.auth.models import User
from django.db import models

from foods.models import Dish, Family, Nutrient
from foods.upkeep.history import recording
from optimisation.engine.conflicts.loosening import SHARES, loosens_downwards, members
from optimisation.engine.kinds import RuleKind
from optimisation.engine.problem import Problem
from optimisation.engine.result import Suggestion
from optimisation.targets.models import CourseRule, Targets, Theme
from optimisation.targets.models.limits import RangeRule
from optimisation.targets.suggestions.admin_links import ENDS, rule_row


@dataclass(frozen=True)
class Amendment:
    """New values for some rows. With `unlink` they leave that list of the targets; with neither, they go."""

    rows: Sequence[models.Model]
    values: Mapping[str, Any] = field(default_factory=dict)
    unlink: str = ""

    @property
    def in_catalogue(self) -> bool:
        return not self.unlink and isinstance(self.rows[0], Dish | Family)

    def make(self, targets: Targets, *, by: User, reason: str) -> None:
        stored = type(self.rows[0])._default_manager.filter(pk__in=[row.pk for row in self.rows])
        with recording(self.rows if self.in_catalogue else [targets], by=by, reason=reason):
            if self.unlink:
                getattr(targets, self.unlink).remove(*self.rows)
            elif self.values:
                stored.update(**self.values)
            else:
                stored.delete()


def amendment_for(targets: Targets, problem: Problem, start: datetime.date, way: Suggestion) -> Amendment | None:
    """`way` is in the terms of the fields. None where a person has to act, as in adding dishes."""
    amendment = _amendment(targets, problem, start, way)
    return amendment if amendment and amendment.rows else None


def _amendment(targets: Targets, problem: Problem, start: datetime.date, way: Suggestion) -> Amendment | None:
    kind = RuleKind.of(way.kind)
    match kind:
        case RuleKind.NUTRIENT if way.id == Nutrient.CARBON:
            return Amendment([targets], {"carbon_cap": _typed(way)})
        case RuleKind.NUTRIENT | RuleKind.MEAL | RuleKind.GROUP | RuleKind.COURSE:
            row = rule_row(targets, way, start)
            return Amendment([row], {ENDS[way.field]: _typed(way)}) if isinstance(row, RangeRule) else None
        case RuleKind.THEME:
            return _eased_theme(rule_row(targets, way, start), way)
        case RuleKind.CHOICE | RuleKind.PIN:
            row = rule_row(targets, way, start)
            return Amendment([row]) if row else None
        case RuleKind.RISK:
            return Amendment([targets], {"allowed_miss_percent": _typed(way)})
        case RuleKind.PREVIOUS:
            return Amendment([targets], {"sequence": Targets.Sequence.ALONE})
        case RuleKind.ALLERGEN:
            return Amendment(list(targets.excluded_allergens.filter(code=way.id)), unlink="excluded_allergens")
        case RuleKind.DISH:
            return Amendment(list(targets.weekly_dishes.filter(code=way.id)), unlink="weekly_dishes")
        case RuleKind.FAMILY:
            return Amendment(list(Family.objects.filter(code=way.id)), {way.field: _typed(way)})
        case RuleKind.COURSE_DISHES | RuleKind.GROUP_DISHES | RuleKind.THEME_DISHES:
            return None if way.field == "add" else _eased_dishes(targets, problem, way)
        case RuleKind.SEASON | RuleKind.LOCK:
            return None
        case _:
            assert_never(kind)


def _typed(way: Suggestion) -> Decimal | None:
    if way.value is None:
        return None
    is_percent = way.field in SHARES or way.kind == RuleKind.RISK
    rounding = "ROUND_FLOOR" if loosens_downwards(way.rule) else "ROUND_CEILING"
    return (Decimal(str(way.value)) * (100 if is_percent else 1)).quantize(Decimal("0.01"), rounding)


def _eased_theme(row: models.Model | None, way: Suggestion) -> Amendment | None:
    if isinstance(row, CourseRule) and row.minimum:
        return Amendment([row], {"meat_free_percent": int(100 * (way.value or 0) / row.minimum) or None})
    if not isinstance(row, Theme):
        return None
    asks_nothing = way.field == "min" and not way.value and row.maximum is None
    return Amendment([row], {} if asks_nothing else {ENDS[way.field]: _typed(way)})


def _eased_dishes(targets: Targets, problem: Problem, way: Suggestion) -> Amendment | None:
    codes = [dish.id for dish in members(problem, way.rule)]
    # A signature dish's week between servings is no field of the dish.
    if targets.weekly_dishes.filter(code__in=codes).exists():
        return None
    stricter = {f"{way.field}__{'gt' if loosens_downwards(way.rule) else 'lt'}": int(way.value or 0)}
    return Amendment(list(Dish.objects.filter(code__in=codes, **stricter)), {way.field: _typed(way)})
