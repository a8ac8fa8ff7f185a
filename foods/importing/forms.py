from dataclasses import dataclass
from typing import Any

from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.utils.translation import gettext_lazy as _

from foods.importing.batches.records import File
from foods.importing.columns.fields import Fields
from foods.importing.columns.mapping import measure_label
from foods.importing.columns.nutrients import WITH_FIBRE, WITHOUT_FIBRE, unit_label
from foods.importing.faults import TableError
from foods.importing.options import YES, Options, Question
from foods.importing.preview import ColumnPreview, Preview
from foods.importing.shapes.plain_rows import address
from foods.importing.shapes.pointed import PARTS, PATTERN, POINT
from foods.importing.tables import size_limits
from foods.importing.tables.dates import DAY_FIRST, MONTH_FIRST
from foods.importing.tables.decoding import CODE_PAGES

MOST_FILES = 50
_UNITS = ("kcal", "kj", "kg", "g", "mg", "ug", "l", "ml", "piece", WITH_FIBRE, WITHOUT_FIBRE)
_BASES = ("100g", "100ml", "serving", "kg", "l", "piece", "pack", "unit")


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("Your file"),
        help_text=_("CSV, TSV, xlsx, xls or ods, up to 50 MB, with your own headings and in your own language."),
        error_messages={"empty": _("The file is empty.")},
    )

    def clean_file(self) -> UploadedFile:
        file: UploadedFile = self.cleaned_data["file"]
        try:
            size_limits.check_file_size(file.size or 0)
        except TableError as error:
            raise forms.ValidationError(str(error)) from None
        return file


