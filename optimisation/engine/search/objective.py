"""What the kernel minimises after overshoot: the later criteria of the ranking, folded into one cost."""

from typing import NamedTuple

import numpy as np

from ..problem import Floats
from .rules import Rules
from .tuning import APPEAL_TUNING, STATION_APPEAL_TUNING, STATION_TUNING, TUNING, Tuning


class Objective(NamedTuple):
    """A menu costs `score_weight × score − Σ appeal`."""

    score_weight: float
    appeal: Floats  # [serving]
    sizes: Floats  # [serving]: about what is at stake in choosing it, which sets temperatures and weights
    tuning: Tuning
    # The temperature at which the score decides between menus of equal appeal, as a share of the usual one.
    tie_temperature: float = 1.0


def least_score(rules: Rules) -> Objective:
    sizes = np.maximum(rules.goal_shares.sum(axis=0), np.abs(rules.score)) * rules.usual_servings
    return Objective(1.0, np.zeros(rules.size), sizes, TUNING if rules.stations is None else STATION_TUNING)


def fewest_changes(objective: Objective, rules: Rules) -> Objective:
    """A change is then what is at stake in every choice, however small the dish. That suits a set menu's settings."""
    if objective.tuning is TUNING:
        return objective
    size = float(np.quantile(objective.sizes, 0.9)) if rules.size else 0.0
    return objective._replace(sizes=np.full(rules.size, size), tuning=TUNING, tie_temperature=1.0)


def most_appeal(rules: Rules) -> Objective:
    """The score weighs so little that no few dishes' worth of it makes up for the least step in appeal."""
    assert rules.appeal is not None
    free = (rules.allowed & ~rules.required).any(axis=0)
    appeal, scores = rules.appeal[free], least_score(rules).sizes[free]
    levels = np.unique(np.append(appeal, 0).round(6))
    spread = float(appeal.std()) if len(levels) > 2 else TUNING.even_appeal_spread * float(levels[-1])
    step = max(float(np.diff(levels).min()), TUNING.least_appeal_step * spread)
    weight = step / (TUNING.dishes_per_appeal_step * (float(scores.max()) or 1.0))
    ties = min(1.0, weight * float(scores.mean()) / spread) or 1.0
    tuning = APPEAL_TUNING if rules.stations is None else STATION_APPEAL_TUNING
    return Objective(weight, rules.appeal, np.full(rules.size, spread), tuning, ties)
