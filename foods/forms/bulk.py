"""What to change in many rows at once. A field left blank changes nothing."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.dates import MONTHS_3
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from foods.forms.picking import Chips, NumberTicksField, Ticks
from foods.forms.removals import require_confirmation
from foods.models import Allergen, Course, Dish, Family, Meal, Origin
from foods.models.terms import LONGEST_GAP_DAYS
from foods.upkeep.bulk_actions import allergens_together
from menuplanning.hotels.amounts import CountField
from menuplanning.hotels.models import Hotel

AS_IT_IS = _("Leave as it is")


def _several(model: Any, label: Any, widget: Any = Ticks) -> Any:
    return forms.ModelMultipleChoiceField(model.objects.all(), label=label, required=False, widget=widget)


class BulkForm(forms.Form):
    """Cleans to the arguments of `foods.upkeep.bulk_actions.change_together`."""

    rows: Sequence[Any] = ()

    def changes(self) -> dict[str, Any]:
        given = {name: value for name, value in self.cleaned_data.items() if value or value == 0}
        return {
            "values": {name: value for name, value in given.items() if "_to_" not in name and value is not False},
            "add": {name.removesuffix("_to_add"): rows for name, rows in given.items() if name.endswith("_to_add")},
            "drop": {name.removesuffix("_to_drop"): rows for name, rows in given.items() if name.endswith("_to_drop")},
        }


class DishesForm(BulkForm):
    course = forms.ModelChoiceField(Course.objects.all(), label=_("Course"), required=False, empty_label=AS_IT_IS)
    meals_to_add = _several(Meal, _("Also serve at"))
    meals_to_drop = _several(Meal, _("Stop serving at"))
    families_to_add = _several(Family, _("Add to the families"), Chips)
    families_to_drop = _several(Family, _("Take out of the families"), Chips)
    months = NumberTicksField(
        {month: capfirst(name) for month, name in MONTHS_3.items()},
        label=_("Season"),
        help_text=_("Tick all twelve for all year."),
    )
    min_gap = CountField(label=_("Days between repeats"), required=False, min_value=1, max_value=LONGEST_GAP_DAYS)
    liking = forms.TypedChoiceField(
        label=_("Chef's liking"), required=False, coerce=int, choices=[("", AS_IT_IS), *Dish.Liking.choices]
    )

    def changes(self) -> dict[str, Any]:
        changes = super().changes()
        if len(self.cleaned_data["months"]) == len(MONTHS_3):
            changes["values"]["months"] = []
        return changes


class IngredientsForm(BulkForm):
    origin = forms.ChoiceField(label=_("Origin"), required=False, choices=[("", AS_IT_IS), *Origin.choices])
    contains = _several(Allergen, _("They contain"))
    may_contain = _several(Allergen, _("They may contain"))
    free = _several(Allergen, _("They are free from"))

    def clean(self) -> None:
        ticked = [each for name in ("contains", "may_contain", "free") for each in self.cleaned_data.get(name, ())]
        if len(ticked) != len(set(ticked)):
            raise forms.ValidationError(_("Tick each allergen in one list only."))
        if self.errors:
            return
        changes = self.changes()
        after = [(row, allergens_together(row, changes["allergens"], changes["values"])) for row in self.rows]
        require_confirmation(self.data, after)

    def changes(self) -> dict[str, Any]:
        values = super().changes()["values"]
        statuses = {each.code: name for name in ("contains", "may_contain", "free") for each in values.pop(name, ())}
        return {"values": values, "allergens": statuses}


class DestinationForm(forms.Form):
    def __init__(self, *args: Any, hotels: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["to"] = forms.ModelChoiceField[Hotel](hotels, label=_("Copy to"), empty_label=None)