class RecipeUploadForm(UploadForm):
    text = forms.CharField(
        label=_("Or paste recipes"),
        required=False,
        max_length=500_000,
        widget=forms.Textarea({"rows": 6}),
        help_text=_("Each with its name, its yield (“Serves 10”) and a line for each ingredient (“800 g rice”)."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["file"].required = False

    def clean_file(self) -> UploadedFile:
        return self.cleaned_data["file"] and super().clean_file()

    def clean(self) -> None:
        text = self.cleaned_data.get("text")
        if not self.errors and bool(text) == bool(self.cleaned_data["file"]):
            raise forms.ValidationError(_("Choose a file or paste recipes: one of the two."))
        if text:
            self.cleaned_data["file"] = SimpleUploadedFile(str(_("Pasted recipes")), text.encode())


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    widget = _FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        """A file that cannot be read, an empty one too, is named on the next page while the others go on."""
        return list(filter(None, data or ()))


class FilesForm(forms.Form):
    file = _FilesField(
        label=_("Your files"),
        required=False,
        help_text=_("Choose or drop several at once: CSV, xlsx, xls, ods or text, up to 50 MB together."),
    )
    text = RecipeUploadForm.base_fields["text"]

    def clean(self) -> dict[str, Any]:
        chosen, text = self.cleaned_data["file"], self.cleaned_data.get("text")
        if not (chosen or text or self.errors):
            raise forms.ValidationError(_("Choose a file, or paste recipes."))
        if len(chosen) > MOST_FILES:
            raise forms.ValidationError(_("Choose at most %(most)d files at a time.") % {"most": MOST_FILES})
        try:
            size_limits.check_file_size(sum(file.size or 0 for file in chosen))
        except TableError as error:
            raise forms.ValidationError(str(error)) from None
        pasted = [File(str(_("Pasted recipes")), text.encode())] if text else []
        return {"files": [*(File(file.name, file.read()) for file in chosen), *pasted]}


class LibraryUploadForm(UploadForm):
    source = forms.CharField(
        label=_("Name of the table"),
        max_length=120,
        required=False,
        help_text=_("Shown beside each food. Blank takes the file's name. A name in use updates that table."),
    )


class SearchForm(forms.Form):
    q = forms.CharField(label=_("Name of a food, in English"), max_length=200)
    branded = forms.BooleanField(label=_("Branded products"), required=False)
    page = forms.IntegerField(min_value=1, max_value=10_000, required=False, widget=forms.HiddenInput)


class ChosenFoodsForm(forms.Form):
    def clean(self) -> dict[str, Any]:
        ids = self.data.getlist("food")  # type: ignore[attr-defined]
        if not 0 < len(ids) <= 200 or not all(id_.isascii() and id_.isdigit() and len(id_) < 12 for id_ in ids):
            raise forms.ValidationError(_("Tick the foods that you want."))
        return {"foods": list(dict.fromkeys(map(int, ids)))}


def answer_field(question: Question) -> forms.Field:
    if not question.choices:
        return forms.CharField(label=question.text, required=False, max_length=200)
    if question.optional and question.choices[0][0] != YES:
        return forms.ChoiceField(label=question.text, required=False, choices=[("", "–"), *question.choices])
    return forms.ChoiceField(label=question.text, required=False, choices=question.choices, widget=forms.RadioSelect)


@dataclass
class ColumnRow:
    column: ColumnPreview
    field: forms.BoundField
    unit: forms.BoundField
    basis: forms.BoundField


class CorrectionForm(forms.Form):
    """The importer's questions, and every choice that it made. Only what the person changes becomes an option."""

    SETTINGS = ("sheet", "encoding", "decimal_mark", "date_order")

    def __init__(self, data: Any, preview: Preview, fields: Fields, options: Options) -> None:
        super().__init__(data)
        self.preview, self.options = preview, options
        # Sheets that are joined share headings, and a heading means the same on each.
        self.columns = list({column.heading: column for column in preview.columns}.values())
        for index, question in enumerate(preview.questions):
            self.fields[f"answer{index}"] = answer_field(question)
        labels = (_("Its name"), _("Its yield"), _("The first ingredient"), _("That line's quantity"), _("Its unit"))
        pointed = dict(part.partition("=")[::2] for part in options.answers.get(POINT, "").split(","))
        for part, text in zip(PARTS, labels, strict=True) if preview.grid else ():
            self.fields[f"point_{part}"] = forms.CharField(label=text, required=False, initial=pointed.get(part))
        automatic = ("", _("As the file shows"))
        pages = [("utf-8", "UTF-8"), *((page, label) for page, (label, _handicap) in CODE_PAGES.items())]
        settings: list[tuple[str, Any, list[Any]]] = [
            ("sheet", _("Sheet"), [(name, name) for name in preview.sheets]),
            ("encoding", _("Encoding"), [] if preview.sheets else pages),
            ("decimal_mark", _("Decimal mark"), [(",", _("Comma: 1,5")), (".", _("Point: 1.5"))]),
            (
                "date_order",
                _("Dates"),
                [(DAY_FIRST, "31/03/2027"), (MONTH_FIRST, "03/31/2027")] * ("date" in fields.by_key),
            ),
        ]
        for name, label, choices in settings:
            if len(choices) > 1:
                self._add(name, label, [automatic, *choices], getattr(options, name))
        # A national table has a hundred columns, so the ends of ranges are offered only where the list stays short.
        short = len(fields.nutrients) < 20
        targets = [(key, field.label) for key, field in fields.by_key.items() if short or not field.end]
        units = [("", "–"), *((unit, unit_label(unit)) for unit in _UNITS)]
        bases = [("", "–"), *((basis, measure_label(f"/{basis}")) for basis in _BASES)]
        for index, column in enumerate(self.columns):
            unit, _slash, basis = column.measure.partition("/")
            names = {"heading": column.heading}
            self._add(
                f"field{index}",
                _("%(heading)s holds") % names,
                [("", _("Not used")), *targets],
                column.field,
                column.label,
            )
            self._add(f"unit{index}", _("Unit of %(heading)s") % names, units, unit)
            self._add(f"basis{index}", _("Basis of %(heading)s") % names, bases, basis)

    def _add(self, name: str, label: Any, choices: list[Any], initial: str, initial_label: str = "") -> None:
        if initial not in dict(choices):
            choices = [*choices, (initial, initial_label or initial)]
        self.fields[name] = forms.ChoiceField(label=label, choices=choices, initial=initial, required=False)

    def questions(self) -> list[forms.BoundField]:
        return [self[f"answer{index}"] for index in range(len(self.preview.questions))]

    def pointers(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("point_")]

    def grid_letters(self) -> list[str]:
        return [address(1, column)[:-1] for column in range(len(self.preview.grid[0][1]))]

    def grid_rows(self) -> list[tuple[str, list[tuple[str, str]]]]:
        return [
            (str(number), [(address(number, column), text) for column, text in enumerate(cells)])
            for number, cells in self.preview.grid
        ]

    def settings(self) -> list[forms.BoundField]:
        return [self[name] for name in self.SETTINGS if name in self.fields]

    def rows(self) -> list[ColumnRow]:
        """The columns in use first."""
        rows = [
            ColumnRow(column, self[f"field{index}"], self[f"unit{index}"], self[f"basis{index}"])
            for index, column in enumerate(self.columns)
        ]
        return sorted(rows, key=lambda row: not row.column.field)

    def corrected_options(self) -> Options:
        options, data = self.options, self.cleaned_data
        changed = {name for name in self.changed_data if name in self.data}
        for index, column in enumerate(self.columns):
            key, unit, basis = (f"{part}{index}" for part in ("field", "unit", "basis"))
            if changed & {key, unit, basis}:
                # The unit that was shown belongs to the field that was shown.
                stated = [data[name] if name in changed or key not in changed else "" for name in (unit, basis)]
                target = data[key] if key in self.data else column.field
                options.mapping[column.heading] = f"{target}:{'/'.join(stated)}".rstrip(":/") if target else ""
        for name in changed.intersection(self.SETTINGS):
            options.answer(name, data[name])
        if any(name.startswith("point_") for name in changed):
            options.answers.pop(PATTERN, None)
            options.answer(POINT, ",".join(f"{part}={cell[:12]}" for part in PARTS if (cell := data[f"point_{part}"])))
        if "encoding" in changed:
            options.mapping = {}  # The headings themselves may now read differently.
        for index, question in enumerate(self.preview.questions):
            if answer := data[f"answer{index}"]:
                options.answer(question.setting, answer)
        return options
