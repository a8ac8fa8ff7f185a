"""The table of prices on an ingredient's page, and the question before a merge."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from foods.figures.price_book import prices_that_matter
from foods.forms.parts import PartsFormSet
from foods.models import Ingredient, Price
from menuplanning.hotels.navigation import admin_reverse
from menuplanning.hotels.pages import whole_number
from menuplanning.hotels.tenancy import current_hotel

NEWEST_SHOWN = 20


class PriceRowForm(forms.ModelForm):
    def add_error(self, field: str | None, error: Any) -> None:
        """The table has no column for a price's range or drained weight, so their faults lead to its own page."""
        faults = getattr(error, "error_dict", {})
        for name in [name for name in ("price_low", "price_high", "drained_grams") if name in faults]:
            message = " ".join(ValidationError(faults.pop(name)).messages)
            page = admin_reverse("admin:foods_price_change", self.instance.pk)
            advice = _("Add the new price in a row of its own, or change this one on its page.")
            faults.setdefault("__all__", []).append(
                ValidationError(format_html('{} <a href="{}">{}</a>', message, page, advice))
            )
        super().add_error(field, error)


class PriceRowFormSet(PartsFormSet):
    """The newest prices and those still in force. Years of weekly lists would not fit one form."""

    def __init__(self, data: Any = None, files: Any = None, instance: Any = None, **kwargs: Any) -> None:
        queryset = kwargs.pop("queryset", None)
        if instance is not None and instance.pk and queryset is not None:
            queryset = self._shown(queryset.filter(ingredient=instance), instance, data or {})
        super().__init__(data, files, instance, queryset=queryset, **kwargs)

    @staticmethod
    def _shown(prices: QuerySet[Price], ingredient: Ingredient, data: Any) -> QuerySet[Price]:
        today = current_hotel().today()
        sent = [whole_number(data[name]) or 0 for name in data if name.startswith("prices-") and name.endswith("-id")]
        newest = list(prices.values_list("pk", flat=True)[:NEWEST_SHOWN])
        in_force = prices_that_matter(today, today, [ingredient.pk]).values("pk")
        return prices.filter(Q(pk__in=[*newest, *sent]) | Q(pk__in=in_force))


class MergeForm(forms.Form):
    kept = forms.TypedChoiceField(label=gettext_lazy("Keep"), coerce=int)

    def __init__(self, data: Any, ingredients: Sequence[Ingredient]) -> None:
        super().__init__(data)
        self.fields["kept"].choices = [(each.pk, f"{each} [{each.code}]") for each in ingredients]  # type: ignore[attr-defined]
