from typing import Any

from django import forms
from django.utils.translation import gettext as _


class PartsFormSet(forms.BaseInlineFormSet):
    def add_fields(self, form: Any, index: int | None) -> None:
        super().add_fields(form, index)
        form.fields["id"].error_messages = {
            **form.fields["id"].error_messages,
            "invalid_choice": _("Somebody has removed this row. Open the page again."),
        }

    def save_existing_objects(self, commit: bool = True) -> Any:
        # Saved one by one, two rows that trade their food groups would clash halfway.
        if commit and self.model._meta.total_unique_constraints:
            changed = [form.instance.pk for form in self.initial_forms if form.has_changed()]
            self.model._default_manager.filter(pk__in=changed).delete()
        return super().save_existing_objects(commit)
