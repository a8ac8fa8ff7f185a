"""The dates that a menu can have, and the form field that asks for one."""

import datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

ONE_DAY = datetime.timedelta(1)
# Far enough from the ends of the calendar that no span counted from such a date overflows.
YEARS = range(2000, 2100)


def check_year(date: datetime.date, field: str = "") -> None:
    if date.year not in YEARS:
        message = _("Give a date in this century.")
        raise ValidationError({field: message} if field else message)


class DateField(forms.DateField):
    """The browser shows its own picker and sends ISO dates, whatever the language."""

    default_validators = [check_year]

    def __init__(self, label: Any, **options: Any) -> None:
        widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
        super().__init__(label=label, widget=widget, input_formats=["%Y-%m-%d"], **options)
