from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from foods.importing.batches.records import LEAVE_OUT, Asked, BatchAnswers, Overview, Worksheet
from foods.importing.forms import answer_field
from foods.importing.registry import KINDS, import_kinds


class BatchForm(forms.Form):
    """The batch's questions, and what each worksheet holds. Only what the person changes becomes an answer."""

    def __init__(self, data: Any, overview: Overview, answers: BatchAnswers) -> None:
        super().__init__(data)
        self.overview, self.answers, self.asked = overview, answers, overview.questions()
        for index, asked in enumerate(self.asked):
            self.fields[f"answer{index}"] = answer_field(asked.question)
        if overview.missing:
            label = _("Make what is missing")
            self.fields["create"] = forms.BooleanField(label=label, required=False, initial=answers.create)
        for index, sheet in enumerate(overview.worksheets):
            if not sheet.fault:
                keys = dict.fromkeys([*sheet.kinds, *(kind.key for kind in import_kinds(shared=False))])
                self.fields[f"holds{index}"] = forms.ChoiceField(
                    label=_("%(sheet)s holds") % {"sheet": sheet.title},
                    choices=[(LEAVE_OUT, _("Leave it out")), *((key, KINDS[key].label) for key in keys)],
                    initial=sheet.kind or LEAVE_OUT,
                    required=False,
                )

    def questions(self) -> list[tuple[Asked, forms.BoundField]]:
        return [(asked, self[f"answer{index}"]) for index, asked in enumerate(self.asked)]

    def _worksheets(self) -> Iterator[tuple[Worksheet, forms.BoundField | None]]:
        for index, sheet in enumerate(self.overview.worksheets):
            yield sheet, None if sheet.fault else self[f"holds{index}"]

    def read(self) -> list[tuple[Worksheet, forms.BoundField | None]]:
        return [pair for pair in self._worksheets() if pair[0].kind]

    def left_out(self) -> list[tuple[Worksheet, forms.BoundField | None]]:
        """Those in doubt first."""
        return sorted((pair for pair in self._worksheets() if not pair[0].kind), key=lambda p: not p[0].is_in_doubt)

    def take_answers(self) -> bool:
        """Puts them into `answers`, and says whether there was any."""
        before, data = repr(self.answers), self.cleaned_data
        for index, asked in enumerate(self.asked):
            if value := data[f"answer{index}"]:
                self.answers.answer(asked, value)
        self.answers.create = data.get("create", self.answers.create)
        for sheet, field in self._worksheets():
            if field and data[field.name] not in ("", field.initial):
                self.answers.holds[sheet.key] = data[field.name]
        return repr(self.answers) != before
