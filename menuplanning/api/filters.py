from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema_field
from rest_framework.exceptions import ValidationError


@extend_schema_field(int)
class IdFilter(filters.Filter):
    field_class = forms.IntegerField


class DateSpanFilters(filters.FilterSet):
    first = filters.DateFilter("date", "gte", help_text="From this day on.")
    last = filters.DateFilter("date", "lte", help_text="Up to and including this day.")


class StrictFilters(filters.DjangoFilterBackend):
    """A misspelt filter is refused, since the whole list would pass for its answer."""

    def filter_queryset(self, request: Any, queryset: Any, view: Any) -> Any:
        if view.action != "list":
            return queryset
        offered = self.get_filterset_class(view, queryset)
        known = [*(offered.base_filters if offered else ()), "page", "page_size"]
        if unknown := [name for name in request.query_params if name not in known]:
            message = _("There is no such filter. This list takes: %(names)s.") % {"names": ", ".join(known)}
            raise ValidationError(dict.fromkeys(unknown, message), code="unknown")
        return super().filter_queryset(request, queryset, view)
