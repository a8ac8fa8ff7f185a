"""The import-export fields: a column of our own sheets, and how its value gets onto a row of the catalogue."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.core.exceptions import FieldDoesNotExist, ValidationError
from django.db import models
from django.utils.text import capfirst
from django.utils.translation import get_language_info
from django.utils.translation import gettext as _
from import_export.fields import Field

from foods.importing.tables.cells import clean_text
from foods.importing.values.widgets import Basis, Grams, SheetWidget, Text

# Languages whose name_xx column is recognised even before the hotel has any name in them.
GUEST_LANGUAGES = ("el", "en", "de", "fr", "it", "es", "pt", "nl", "sv", "da", "fi", "pl", "cs", "ro", "bg", "tr", "ru")


class Column(Field):
    """A column that is `rare` is read, but is left out of templates, and of exports in which it would be blank."""

    widget: SheetWidget
    column_name: str

    def __init__(
        self, key: str, widget: SheetWidget, hint: str = "", *, label: str = "", attribute: str = "", rare: bool = False
    ) -> None:
        super().__init__(attribute=attribute or key, column_name=key, widget=widget)
        self.hint, self.label, self.rare = hint, label, rare
        self.also_known_as: list[str] = []
        self.model_field: models.Field[Any, Any] | None = None

    def bind(self, model: type[models.Model]) -> None:
        try:
            found = model._meta.get_field(self.attribute)
        except FieldDoesNotExist:
            return
        if isinstance(found, models.Field):
            self.model_field = found
            self.label = self.label or str(capfirst(found.verbose_name))

    def clean(self, row: Mapping[str, Any], **kwargs: Any) -> Any:
        return self.checked(self.widget.clean(row[self.column_name]))

    def checked(self, value: Any) -> Any:
        """The value as the model takes it. A blank is the field's default, unless the field may be empty."""
        model_field = self.model_field
        if model_field is None:
            return value
        if value is None:
            if not (model_field.blank or model_field.has_default()):
                raise ValueError(_("This cannot be blank."))
            return None if model_field.null else model_field.get_default()
        try:
            model_field.run_validators(value)
        except ValidationError as error:
            raise ValueError(" ".join(error.messages)) from None
        return value

    def save(self, instance: Any, row: Mapping[str, Any], is_m2m: bool = False, **kwargs: Any) -> None:
        value, stored = self.clean(row), getattr(instance, self.attribute, None)
        # Reading tidies text, such as a form's line ends. That alone is no change.
        if not (isinstance(value, str) and isinstance(stored, str) and clean_text(stored) == value):
            setattr(instance, self.attribute, value)

    def get_value(self, instance: Any) -> Any:
        return getattr(instance, self.attribute, None)

    def export(self, instance: Any, **kwargs: Any) -> Any:
        return self.widget.render(self.get_value(instance))


class SharedColumn(Column):
    """A column that makes sense only with others, so that its resource reads them together."""

    def save(self, instance: Any, row: Mapping[str, Any], is_m2m: bool = False, **kwargs: Any) -> None:
        pass


def serving_column() -> Column:
    """Read only to convert figures that are given per serving."""
    return SharedColumn("grams", Grams(2), label=_("Weight of a serving"), rare=True)


def basis_column() -> Column:
    """For tables that give drinks per 100 ml among foods per 100 g."""
    return SharedColumn("basis", Basis(), label=_("What the row's figures are for"), rare=True)


class Translation(Column):
    def __init__(self, language: str) -> None:
        try:
            info = get_language_info(language)
            english, own = info["name"], info["name_local"]
        except KeyError:
            english = own = language
        label = _("Name in %(language)s") % {"language": _(english)}
        super().__init__(f"name_{language}", Text(), _("For guests' menus."), label=label, rare=language != "el")
        self.language = language
        self.also_known_as = [f"name {english}", f"name {own}", english, own]

    def bind(self, model: type[models.Model]) -> None:
        pass

    def save(self, instance: Any, row: Mapping[str, Any], is_m2m: bool = False, **kwargs: Any) -> None:
        name = self.clean(row)
        if name == clean_text(self.get_value(instance)):
            return
        if name and len(name) > 200:
            raise ValueError(_("A name has at most 200 characters."))
        others = {language: text for language, text in instance.names.items() if language != self.language}
        instance.names = (others | {self.language: name}) if name else others

    def get_value(self, instance: Any) -> str:
        return str(instance.names.get(self.language, ""))


def translations(in_use: Iterable[Mapping[str, str]]) -> list[Column]:
    languages = dict.fromkeys([*GUEST_LANGUAGES, *sorted({language for names in in_use for language in names})])
    return [Translation(language) for language in languages]
