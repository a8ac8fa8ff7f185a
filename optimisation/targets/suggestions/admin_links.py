"""Where in the admin to follow one of the engine's suggestions."""

import datetime
from typing import Any, assert_never
from urllib.parse import urlencode

from django.db.models import QuerySet

from foods.models import Course, Family, FoodGroup, Nutrient
from menuplanning.hotels.navigation import admin_reverse
from optimisation.engine.kinds import RuleKind
from optimisation.engine.result import Suggestion
from optimisation.targets.courses import CourseRules
from optimisation.targets.models import CourseRule, StandingItem, Targets
from optimisation.targets.service import STANDING, is_standing, rule_id
from optimisation.targets.themes import meat_free_id

ENDS = {"min": "minimum", "share_min": "minimum", "max": "maximum", "share_max": "maximum"}
TARGETS_FIELDS = {
    RuleKind.RISK: "allowed_miss_percent",
    RuleKind.ALLERGEN: "excluded_allergens",
    RuleKind.PREVIOUS: "sequence",
    RuleKind.DISH: "weekly_dishes",
}


def targets_url(targets: Targets) -> str:
    return admin_reverse("admin:targets_targets_change", targets.pk)


def suggestion_url(targets: Targets, suggestion: Suggestion, start: datetime.date | None = None) -> str:
    """The field that the suggestion changes, or the list of dishes that it is about, or else the targets' page."""
    if suggestion.kind == "family" and (family := Family.objects.filter(code=suggestion.id).first()):
        return f"{admin_reverse('admin:foods_family_change', family.pk)}#id_{suggestion.field}"
    if suggestion.kind == "course_dishes" and not is_standing(suggestion.id or ""):
        return _dishes_url("course", Course.objects.filter(code=suggestion.id))
    if suggestion.kind == "group_dishes":
        return _dishes_url("group_portions__group", FoodGroup.objects.filter(code=suggestion.id))
    if suggestion.kind == "season" or (suggestion.kind == "theme_dishes" and suggestion.field != "add"):
        return admin_reverse("admin:foods_dish_changelist")
    anchor = _anchor(targets, suggestion, start)
    return f"{targets_url(targets)}#{anchor}" if anchor else targets_url(targets)


def _dishes_url(lookup: str, terms: QuerySet[Course] | QuerySet[FoodGroup]) -> str:
    query = urlencode({f"{lookup}__id__exact": term.pk for term in terms})
    return f"{admin_reverse('admin:foods_dish_changelist')}&{query}".removesuffix("&")


def rule_row(targets: Targets, suggestion: Suggestion, start: datetime.date | None = None) -> Any:
    """The targets' row that a suggestion is about, if any. The menu's `start` tells a course's rules apart."""
    kind, wanted, meal = RuleKind.of(suggestion.kind), suggestion.id or "", suggestion.meal or ""
    match kind:
        case RuleKind.NUTRIENT:
            return targets.nutrient_limits.filter(nutrient__code=wanted).first()
        case RuleKind.MEAL:
            return targets.meal_rules.filter(meal__code=wanted).first()
        case RuleKind.GROUP:
            return targets.group_limits.filter(group__code=wanted).first()
        case RuleKind.THEME | RuleKind.THEME_DISHES:
            stations = targets.course_rules.filter(meat_free_percent__gt=0).select_related("meal", "course")
            themes = {rule_id(theme): theme for theme in targets.themes.all()}
            return themes.get(wanted) or next((rule for rule in stations if meat_free_id(rule) == wanted), None)
        case RuleKind.CHOICE:
            return next((rule for rule in targets.choice_rules.all() if rule_id(rule) == wanted), None)
        case RuleKind.PIN:
            return targets.pins.filter(day=suggestion.day or 0, meal__code=meal, dish__code=wanted).first()
        case RuleKind.COURSE | RuleKind.COURSE_DISHES if is_standing(wanted):
            return targets.standing_items.filter(dish__code=wanted.removeprefix(STANDING)).first()
        case RuleKind.COURSE:
            rules = CourseRules(targets)
            if start is None:
                return min(rules.by_meal[meal].get(wanted, ()), key=lambda rule: rule.precedence, default=None)
            return rules.on(meal, wanted, start + datetime.timedelta((suggestion.day or 1) - 1))
        case RuleKind.RISK | RuleKind.ALLERGEN | RuleKind.PREVIOUS | RuleKind.DISH | RuleKind.LOCK:
            return None
        case RuleKind.FAMILY | RuleKind.COURSE_DISHES | RuleKind.GROUP_DISHES | RuleKind.SEASON:
            return None
        case _:
            assert_never(kind)


def _anchor(targets: Targets, suggestion: Suggestion, start: datetime.date | None) -> str:
    kind, end = RuleKind.of(suggestion.kind), ENDS.get(suggestion.field, "")
    if (kind, suggestion.id) == (RuleKind.NUTRIENT, Nutrient.CARBON):
        return "id_carbon_cap"
    if (row := rule_row(targets, suggestion, start)) is None:
        return f"id_{TARGETS_FIELDS[kind]}" if kind in TARGETS_FIELDS else ""
    table = row._meta.get_field("targets").remote_field.related_name
    rows = list(getattr(targets, table).all())
    if isinstance(row, CourseRule):
        if row.is_plain:
            return f"id_courses-{row.meal_id}-{row.course_id}-{end}"
        rows, field = (
            [rule for rule in rows if not rule.is_plain],
            end if kind == RuleKind.COURSE else "meat_free_percent",
        )
    elif isinstance(row, StandingItem) or kind == RuleKind.PIN:
        field = "dish"
    else:
        field = end or ("diet" if kind == RuleKind.CHOICE else "dishes")
    # The admin numbers a table's rows in the rules' own order.
    return f"id_{table}-{rows.index(row)}-{field}"
