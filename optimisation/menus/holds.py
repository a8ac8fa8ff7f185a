"""What a chef has settled on a draft: locked dishes and meals, and banned dishes."""

from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from optimisation.engine import problem as engine


class PlacedDish(NamedTuple):
    day: int
    meal: str
    dish: str


@dataclass(frozen=True)
class Holds:
    dishes: frozenset[PlacedDish] = frozenset()
    meals: frozenset[tuple[int, str]] = frozenset()
    banned_at: frozenset[PlacedDish] = frozenset()
    banned: frozenset[str] = frozenset()
    # Those of `meals` that are locked only because their day is. Unlocking the day frees these, and no others.
    with_their_day: frozenset[tuple[int, str]] = frozenset()

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Holds":
        return cls(
            dishes=frozenset(PlacedDish(*each) for each in data.get("dishes", ())),
            meals=frozenset((day, meal) for day, meal in data.get("meals", ())),
            banned_at=frozenset(PlacedDish(*each) for each in data.get("banned_at", ())),
            banned=frozenset(data.get("banned", ())),
            with_their_day=frozenset((day, meal) for day, meal in data.get("with_their_day", ())),
        )

    def to_json(self) -> dict[str, Any]:
        return {each.name: engine.plain(sorted(getattr(self, each.name))) for each in fields(self)}

    def locks(self, serving: PlacedDish) -> bool:
        return serving in self.dishes or (serving.day, serving.meal) in self.meals

    def bans(self, serving: PlacedDish) -> bool:
        return serving.dish in self.banned or serving in self.banned_at

    def pins(self, problem: engine.Problem) -> tuple[engine.Pin, ...]:
        """The problem's own pins, then the locked and banned dishes that it knows."""
        everywhere = (
            PlacedDish(day, meal, dish)
            for dish in self.banned & problem.dish_index.keys()
            for meal in problem.dish(dish).meals
            for day in range(1, problem.days + 1)
        )
        held = [(each, True) for each in self.dishes] + [(each, False) for each in {*self.banned_at, *everywhere}]
        own = [
            engine.Pin(day=day, meal=meal, dish=dish, served=served)
            for (day, meal, dish), served in sorted(held)
            if dish in problem.dish_index and meal in problem.meal_index
        ]
        return (*problem.pins, *own)
