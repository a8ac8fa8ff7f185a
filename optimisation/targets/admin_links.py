"""Where in the admin to follow one of the engine's suggestions."""

from collections.abc import Iterable
from urllib.parse import urlencode

from django.db.models import QuerySet

from foods.models import Course, Family, FoodGroup
from menuplanning.hotels.navigation import admin_reverse
from optimisation.engine.result import Suggestion
from optimisation.targets.freezing import rule_id
from optimisation.targets.models import Targets

ENDS = {"min": "minimum", "share_min": "minimum", "max": "maximum", "share_max": "maximum"}
TARGETS_FIELDS = {"risk": "allowed_miss_percent", "allergen": "excluded_allergens", "previous": "sequence"}


def targets_url(targets: Targets) -> str:
    return admin_reverse("admin:targets_targets_change", targets.pk)


def suggestion_url(targets: Targets, suggestion: Suggestion) -> str:
    """The field that the suggestion changes, or the list of dishes that it is about, or else the targets' page."""
    if suggestion.kind == "family" and (family := Family.objects.filter(code=suggestion.id).first()):
        return f"{admin_reverse('admin:foods_family_change', family.pk)}#id_{suggestion.field}"
    if suggestion.kind == "course_dishes":
        return _dishes_url("course", Course.objects.filter(code=suggestion.id))
    if suggestion.kind == "group_dishes":
        return _dishes_url("group_portions__group", FoodGroup.objects.filter(code=suggestion.id))
    if suggestion.kind == "season" or (suggestion.kind == "theme_dishes" and suggestion.field != "add"):
        return admin_reverse("admin:foods_dish_changelist")
    anchor = _anchor(targets, suggestion)
    return f"{targets_url(targets)}#{anchor}" if anchor else targets_url(targets)


def _dishes_url(lookup: str, terms: QuerySet[Course] | QuerySet[FoodGroup]) -> str:
    query = urlencode({f"{lookup}__id__exact": term.pk for term in terms})
    return f"{admin_reverse('admin:foods_dish_changelist')}&{query}".removesuffix("&")


def _anchor(targets: Targets, suggestion: Suggestion) -> str:
    kind, wanted, end = suggestion.kind, suggestion.id, ENDS.get(suggestion.field, "")
    match kind:
        case "nutrient" if wanted == "carbon":
            return "id_carbon_cap"
        case "nutrient":
            return _in_row(
                "nutrient_limits", end, wanted, targets.nutrient_limits.values_list("nutrient__code", flat=True)
            )
        case "meal":
            return _in_row("meal_rules", end, wanted, targets.meal_rules.values_list("meal__code", flat=True))
        case "group":
            return _in_row("group_limits", end, wanted, targets.group_limits.values_list("group__code", flat=True))
        case "theme" | "theme_dishes":
            return _in_row("themes", end or "dishes", wanted, map(rule_id, targets.themes.all()))
        case "choice":
            return _in_row("choice_rules", "diet", wanted, map(rule_id, targets.choice_rules.all()))
        case "pin":
            pins = targets.pins.values_list("day", "meal__code", "dish__code")
            return _in_row("pins", "dish", (suggestion.day, suggestion.meal, wanted), pins)
        case "course":
            rule = targets.course_rules.filter(meal__code=suggestion.meal, course__code=wanted).first()
            return f"id_courses-{rule.meal_id}-{rule.course_id}-{end}" if rule else ""
    return f"id_{TARGETS_FIELDS[kind]}" if kind in TARGETS_FIELDS else ""


def _in_row(table: str, field: str, wanted: object, rows: Iterable[object]) -> str:
    """The admin numbers a table's rows in the rules' own order."""
    return next((f"id_{table}-{number}-{field}" for number, row in enumerate(rows) if row == wanted), "")
