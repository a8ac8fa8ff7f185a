"""The tables of rules on a set of targets' page."""

from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext_lazy as _

from foods.admin.sections import Rows
from foods.forms.composition import NamesField
from foods.forms.parts import PartsFormSet
from foods.forms.picking import NumberTicksField
from foods.models import Meal
from menuplanning.hotels.roles import Role
from optimisation.targets.models import (
    ChoiceRule,
    CourseRule,
    GroupLimit,
    MealRule,
    NutrientLimit,
    Pin,
    StandingItem,
    Theme,
)
from optimisation.targets.models.limits import DatedRule, refuse_clashes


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
    after = "meals"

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
    after = "nutrition"


class GroupRows(RuleRows):
    model = GroupLimit
    fields = ["group", "minimum", "maximum", "per"]
    description = _("Portions for one guest. Blank is no limit.")
    add_text = _("Limit another food group")
    after = "kitchen"


class DatedForm(forms.ModelForm):
    weekdays = NumberTicksField(WEEKDAYS_ABBR, label=_("On"), help_text=_("None means every day."))


class DatedCards(RuleCards):
    def days_fields(self, request: HttpRequest) -> Any:
        return ("weekdays", "date") if self.has_change_permission(request) else "on_days"

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return [] if self.has_change_permission(request) else ["on_days"]

    @admin.display(description=_("on"))
    def on_days(self, rule: DatedRule) -> str:
        return rule.when


class StationForm(DatedForm):
    def clean(self) -> Any:
        cleaned = super().clean() or {}
        if not (self.errors or any(cleaned.get(name) for name in ("take", "take_grams", "weekdays", "date"))):
            self.add_error("take", _("A station needs what a guest takes, in servings or in grams."))
        # Without a most, the search for appeal would put out every dish that it can pay for.
        if (cleaned.get("take") or cleaned.get("take_grams")) and cleaned.get("maximum", 0) is None:
            cleaned["maximum"] = cleaned.get("minimum")
        return cleaned


class StationFormSet(PartsFormSet):
    def clean(self) -> None:
        """A new station takes the place of the grid's stored rule, but not of one that was typed just now."""
        super().clean()
        if any(self.errors):
            return
        stations = [form.instance for form in self.forms if form.cleaned_data and not form.cleaned_data.get("DELETE")]
        refuse_clashes(stations)
        stored = [rule for rule in self.instance.course_rules.all() if rule.is_plain] if self.instance.pk else []
        for rule in getattr(self.instance, "typed_course_rules", ()):
            if any(map(rule.clashes_with, stations)) and not any(map(rule.clashes_with, stored)):
                raise ValidationError(
                    _("“%(rule)s” is a station. Leave it blank in the grid of courses.") % {"rule": rule}
                )


class StationCards(DatedCards):
    model = CourseRule
    form = StationForm
    formset = StationFormSet
    verbose_name_plural = _("Stations")
    description = _(
        "A course at which guests choose, as at a buffet or from a card. One for some days goes before the one for "
        "every day, so a barbecue night can open a grill."
    )
    add_text = _("Add a station")
    after = "stations"

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        amounts = [("take", "take_grams", "meat_free_percent"), ("spare_percent", "display_portions")]
        return [("meal", "course", "minimum", "maximum"), *amounts, self.days_fields(request)]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).exclude(**CourseRule.PLAIN)


class StandingRows(RuleRows):
    model = StandingItem
    fields = ["meal", "dish", "servings"]
    description = _("Put out every day, such as bread, oil or coffee. Such a dish is served nowhere else.")
    add_text = _("Add a standing item")
    after = "standing"


class ThemeForm(DatedForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "names" in self.fields:
            self.fields["names"] = NamesField()


class ThemeCards(DatedCards):
    model = Theme
    form = ThemeForm
    verbose_name_plural = _("Named nights, holidays and themes")
    description = _(
        "So many dishes of some kind on some days: six Italian dishes on Thursday, turkey at Christmas, fish on Friday."
    )
    add_text = _("Add a theme")
    after = "goals"

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        kinds = ["tags", "groups", ("families", "dishes"), "courses", ("diet", "least_liking"), "exclusive"]
        names = ["names"] if self.has_change_permission(request) else []
        return [("name", "minimum", "maximum"), "printed", self.days_fields(request), "meals", *kinds, *names]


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
