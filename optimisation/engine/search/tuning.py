"""The search's settings, from a random search over several problems. None needs to be exact.

Temperatures, tolerances and weights are in typical dish costs, and a row's weight is for being off by a typical dish,
so they suit any currency and unit. A pair runs geometrically from the start of a phase to its end.

At each penalty update a broken rule's weight is multiplied by `1 + increase`, and a kept one's by
`1 - increase × odds`. So a weight holds steady where the odds of finding its rule broken are `odds`.
"""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Tuning:
    """Every number that shapes the search."""

    anneal_share: float = 0.65  # of the run; polishing takes the rest
    temperature: tuple[float, float] = (0.17, 0.027)
    # Weights that move slowly matter more than anything else here.
    penalty_increase: float = 0.0006
    limit_increase: float = 0.002
    least_update_rate: float = 0.5
    broken_odds: tuple[float, float] = (0.15, 0.07)
    clash_odds: tuple[float, float] = (0.15, 0.02)
    least_weight: float = 1.0
    least_course_weight: float = 2.0
    least_limit_weight: float = 1.5
    most_weight: float = 1000.0
    # Each time an anneal cannot be repaired, courses, weekly rules and limits weigh this much more, up to the most.
    count_factor_step: float = 3.0
    most_count_factor: float = 9.0
    sharing: float = 0.04  # how far each day's weights are drawn to the mean of all days, after each walk

    # Overshoot is a rule that may stay broken. At its full weight from the start, the search would freeze.
    goal_weight: float = 4.0  # at most, against the score's 1
    goal_cost_factor: float = 1.0  # how much of the broken goals' weight is added to the cost factor

    # A dish's part of a candidate list goes with (times lately accepted) ** power, on top of an even floor.
    candidate_power: float = 0.12
    candidate_floor: float = 0.2

    sampling_from: float = 0.55  # of the anneal
    sampling_pause: float = 1.5  # times as long as the last sample took
    sample_seconds_per_day: float = 0.02

    repair_temperature: tuple[float, float] = (0.028, 0.05)
    repair_increase: tuple[float, float] = (0.0007, 0.005)
    repair_odds: tuple[float, float] = (0.15, 0.05)
    repair_growth: float = 1.0  # what all weights are multiplied by after each walk of a repair
    most_repair_growth: float = 30.0  # in all

    excursion_steps: int = 40_000
    excursion_temperature: float = 0.055
    excursion_increase: float = 0.005
    excursion_odds: float = 0.2
    excursion_limit_factor: float = 2.0
    excursion_goal_factor: float = 3.0
    tolerance: tuple[float, float] = (0.04, 0.005)  # how much worse a day an excursion may end on
    overshoot_tolerance_factor: float = 0.8
    spare_tolerance_factor: float = 3.0

    change_cost: float = 10.0  # of each serving added or dropped, when the fewest changes are asked for

    # Under the aim appeal the unit is the dishes' spread in appeal, or this share of it if all have the same.
    even_appeal_spread: float = 0.3
    least_appeal_step: float = 0.01  # of the spread: finer differences may give way to the score
    dishes_per_appeal_step: float = 4.0  # the least step in appeal outweighs the score of so many of the dearest
    ties_from: float = 0.6  # of the polish

    # At low odds, weights that a short anneal drove up would never come down in the next.
    forgets_weights: bool = False
    # The settings to go on with once an anneal cannot be repaired.
    fallback: "Tuning | None" = None


TUNING = Tuning()
# Under the aim appeal every dish added is a gain, and larger than the spread that is the unit. Counts must weigh more.
APPEAL_TUNING = replace(
    TUNING,
    temperature=(0.6, 0.04),
    penalty_increase=0.0015,
    broken_odds=(0.08, 0.02),
    least_course_weight=6.0,
    least_limit_weight=6.0,
    repair_growth=1.05,
)
# Stations have many dishes, each with a small and uneven part of the cost. So they need a wider range of temperatures.
_WIDE = replace(TUNING, anneal_share=0.85, temperature=(1.5, 0.01), penalty_increase=0.003, limit_increase=0.006)
_WIDE = replace(_WIDE, excursion_temperature=0.01, tolerance=(0.01, 0.002))
# Where valid menus lie close together, as at a large buffet, it pays to keep near them. Where not, `_WIDE` takes over.
STATION_TUNING = replace(
    _WIDE,
    broken_odds=(0.03, 0.003),
    clash_odds=(0.02, 0.001),
    least_weight=0.5,
    least_limit_weight=6.0,
    repair_temperature=(0.005, 0.08),
    repair_growth=1.12,
    forgets_weights=True,
    fallback=_WIDE,
)
STATION_APPEAL_TUNING = replace(
    STATION_TUNING,
    anneal_share=0.7,
    broken_odds=(0.15, 0.02),
    clash_odds=(0.1, 0.005),
    fallback=replace(_WIDE, anneal_share=0.7, least_limit_weight=6.0),
)


def between(ends: tuple[float, float], progress: float) -> float:
    """A pair's value at a share of its phase."""
    return float(ends[0] * (ends[1] / ends[0]) ** progress)
