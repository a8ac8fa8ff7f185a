"""The changes that a request can make to a draft, and what each has to say."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_serializer
from rest_framework import serializers

from menuplanning.api.schema import example
from menuplanning.api.serializers import Day, Input, OneOf
from optimisation.menus import drafts, freshness
from optimisation.menus.edits import choices, dishes, locks
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Menu

SERVING = ("day", "meal", "dish")


@dataclass(frozen=True)
class Edit:
    """`act` takes the menu, then the serving if it needs one, then the other fields by name."""

    act: Callable[..., None]
    needs: tuple[str, ...] = SERVING
    may_take: tuple[str, ...] = ()


def _move(menu: Menu, serving: PlacedDish, to_day: int, to_meal: str, **who: Any) -> None:
    dishes.move_dish(menu, serving, to_day, to_meal, **who)


def _trade(menu: Menu, serving: PlacedDish, to_day: int, to_meal: str, other: str = "", **who: Any) -> None:
    dishes.trade_dishes(menu, serving, PlacedDish(to_day, to_meal, other), **who)


EDITS = {
    "add": Edit(dishes.add_dish),
    "remove": Edit(dishes.remove_dish),
    "swap": Edit(dishes.swap_dish, (*SERVING, "other")),
    "move": Edit(_move, (*SERVING, "to_day", "to_meal")),
    "trade": Edit(_trade, (*SERVING, "to_day", "to_meal"), ("other",)),
    "lock": Edit(locks.lock_dish),
    "unlock": Edit(partial(locks.lock_dish, locked=False)),
    "lock_meals": Edit(locks.lock_meals, ("day",), ("meal",)),
    "unlock_meals": Edit(partial(locks.lock_meals, locked=False), ("day",), ("meal",)),
    "ban": Edit(locks.ban_dish),
    "ban_everywhere": Edit(partial(locks.ban_dish, everywhere=True)),
    "lift_bans": Edit(locks.lift_bans, ("dish",)),
    "offer_choice": Edit(choices.offer_choice, (*SERVING, "other"), ("take_up",)),
    "withdraw_choice": Edit(choices.withdraw_choice, (*SERVING, "other")),
    "rename": Edit(drafts.rename_menu, ("name",)),
    "refresh": Edit(freshness.bring_up_to_date, (), ("start_date",)),
}
_FIELDS_OF_EACH = "\n".join(
    f"- `{name}`: " + ", ".join([*edit.needs, *(f"optionally {field}" for field in edit.may_take)])
    for name, edit in EDITS.items()
)


class RevisionSerializer(Input):
    revision = serializers.IntegerField(help_text="The one that you last read. If it has moved on, the answer is 409.")


@extend_schema_serializer(
    examples=[example("Swap", revision=1, action="swap", day=2, meal="lunch", dish="moussaka", other="pastitsio")]
)
class EditSerializer(RevisionSerializer):
    action = OneOf(list(EDITS), help_text=f"Each takes these fields:\n{_FIELDS_OF_EACH}")
    day = serializers.IntegerField(required=False, min_value=1, max_value=drafts.MOST_DAYS)
    meal = serializers.CharField(required=False, max_length=64)
    dish = serializers.CharField(required=False, max_length=64)
    other = serializers.CharField(required=False, max_length=64, help_text="The code of the second dish.")
    to_day = serializers.IntegerField(required=False, min_value=1, max_value=drafts.MOST_DAYS)
    to_meal = serializers.CharField(required=False, max_length=64)
    take_up = serializers.FloatField(required=False, min_value=0, max_value=1)
    name = serializers.CharField(required=False, max_length=drafts.LONGEST_NAME)
    start_date = Day(required=False)

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        edit = EDITS[values["action"]]
        taken = {"action", "revision", *edit.needs, *edit.may_take}
        faults = {name: _("“%(action)s” needs this.") % values for name in edit.needs if name not in values}
        faults |= {name: _("“%(action)s” does not take this.") % values for name in values if name not in taken}
        if faults:
            raise serializers.ValidationError(faults)
        return values


def apply_edit(menu: Menu, action: str, *, by: User, **values: Any) -> None:
    serving = [PlacedDish(*map(values.pop, SERVING))] if values.keys() >= set(SERVING) else []
    EDITS[action].act(menu, *serving, **values, by=by)
