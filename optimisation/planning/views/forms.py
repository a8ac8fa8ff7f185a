"""What the planning forms share."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.dates import DateField
from optimisation.planning.models import Run
from optimisation.targets.models import Targets


class ChooseTargetsForm(forms.Form):
    targets = forms.ModelChoiceField(Targets.objects.filter(archived=False), label=_("Targets"), empty_label=None)
    start_date = DateField(_("First day"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.label_suffix = ""

    def add_refusal(self, error: ValidationError) -> None:
        """Show an action's refusal beside its field where the form has one."""
        for field, errors in error.update_error_dict({}).items():
            self.add_error(field if field in self.fields else None, ValidationError(errors))


def last_planned_targets() -> int | None:
    return Run.objects.filter(kind=Run.Kind.PLAN).values_list("targets", flat=True).first()
