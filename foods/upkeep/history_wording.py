"""A change's differences in the reader's language."""

from dataclasses import dataclass
from typing import Any

from django.core.exceptions import FieldDoesNotExist
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from foods.models import Allergen, AllergenStatus, Change, Nutrient


@dataclass(frozen=True)
class Difference:
    subject: str
    before: str
    after: str


class Wording:
    def __init__(self) -> None:
        nutrients = {each.code: f"{each.local_name} ({each.unit})" for each in Nutrient.objects.all()}
        allergens = {each.code: each.local_name for each in Allergen.objects.all()}
        self.part_names = {"nutrients": nutrients, "nutrient_ranges": nutrients, "allergens": allergens}

    def differences(self, change: Change, only: list[list[Any]] | None = None) -> list[Difference]:
        wanted = change.differences if only is None else only
        return [self._difference(change.kind.model_class(), *each) for each in wanted]

    def _difference(self, model: Any, name: str, part: str, before: Any, after: Any) -> Difference:
        field = _field(model, name)
        if field is not None and field.one_to_many:
            kind = field.related_model
            # Of a part that is there before and after, only what differs is told.
            shown = [key for key in (after or {}) | (before or {}) if (before or {}).get(key) != (after or {}).get(key)]
            old, new = (_part(kind, values, shown) for values in (before, after))
            return Difference(f"{capfirst(kind._meta.verbose_name)}: {part}", old, new)
        label = str(capfirst(field.verbose_name)) if field else name
        if name == "allergens":
            label = _("Allergens")
            before, after = (AllergenStatus(status or "unknown").label for status in (before, after))
        subject = f"{label}: {self.part_names.get(name, {}).get(part, part)}" if part else label
        return Difference(subject, _value(field, before), _value(field, after))


def _field(model: Any, name: str) -> Any:
    try:
        return model._meta.get_field(name) if model else None
    except FieldDoesNotExist:
        return None


def _part(model: Any, values: dict[str, Any] | None, shown: list[str]) -> str:
    if values is None:
        return "–"
    fields = (field for field in model._meta.get_fields() if field.name in shown)
    return "; ".join(f"{field.verbose_name}: {_value(field, values.get(field.name))}" for field in fields)


def _value(field: Any, value: Any) -> str:
    if value is None:
        return "–"
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, list):
        return ", ".join(_value(None, each) for each in value)
    if isinstance(value, float):
        return f"{value:g}"
    return str(dict(getattr(field, "flatchoices", ())).get(value, value))
