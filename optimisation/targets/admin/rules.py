"""The tables of rules on a set of targets' page."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext_lazy as _

from foods.admin.sections import Rows
from foods.forms.picking import NumberTicksField
from foods.models import Meal
from menuplanning.hotels.roles import Role
from optimisation.targets.models import ChoiceRule, GroupLimit, MealRule, NutrientLimit, Pin, Theme


class RuleRows(Rows):
    change_role = Role.MANAGER


class RuleCards(RuleRows):
    """For rules with too many fields for a row."""

    template = "targets/cards.html"


class MealRows(RuleRows):
    model = MealRule
    fields = ["meal", "served", "main", "minimum", "maximum"]
    description = _(
        "List all meals of a guest's day, and untick those that you do not serve, as for half board. "
        "The nutrient and food group limits below then shrink to your part of the day."
    )
    add_text = _("Add a meal")
    after = "goals"

    def get_extra(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> int:
        return 0 if obj else Meal.objects.count()


class NutrientRows(RuleRows):
    model = NutrientLimit
    fields = ["nutrient", "minimum", "maximum", "basis", "shortfall_penalty", "excess_penalty"]
    description = _(
        "For one guest's whole day. Blank is no limit. Leave the weights at 1 unless a miss on one side matters more: "
        "a weight of 2 halves the allowed miss there."
    )
    add_text = _("Limit another nutrient")
    after = "courses"


class GroupRows(RuleRows):
    model = GroupLimit
    fields = ["group", "minimum", "maximum", "per"]
    description = _("Portions for one guest. Blank is no limit.")
    add_text = _("Limit another food group")
    after = "risk"


class ThemeForm(forms.ModelForm):
    weekdays = NumberTicksField(WEEKDAYS_ABBR, label=_("On"), help_text=_("None means every day."))


class ThemeCards(RuleCards):
    model = Theme
    form = ThemeForm
    description = _("So many dishes of some kind on some days: fish on Friday, or at most one starchy dish at dinner.")
    add_text = _("Add a theme")
    after = "kitchen"

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        days = "weekdays" if self.has_change_permission(request) else "on_days"
        return [("name", "minimum", "maximum"), days, "meals", "groups", ("families", "dishes"), "courses", "diet"]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return [] if self.has_change_permission(request) else ["on_days"]

    @admin.display(description=_("on"))
    def on_days(self, theme: Theme) -> str:
        return ", ".join(str(WEEKDAYS_ABBR[day]) for day in theme.weekdays)


class ChoiceCards(RuleCards):
    model = ChoiceRule
    fields = [("name", "course"), ("diet", "take_up_percent"), "free_from"]
    description = _(
        "Where the dish of a main meal does not suit these guests, another is offered beside it, "
        "such as a vegetarian main."
    )
    add_text = _("Add a choice")
    after = "kitchen"


class PinRows(RuleRows):
    model = Pin
    fields = ["day", "meal", "dish", "served"]
    description = _("A dish that every menu has, or never has, at one meal. Day 1 is the menu's first day.")
    add_text = _("Pin a dish")
    after = "kitchen"
