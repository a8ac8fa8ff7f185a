"""The one field for every typed amount, read and shown as the current hotel writes numbers.

It is a text input, because a browser's own number input follows the browser's language and drops the other mark.
"""

import re
from decimal import Decimal
from typing import Any

from babel import numbers
from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import DecimalValidator
from django.utils.translation import gettext as _

from menuplanning.hotels.tenancy import hotel_in_scope

_LONGEST = 100
_UNGROUPED = re.compile(r"(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,3})?")
# Groups of two are India's lakhs.
_GROUPED = re.compile(
    r"(?P<whole>[1-9]\d{0,2}(?P<mark>[., '])(?:\d{2,3}(?P=mark))*\d{3})(?P<rest>(?!(?P=mark))[.,]\d*)?"
)
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_PLAIN_MARKS = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'", "−": "-"})


def _marks() -> tuple[str, str]:
    """The hotel's decimal mark, and its mark for thousands."""
    hotel = hotel_in_scope()
    locale = hotel.locale if hotel else "en"
    return numbers.get_decimal_symbol(locale), numbers.get_group_symbol(locale)


def plain_number(number: Decimal | float | None) -> str:
    """As it stands in an input: with the hotel's decimal mark, and no thousands, exponent or trailing zeros."""
    return "" if number is None else f"{Decimal(str(number)).normalize():f}".replace(".", _marks()[0])


def read_amount(typed: str, *, whole: bool = False) -> Decimal:
    """Either mark is a decimal mark wherever it cannot stand for thousands. `whole` says that a count is expected."""
    text = typed.translate(_PLAIN_MARKS).strip()
    sign, text = (text[0], text[1:]) if text.startswith(("-", "+")) else ("", text)
    if len(text) <= _LONGEST:
        lone = _THOUSANDS_OR_DECIMALS.fullmatch(text)
        has_decimals = lone and not whole and _is_decimal_mark(lone[1], text)
        if not has_decimals and (grouped := _GROUPED.fullmatch(text)):
            text = grouped["whole"].replace(grouped["mark"], "") + (grouped["rest"] or "")
        if _UNGROUPED.fullmatch(text):
            return Decimal(sign + text.replace(",", "."))
    raise ValidationError(_("Enter a whole number.") if whole else _("Enter a number."), "invalid")


def _is_decimal_mark(mark: str, text: str) -> bool:
    """Of 1.250 or 1,250. The second is asked about where it should be thousands: many cooks grew up with commas."""
    decimal_mark, thousands_mark = _marks()
    if mark == decimal_mark:
        return True
    if mark == thousands_mark == ".":
        return False
    readings = {"typed": text, "small": text.replace(mark, decimal_mark), "large": text.replace(mark, "")}
    raise ValidationError(_("%(typed)s can be read in two ways. Write %(small)s or %(large)s.") % readings, "ambiguous")


class AmountInput(forms.TextInput):
    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__({"inputmode": "decimal", "class": "amount", "autocomplete": "off", **(attrs or {})})


class AmountField(forms.DecimalField):
    """Money, a quantity or a percentage. Give it numbers, not texts, as initial values."""

    widget = AmountInput
    whole = False

    def prepare_value(self, value: Any) -> Any:
        return plain_number(value) if isinstance(value, Decimal | float) else value

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str):
            return read_amount(value, whole=self.whole) if value.strip() else None
        return super().to_python(value)

    def clean(self, value: Any) -> Any:
        number = self.to_python(value)
        try:
            return super().clean(value)
        except ValidationError as error:
            # A density of 1.030 is refused for its size, which puzzles someone who meant decimals.
            if isinstance(value, str) and _THOUSANDS_OR_DECIMALS.fullmatch(value.strip()) and number >= 1000:
                hint = _("%(typed)s was read as %(read)s.") % {"typed": value.strip(), "read": number}
                raise ValidationError([*error.error_list, hint]) from None
            raise

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(Decimal(str(initial)) if isinstance(initial, float) else initial, data)


class CountField(AmountField):
    """An amount that is whole, such as guests or days. It cleans to an int."""

    whole = True

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.validators = [each for each in self.validators if not isinstance(each, DecimalValidator)]

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"inputmode": "numeric"}

    def to_python(self, value: Any) -> Any:
        if (number := super().to_python(value)) is None:
            return None
        if not number.is_finite() or number != int(number):
            raise ValidationError(_("Enter a whole number."), "invalid")
        return int(number)

    def validate(self, value: Any) -> None:
        forms.Field.validate(self, value)


class NumberListField(forms.Field):
    """Amounts with spaces between them."""

    def prepare_value(self, value: Any) -> Any:
        return " ".join(map(plain_number, value)) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[float]:
        words = (word.rstrip(",") for word in re.split(r"[\s;]+", value or ""))
        return [float(read_amount(word)) for word in words if word]
