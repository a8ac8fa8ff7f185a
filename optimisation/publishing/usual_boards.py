"""The boards that a new hotel starts with."""

from typing import Any

from foods.models import Meal
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_scope
from optimisation.publishing.models import Board

# The Greek names are model-translated. No meals named means all of them.
USUAL_BOARDS = [
    ("BB", "Bed and breakfast", "Με πρωινό", ["breakfast"]),
    ("HB", "Half board", "Ημιδιατροφή", ["breakfast", "dinner"]),
    ("FB", "Full board", "Πλήρης διατροφή", ["breakfast", "lunch", "dinner"]),
    ("AI", "All inclusive", "Όλα συμπεριλαμβανόμενα", []),
]


def add_usual_boards(instance: Hotel, created: bool, raw: bool, **_signal: Any) -> None:
    if not created or raw:
        return
    with hotel_scope(instance):
        meals = list(Meal.objects.all())
        for position, (code, name, greek, included) in enumerate(USUAL_BOARDS, 1):
            board = Board.objects.create(code=code, name=name, names={"el": greek}, position=position)
            board.meals.add(*(meal for meal in meals if not included or meal.code in included))
