"""From a hotel's answers to five questions, to targets that plan."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import count

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from foods.figures import Catalogue
from foods.models import Nutrient
from foods.upkeep.history import last_change, record_changes, recording
from menuplanning.hotels.tenancy import lock_hotel
from optimisation.menus.models import Menu
from optimisation.planning.models import Run
from optimisation.publishing.models import Board
from optimisation.targets import presets
from optimisation.targets.models import Targets
from optimisation.targets.service import Style
from optimisation.targets.service_presets import OFFERS, apply_service

ALL_INCLUSIVE = "AI"
# As many as nutrient limits over four weeks need.
DISHES_FOR_NUTRITION = 100


@dataclass(frozen=True)
class Answers:
    guests: Mapping[Board, int]  # on the boards that the hotel sells
    styles: Mapping[str, Style]  # by the meal's code; a buffet unless given
    budget: Decimal  # for a day of a guest who comes to every meal


@transaction.atomic
def set_up(answers: Answers, *, by: User | None, archive_presets: bool = True) -> Targets:
    """Answering again replaces the targets of the same kind, unless somebody has changed them since."""
    lock_hotel()
    meals = {meal.code for board in answers.guests for meal in board.meals.all()} & {meal for meal, _style in OFFERS}
    if not meals:
        raise ValidationError(_("These boards include no breakfast, lunch or dinner. Give them their meals first."))
    styles = {meal: answers.styles.get(meal, Style.BUFFET) for meal in meals}
    fullest = max(answers.guests, key=lambda board: board.meals.count())
    all_set = all(style == Style.SET for meal, style in styles.items() if meal not in presets.LIGHT_MEALS)
    targets = _targets_called(_name(fullest, styles))
    if all_set and _has_nutrients():
        served = {meal.code for board in answers.guests for meal in board.meals.all()}
        presets.apply_set_menus(targets, served, answers.budget)
    else:
        drinks = any(board.code == ALL_INCLUSIVE for board in answers.guests)
        apply_service(targets, styles, guests=sum(answers.guests.values()), budget=answers.budget, drinks=drinks)
    record_changes([targets], by=by, reason=_reason())
    for board in Board.objects.all():
        board.usual_guests = answers.guests.get(board)
        board.save(update_fields=["usual_guests"])
    if archive_presets:
        _archive_unused_presets(by)
    return targets


def _reason() -> str:
    return _("From the five questions")


def _name(board: Board, styles: Mapping[str, Style]) -> str:
    style = styles.get("dinner") or styles.get("lunch") or styles.get("breakfast")
    names = {
        Style.BUFFET: _("%(board)s, buffet"),
        Style.CHOICE: _("%(board)s, choice menu"),
        Style.SET: _("%(board)s, set menus"),
    }
    return names[style or Style.BUFFET] % {"board": board.local_name[:80]}


def _targets_called(name: str) -> Targets:
    def ours(numbered: str) -> Targets | None:
        if (stored := Targets.objects.filter(name=numbered).first()) is None:
            return Targets(name=numbered)
        change = last_change(stored)
        return stored if change and change.reason == _reason() else None

    return next(filter(None, (ours(name if number == 1 else f"{name} {number}") for number in count(1))))


def _has_nutrients() -> bool:
    catalogue = Catalogue()
    energies = (catalogue.figures(dish).nutrients.get(Nutrient.ENERGY) for dish in catalogue.dishes.values())
    return sum(energy is not None for energy in energies) >= DISHES_FOR_NUTRITION


def _archive_unused_presets(by: User | None) -> None:
    """Or data health would go on asking for the nutrients that they limit."""
    unused = [
        targets
        for targets in Targets.objects.filter(name__in=presets.SET_MENUS, archived=False)
        if not (last_change(targets) or any(kind.objects.filter(targets=targets).exists() for kind in (Run, Menu)))
    ]
    with recording(unused, by=by, reason=_reason()):
        Targets.objects.filter(pk__in=[targets.pk for targets in unused]).update(archived=True)
