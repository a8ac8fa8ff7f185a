"""Released names that no new one can stand in for. Only `menuplanning.moved` leads here."""

from typing import Any

from .kernel.annealing import WalkParameters
from .kernel.moves import MOVES
from .parallel import ParallelSearch
from .search_thread import SearchThread

REPLACE, REPLACE_COURSE, REPLACE_MEAL, ADD, DROP, MOVE, SWAP_MEALS, TRADE, REPLACE_TWO = range(9)
MOVE_SHARES = {position: move.frequency for position, move in enumerate(MOVES)}


def _of_penalties(name: str) -> Any:
    return property(lambda self: getattr(self.penalties, name), lambda self, to: setattr(self.penalties, name, to))


class Walker(SearchThread):
    scale = _of_penalties("scale")
    heat = _of_penalties("cost_factor")
    firmness = _of_penalties("count_factor")
    reset_weights = _of_penalties("reset")
    tighten = _of_penalties("escalate")

    def pace(
        self, temperature: float, rise: float, odds: float, limit_rise: float, clash_odds: float
    ) -> WalkParameters:
        return self.penalties.parameters(temperature, rise, odds, limit_rise, clash_odds)


class Team(ParallelSearch):
    thread_class = Walker
