"""The fields, pages and tables of rows that the catalogue's and the targets' admin share."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib import admin
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.utils.text import capfirst

from foods.forms.parts import PartsFormSet
from foods.forms.picking import Chips, QuickSelect, Ticks
from foods.models import Dish, Family
from menuplanning.hotels.amounts import AmountField, CountField
from menuplanning.hotels.scoped_admin import HotelInline


class PlainFields:
    """Plain inputs, and lists of choices that are read once for all the rows of a table."""

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if isinstance(db_field, models.DecimalField | models.FloatField):
            return db_field.formfield(form_class=AmountField, **kwargs)
        if isinstance(db_field, models.IntegerField):
            return db_field.formfield(form_class=CountField, **kwargs)
        if isinstance(db_field, models.DateField):
            return db_field.formfield(widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))
        if isinstance(db_field, models.TextField):
            return db_field.formfield(widget=forms.Textarea({"rows": 3}))
        if not db_field.is_relation:
            return db_field.formfield(**kwargs)
        several = Chips if db_field.related_model in (Dish, Family) else Ticks
        field = db_field.formfield(widget=several if db_field.many_to_many else QuickSelect)
        rows = list(field.queryset.complex_filter(db_field.get_limit_choices_to()))
        field.choices = [*([] if db_field.many_to_many else [("", "–")]), *_labelled(rows)]
        return field


def _labelled(rows: Sequence[Any]) -> list[tuple[int, str]]:
    """Namesakes are told apart by their codes."""
    labels = {row: getattr(row, "label", row.name) for row in rows}
    counts = Counter(labels.values())
    return [(row.pk, f"{label} [{row.code}]" if counts[label] > 1 else label) for row, label in labels.items()]


class Rows(PlainFields, HotelInline):
    """A table of a row's parts. It follows the fieldset whose `key` is `after`."""

    template = "foods/admin/rows.html"
    formset: Any = PartsFormSet
    description: Any = ""
    add_text: Any = ""
    after = ""

    def get_queryset(self, request: HttpRequest) -> models.QuerySet[Any]:
        keys = [field.name for field in self.opts.concrete_fields if field.is_relation and field.name != "hotel"]
        links = [field.name for field in self.opts.many_to_many]
        return super().get_queryset(request).select_related(*keys).prefetch_related(*links)

    def get_formset(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> Any:
        formset = super().get_formset(request, obj, **kwargs)
        if self.template == Rows.template:
            # In a table the column's heading is all the label that an input has.
            for field in formset.form.base_fields.values():
                field.widget.attrs["aria-label"] = capfirst(field.label)
        return formset


class SectionedAdmin(PlainFields, admin.ModelAdmin[Any]):
    """Fieldsets and tables in one order. The first of a fieldset's classes is its key."""

    change_form_template = "foods/admin/change_form.html"
    change_list_template = "foods/admin/change_list.html"
    show_facets = admin.ShowFacets.NEVER
    introduction: Any = ""
    sheet_kind = ""  # what foods.importing calls a sheet of these
    aside_template = ""

    def aside(self, request: HttpRequest, row: Any) -> dict[str, Any]:
        """The context of `aside_template`. The row is None until it is first saved."""
        return {}

    def render_change_form(
        self,
        request: HttpRequest,
        context: dict[str, Any],
        add: bool = False,
        change: bool = False,
        form_url: str = "",
        obj: Any = None,
    ) -> HttpResponse:
        tables = context["inline_admin_formsets"]
        sections = [
            (fieldset, [table for table in tables if table.opts.after == fieldset.classes.partition(" ")[0]])
            for fieldset in context["adminform"]
        ]
        if obj is not None:
            # The form has written what was typed into the row, also where it was refused.
            saved = self.get_queryset(request).get(pk=obj.pk) if request.method == "POST" else obj
            context |= {"title": str(saved), "subtitle": None, "saved": saved}
        context |= {"sections": sections, "aside_template": self.aside_template}
        context |= self.aside(request, context.get("saved"))
        return super().render_change_form(request, context, add, change, form_url, obj)

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        title = capfirst(self.opts.verbose_name_plural)
        context = {"title": title, "introduction": self.introduction, "kind": self.sheet_kind}
        return super().changelist_view(request, context | (extra_context or {}))
