from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.safestring import mark_safe
from django.utils.translation import gettext_lazy as _

from foods.admin.base import ArchiveFilter, ArchivingAdmin, catalogue_of
from foods.models import Meal
from foods.searching import fold, search_words
from menuplanning.hotels import formats
from menuplanning.hotels.amounts import NumberListField
from menuplanning.hotels.roles import Role
from optimisation.targets.admin import rules
from optimisation.targets.admin.course_grid import CourseGrid, CourseGridField, typed_form_of
from optimisation.targets.limits import Limits
from optimisation.targets.models import Targets
from optimisation.targets.review import review
from optimisation.targets.suggestions.admin_links import suggestion_url, targets_url

USUAL_MAIN_MEALS = ("lunch", "dinner")


class TargetsForm(forms.ModelForm):
    courses = forms.Field(required=False)
    scenario_weights = NumberListField(
        label=_("Weights of the scenarios"),
        required=False,
        help_text=_("A number for each scenario, with spaces between. Blank makes them equally likely."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["courses"], self.initial["courses"] = CourseGridField(), typed_form_of(self.instance)

    def clean(self) -> Any:
        self.instance.typed_course_rules = self.cleaned_data.get("courses", [])
        return super().clean()


@admin.register(Targets)
class TargetsAdmin(ArchivingAdmin):
    change_role = Role.MANAGER
    form = TargetsForm
    change_form_template = "targets/change_form.html"
    change_list_template = "targets/change_list.html"
    aside_template = "targets/aside.html"
    introduction = _(
        "The goals and rules that a menu is planned against. "
        "For a new set, answer five questions, or open the nearest one and duplicate it."
    )
    list_display = ["name", "weeks", "serves", "goal", "main_goal", "caution"]
    list_filter = [ArchiveFilter]
    search_fields = ["name"]
    inlines = [
        rules.MealRows,
        rules.StationCards,
        rules.StandingRows,
        rules.NutrientRows,
        rules.GroupRows,
        rules.ThemeCards,
        rules.ChoiceCards,
        rules.PinRows,
    ]

    def get_inlines(self, request: HttpRequest, obj: Any) -> Any:
        """Stations supersede choices."""
        has_only_stations = obj and obj.pk and obj.station_rules().exists() and not obj.choice_rules.exists()
        return [inline for inline in self.inlines if not (has_only_stations and inline is rules.ChoiceCards)]

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        """One that `folds` does so together with its tables."""
        weights = "scenario_weights" if self.has_change_permission(request) else "weights"
        has_stations = bool(obj and obj.pk and obj.station_rules().exists())
        sections: list[tuple[str, Any, Any, list[Any]]] = [
            ("menu", None, "", [("name", "weeks", "usual_guests")]),
            (
                "goals",
                _("Budget and aim"),
                _("Planning first keeps within the goal where it can, and then follows the aim."),
                [("daily_cost", "goals_per"), ("main_meals_cost", "main_meals_percent"), "aim", "weekly_dishes"],
            ),
            (f"stations folds{' open' * has_stations}", _("Buffets and choices"), "", ["fit_to_catalogue"]),
            (
                "courses folds",
                _("Courses that every guest has"),
                _(
                    "To keep a course out of a meal, set its most to 0. A blank pair is no limit when you look for the "
                    "cheapest menu, and none of that course when you look for appeal."
                ),
                ["courses"],
            ),
            ("standing folds", _("Standing items"), "", []),
            (f"meals folds{'' if obj else ' open'}", _("Meals served"), "", []),
            (
                "nutrition folds",
                _("Nutrient limits and safety margin"),
                _(
                    "A real tomato is never quite the tomato of the food table. So each menu is tried against many "
                    "ways in which the nutrients might turn out, and has to stay near its limits in them. "
                    "More caution costs more; a risk study shows how much. At stations, limits are the average guest's."
                ),
                ["nutrition", ("penalty", "allowed_miss_percent"), "confidence_percent"],
            ),
            (
                "kitchen folds",
                _("Variety, allergens, food groups and pins"),
                "",
                ["variety", "sequence", ("liking_percent", "carbon_cap"), "excluded_allergens"],
            ),
            ("seldom folds", _("Seldom needed"), "", ["day_percent", ("scenario_count", weights)]),
        ]
        return [
            (title, {"classes": classes.split(), "description": description, "fields": fields})
            for classes, title, description, fields in sections
        ]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return [] if self.has_change_permission(request) else ["courses", "weights"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Targets]:
        return super().get_queryset(request).prefetch_related("meal_rules__meal")

    def get_search_results(self, request: HttpRequest, queryset: QuerySet[Targets], search_term: str) -> Any:
        if words := search_words(search_term):
            queryset = queryset.filter(
                pk__in=[each.pk for each in queryset if all(w in fold(each.name) for w in words)]
            )
        return queryset, False

    def get_formset_kwargs(self, request: HttpRequest, obj: Any, inline: Any, prefix: str) -> dict[str, Any]:
        kwargs: dict[str, Any] = super().get_formset_kwargs(request, obj, inline, prefix)
        # Only when the page opens: a row that came back as it was offered would not be saved.
        if isinstance(inline, rules.MealRows) and obj.pk is None and request.method == "GET":
            kwargs["initial"] = [
                {"meal": meal.pk, "main": meal.code in USUAL_MAIN_MEALS} for meal in Meal.objects.all()
            ]
        return kwargs

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        stations = list(form.instance.station_rules())
        plain = [rule for rule in form.cleaned_data["courses"] if not any(map(rule.clashes_with, stations))]
        form.instance.set_course_rules(plain)

    def response_post_save_change(self, request: HttpRequest, obj: Targets) -> Any:
        """Stay on the page if there is a conflict or a warning to see."""
        stay: HttpResponse = redirect(targets_url(obj))
        found = review(obj)
        return stay if found.conflicts or found.warnings else super().response_post_save_change(request, obj)

    response_post_save_add = response_post_save_change

    def aside(self, request: HttpRequest, row: Any) -> dict[str, Any]:
        if row is None:
            return super().aside(request, row)
        catalogue, limits = catalogue_of(request), Limits(row)
        found, here = review(row, catalogue=catalogue), targets_url(row)
        return super().aside(request, row) | {
            "review": found,
            "conflicts": [
                (
                    conflict,
                    [
                        (each.message, suggestion_url(row, each, found.start_date).removeprefix(here) or "#")
                        for each in conflict.suggestions
                    ],
                )
                for conflict in found.conflicts
            ],
            "left_out": [(catalogue.dishes[dish.code], dish.reasons[0]) for dish in found.left_out],
            "scale": None if limits.scale == 1 or not (row.nutrition or limits.groups()) else limits.scale,
            "upper_scale": limits.upper_scale,
            "scaled_nutrients": [
                each
                for each in limits.nutrients(catalogue.nutrients)
                if not each.certain and (each.min is not None or each.max is not None)
            ],
            "scaled_groups": limits.groups(),
        }

    @admin.display(description=_("Least and most dishes"))
    def courses(self, targets: Targets) -> str:
        # The admin turns a read-only value's line breaks into <br>.
        return mark_safe(CourseGrid(editable=False).render("courses", typed_form_of(targets)).replace("\n", ""))

    @admin.display(description=_("Weights of the scenarios"))
    def weights(self, targets: Targets) -> str:
        return str(NumberListField().prepare_value(targets.scenario_weights))

    @admin.display(description=_("serves"))
    def serves(self, targets: Targets) -> str:
        meals = sorted((rule.meal for rule in targets.meal_rules.all() if rule.served), key=lambda meal: meal.position)
        return ", ".join(meal.local_name for meal in meals)

    @admin.display(description=_("goal per guest and day"), ordering="daily_cost")
    def goal(self, targets: Targets) -> str:
        return formats.money(targets.daily_cost)

    @admin.display(description=_("of it, main meals"))
    def main_goal(self, targets: Targets) -> str:
        return formats.money(targets.main_meals_goal)

    @admin.display(description=_("safety margin"))
    def caution(self, targets: Targets) -> str:
        if not targets.nutrition:
            return str(_("No nutrient limits"))
        miss = {"share": formats.percent(targets.allowed_miss_percent / 100, 2)}
        wordings = {"max": _("Worst miss up to %(share)s"), "expected": _("Average miss up to %(share)s")}
        return wordings[targets.penalty] % miss if targets.penalty in wordings else targets.get_penalty_display()
