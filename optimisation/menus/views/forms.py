from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from foods.diets import Diet
from menuplanning.hotels.amounts import AmountField, CountField
from menuplanning.hotels.dates import DateField
from optimisation.menus.drafts import LONGEST_NAME, MOST_DAYS
from optimisation.menus.holds import PlacedDish
from optimisation.targets.models import Targets

LARGEST_SHEET_BYTES = 5 * 1024 * 1024


class PlaceForm(forms.Form):
    """Where on a menu a request points, and what it looks for there."""

    day = forms.IntegerField(required=False, min_value=1, max_value=MOST_DAYS)
    meal = forms.CharField(required=False, max_length=200)
    dish = forms.CharField(required=False, max_length=200)
    course = forms.CharField(required=False, max_length=200)
    search = forms.CharField(required=False, max_length=200)
    diet = forms.ChoiceField(required=False, choices=Diet.choices)
    tab = forms.CharField(required=False, max_length=20)

    @property
    def serving(self) -> PlacedDish:
        return PlacedDish(self.cleaned_data["day"] or 0, self.cleaned_data["meal"], self.cleaned_data["dish"])


class EditForm(PlaceForm):
    action = forms.CharField(max_length=20)
    revision = forms.IntegerField()
    other = forms.CharField(required=False, max_length=200)
    to_day = forms.IntegerField(required=False)
    to_meal = forms.CharField(required=False, max_length=200)
    take_up = AmountField(label=_("Guests who take it (%)"), required=False, min_value=0, max_value=100)
    name = forms.CharField(label=_("Name"), required=False, max_length=LONGEST_NAME)
    start_date = DateField(_("First day"), required=False)

    def require_valid(self) -> None:
        if not self.is_valid():
            raise ValidationError([f"{self[name].label}: {errors[0]}" for name, errors in self.errors.items()])


class EnterForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=LONGEST_NAME, initial=_("The menu we serve today"))
    targets: "forms.ModelChoiceField[Targets]" = forms.ModelChoiceField(
        None, label=_("Judge it by these targets"), empty_label=None
    )
    start_date = DateField(_("First day"))
    sheet = forms.FileField(
        label=_("Its sheet, if you have one"),
        required=False,
        help_text=_("CSV, xlsx, xls or ods. A sheet with dates or weekdays starts on its own first day."),
    )
    days = CountField(
        label=_("Or start from this many empty days"), required=False, initial=7, min_value=1, max_value=MOST_DAYS
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["targets"].queryset = Targets.objects.filter(archived=False)  # type: ignore[attr-defined]

    def clean_sheet(self) -> bytes | None:
        if (sheet := self.cleaned_data["sheet"]) is None:
            return None
        if sheet.size > LARGEST_SHEET_BYTES:
            raise ValidationError(_("The file is larger than 5 MB. Save only the menu's sheet."))
        return bytes(sheet.read())

    def clean(self) -> None:
        if not self.errors and not self.cleaned_data["sheet"] and not self.cleaned_data["days"]:
            raise ValidationError(_("Choose a sheet, or say how many days the menu has."))
