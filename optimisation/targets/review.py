"""What can be said of a set of targets before any run."""

import datetime
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError

from foods.figures import Catalogue
from menuplanning.hotels.tenancy import current_hotel
from optimisation.engine.conflicts.counting import counting_conflicts
from optimisation.engine.problem import Problem
from optimisation.engine.result import Conflict
from optimisation.engine.servable import servable
from optimisation.targets.freezing import LeftOut, freeze
from optimisation.targets.idle_rules import idle_rules
from optimisation.targets.models import Targets
from optimisation.targets.suggestions.field_terms import FieldTerms


@dataclass(frozen=True)
class Review:
    """No conflict does not prove that a menu exists: these are only the ones that counting finds."""

    start_date: datetime.date
    problem: Problem | None = None
    # Why there is no problem at all, such as an empty catalogue.
    faults: list[str] = field(default_factory=list)
    conflicts: list[Conflict] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    # Complete, but out of season throughout, or not known to be free of an excluded allergen.
    ruled_out: list[str] = field(default_factory=list)
    eased: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def dishes(self) -> int:
        return len(self.problem.dishes) - len(self.ruled_out) if self.problem else 0


def review(targets: Targets, start_date: datetime.date | None = None, catalogue: Catalogue | None = None) -> Review:
    """Seasons and weekdays depend on the start, which is next Monday unless given."""
    today = current_hotel().today()
    start_date = start_date or today + datetime.timedelta(days=7 - today.weekday())
    try:
        frozen = freeze(targets, start_date, catalogue=catalogue)
    except ValidationError as error:
        return Review(start_date, faults=error.messages)
    problem = frozen.problem
    ever = servable(problem).sum(axis=(0, 1))
    ruled_out = [dish.name for dish, served in zip(problem.dishes, ever, strict=True) if not served]
    conflicts = FieldTerms(targets, problem).conflicts(counting_conflicts(problem))
    return Review(
        start_date, problem, [], conflicts, frozen.left_out, ruled_out, frozen.eased, list(idle_rules(targets))
    )
