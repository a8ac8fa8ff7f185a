"""Meals, courses, food groups, tags and dish families."""

from typing import Any

from django.contrib import admin
from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from foods.admin.base import RecordedAdmin
from foods.forms.rows import NamedForm
from foods.models import Course, Dish, Family, FoodGroup, Meal, Tag


class TermAdmin(RecordedAdmin):
    form = NamedForm
    list_display = ["name", "code", "position", "dish_count"]
    fields = [("name", "code"), "names", "position"]
    lookup = ""  # from a dish to this

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        dishes = Dish.objects.filter(archived=False, **{self.lookup: OuterRef("pk")}).order_by()
        counts = dishes.values("hotel").annotate(count=Count("pk")).values("count")
        return super().get_queryset(request).annotate(dish_count=Subquery(counts))

    @admin.display(description=_("dishes"), ordering="dish_count")
    def dish_count(self, term: Any) -> str:
        if not term.dish_count:
            return "0"
        dishes = reverse("admin:foods_dish_changelist", query={f"{self.lookup}__id__exact": term.pk})
        return format_html('<a href="{}">{}</a>', dishes, term.dish_count)


@admin.register(Meal)
class MealAdmin(TermAdmin):
    lookup = "meals"
    introduction = _("The meals of a day, in order. Each set of targets says which of them it serves.")


@admin.register(Course)
class CourseAdmin(TermAdmin):
    lookup = "course"
    fields = [*TermAdmin.fields, "usual_gap", "on_request"]
    introduction = _("A dish's place in a meal. Targets say how many dishes of each course a meal has.")


@admin.register(FoodGroup)
class FoodGroupAdmin(TermAdmin):
    lookup = "group_portions__group"
    introduction = _("What dietary guides count in portions. Targets limit them by the day or the week.")


@admin.register(Tag)
class TagAdmin(TermAdmin):
    lookup = "tags"
    introduction = _("Your own words for dishes, such as Italian. A named night asks for dishes by them.")
    list_display = ["name", "code", "dish_count"]
    fields = [("name", "code"), "names"]


@admin.register(Family)
class FamilyAdmin(TermAdmin):
    lookup = "families"
    sheet_kind = "families"
    introduction = _("Dishes so alike that a guest would call them a repeat, such as rice and risotto.")
    list_display = ["name", "min_gap", "max_per_meal", "max_per_day", "dish_count"]
    search_fields = ["name"]
    fields = [("name", "code"), "names", ("min_gap", "max_per_meal", "max_per_day")]
