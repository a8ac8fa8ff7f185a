from typing import Any

from django import forms
from django.db.models import BigIntegerField
from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema_field
from rest_framework.exceptions import ErrorDetail, ValidationError


@extend_schema_field(int)
class IdFilter(filters.Filter):
    field_class = forms.IntegerField

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, min_value=1, max_value=BigIntegerField.MAX_BIGINT, **options)


class DateSpanFilters(filters.FilterSet):
    first = filters.DateFilter("date", "gte", help_text="From this day on.")
    last = filters.DateFilter("date", "lte", help_text="Up to and including this day.")


class StrictFilters(filters.DjangoFilterBackend):
    """A filter that is misspelt, empty or repeated is refused, since the whole list would pass for its answer."""

    def filter_queryset(self, request: Any, queryset: Any, view: Any) -> Any:
        if view.action != "list":
            return queryset
        offered = self.get_filterset_class(view, queryset)
        known = {**(offered.base_filters if offered else {}), "page": None, "page_size": None}
        faults = {
            name: fault for name, values in request.query_params.lists() if (fault := _fault(known, name, values))
        }
        if faults:
            raise ValidationError(faults)
        return super().filter_queryset(request, queryset, view)


def _fault(known: dict[str, Any], name: str, values: list[str]) -> ErrorDetail | None:
    if name not in known:
        return ErrorDetail(_("There is no such filter. This list takes: %s.") % ", ".join(known), "unknown")
    if len(values) > 1 or not values[0].strip():
        return ErrorDetail(_("Give this one value, or leave it out."), "invalid")
    if isinstance(known[name], filters.BooleanFilter) and values[0].lower() not in ("true", "false", "1", "0"):
        return ErrorDetail(_("Give true or false."), "invalid")
    return None
