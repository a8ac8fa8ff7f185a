"""The engine's advice in the terms of the targets' fields, which state a whole day even where only part is served."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from foods.models import Nutrient
from optimisation.engine.conflicts.loosening import SHARES, current, loosens_downwards, round_unit, rounded, subject
from optimisation.engine.conflicts.phrases import described, label, suggestion
from optimisation.engine.kinds import RuleKind
from optimisation.engine.problem import Problem
from optimisation.engine.result import Conflict, Rule, Suggestion
from optimisation.engine.wording import amount, capitalised, number, times
from optimisation.targets.limits import Limits
from optimisation.targets.models import Targets
from optimisation.targets.suggestions.admin_links import ENDS

# A bound on a scaled limit would be taken for a value to type.
BOUND = re.compile(r" No (minimum above|maximum below) .+? can be kept\.")


class FieldTerms:
    """Values are rounded to the looser side, so a change that gave a menu still does. Shares stay fractions of 1."""

    def __init__(self, targets: Targets, problem: Problem) -> None:
        self.targets, self.problem, self.limits = targets, problem, Limits(targets)
        self.all_served = all(rule.served for rule in self.limits.meal_rules)
        self.scaled = (self.limits.scale, self.limits.upper_scale) != (1, 1)

    def conflicts(self, conflicts: Iterable[Conflict]) -> list[Conflict]:
        return [
            replace(each, message=self._message(each), suggestions=tuple(map(self.suggestion, each.suggestions)))
            for each in conflicts
        ]

    def suggestion(self, way: Suggestion) -> Suggestion:
        if way.value is None:
            return way
        if way.kind == RuleKind.MEAL and not self.all_served:
            # The meals' shares scale every other limit, so this is not the change that was tried.
            return suggestion(self.problem, way.rule, self._meal_share(way.rule, way.value))
        if not self._is_scaled(way.rule):
            return way
        value = self._whole_day(way.rule, way.value)
        return replace(way, value=value, message=suggestion(self._as_typed, way.rule, value).message)

    def described(self, rule: Rule) -> str:
        return described(self._as_typed, rule)

    def _is_scaled(self, rule: Rule) -> bool:
        is_amount = rule.kind == RuleKind.NUTRIENT and rule.field not in SHARES and rule.id != Nutrient.CARBON
        return self.scaled and (is_amount or rule.kind == RuleKind.GROUP)

    def _whole_day(self, rule: Rule, value: float) -> float:
        """The least change to the field that `Limits` scales to this value, or past it."""
        sign, scale = (-1, self.limits.scale) if loosens_downwards(rule) else (1, self.limits.upper_scale)
        if rule.kind == RuleKind.GROUP:
            return math.ceil((value + 0.9) / scale - 1e-3) - 1 if sign < 0 else int((value - 1) / scale + 1e-3) + 1
        return rounded(value / scale, max(0.01, round_unit(value / scale)), sign)

    def _meal_share(self, rule: Rule, share: float) -> float:
        limits, end, sign = Limits(self.targets), ENDS[rule.field], -1 if loosens_downwards(rule) else 1
        row = next((row for row in limits.meal_rules if row.meal.code == rule.id and row.served), None)
        if row is None:
            return share
        for percent in range(int(getattr(row, end)), 101 if sign > 0 else -1, sign):
            setattr(row, end, percent)
            if sign * (current(replace(self.problem, meals=limits.meals()), rule) - share) >= 0:
                break
        return float(getattr(row, end)) / 100

    @cached_property
    def _as_typed(self) -> Problem:
        """The problem with its limits unscaled, but for those that the targets no longer have."""
        whole, known = Limits(self.targets), list(Nutrient.objects.all())
        whole.scale = whole.upper_scale = 1.0
        nutrients = dict(zip(self.limits.nutrients(known), whole.nutrients(known), strict=True))
        groups = dict(zip(self.limits.groups(), whole.groups(), strict=True))
        return replace(
            self.problem,
            nutrients=tuple(nutrients.get(each, each) for each in self.problem.nutrients),
            groups=tuple(groups.get(each, each) for each in self.problem.groups),
        )

    def _message(self, conflict: Conflict) -> str:
        if not self.scaled:
            return conflict.message
        message = BOUND.sub("", conflict.message)
        for scaled, typed in self._phrases():
            message = message.replace(scaled, typed).replace(capitalised(scaled), capitalised(typed))
        return message

    def _phrases(self) -> Iterator[tuple[str, str]]:
        """How a conflict names each scaled limit, and the same as it was typed."""
        problem, typed = self.problem, self._as_typed
        for kind in (RuleKind.NUTRIENT, RuleKind.GROUP):
            for item in getattr(problem, kind.collection):
                for rule in (Rule(kind, item.id, end) for end in ("min", "max") if getattr(item, end) is not None):
                    if (value := current(problem, rule)) == current(typed, rule):
                        continue
                    part = f"({amount(value, item) if kind == RuleKind.NUTRIENT else number(value)} in your meals)"
                    yield described(problem, rule), f"{described(typed, rule)} {part}"
                    if (kind, rule.field, item.per) == (RuleKind.GROUP, "min", "week"):
                        name, asked = label(problem, rule), subject(typed, rule).min
                        yield f"{name} {times(value)} a week", f"{name} {times(asked)} a week {part}"
