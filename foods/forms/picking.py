"""Fields that pick from a list."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _


class QuickSelect(forms.Select):
    """Django renders a template for each option, which is slow for a catalogue's worth in every row of a table."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        chosen = set(self.format_value(value) or ())
        options = ((key, " selected" if str(key) in chosen else "", label) for key, label in self.choices)
        return format_html(
            '<select name="{}"{}>{}</select>',
            name,
            flatatt(self.build_attrs(self.attrs, attrs)),
            format_html_join("", '<option value="{}"{}>{}</option>', ((str(k), s, t) for k, s, t in options)),
        )


class Chips(QuickSelect, forms.SelectMultiple):
    """A few out of many. catalogue.js shows them as chips, with a box to search for more."""

    def build_attrs(self, base_attrs: Any, extra_attrs: Any = None) -> dict[str, Any]:
        texts = {"data-chips": _("Type to add…"), "data-remove": _("Remove")}
        return super().build_attrs(base_attrs, extra_attrs) | {"multiple": True, **texts}


class Ticks(forms.CheckboxSelectMultiple):
    def __init__(self) -> None:
        super().__init__(attrs={"class": "flowing"})


class NumberTicksField(forms.TypedMultipleChoiceField):
    """Months or weekdays."""

    def __init__(self, names: Mapping[int, Any], **options: Any) -> None:
        super().__init__(choices=list(names.items()), coerce=int, required=False, widget=Ticks, **options)

    def clean(self, value: Any) -> list[int]:
        return sorted(set(super().clean(value)))
