import re
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _


def plain_number(number: Decimal | float | None) -> str:
    """Without an exponent or trailing zeros."""
    return "" if number is None else f"{Decimal(str(number)).normalize():f}"


class AmountField(forms.DecimalField):
    """Takes a decimal point or comma. A browser's own number field drops the one it does not expect."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "amount", "autocomplete": "off"})

    def prepare_value(self, value: Any) -> Any:
        return plain_number(value) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str):
            value = value.strip()
            if re.fullmatch(r"[1-9]\d{0,2},\d{3}", value):
                readings = {"typed": value, "small": value.replace(",", "."), "large": value.replace(",", "")}
                raise ValidationError(_("%(typed)s can be read in two ways. Write %(small)s or %(large)s.") % readings)
            value = value.replace(",", ".")
        return super().to_python(value)


class NumberListField(forms.Field):
    """Numbers with spaces between them."""

    def prepare_value(self, value: Any) -> Any:
        return " ".join(map(plain_number, value)) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[float]:
        words = (word.rstrip(",") for word in re.split(r"[\s;]+", value or ""))
        return [float(AmountField().clean(word)) for word in words if word]
