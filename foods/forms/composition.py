"""An amount and a range per nutrient, a status per allergen, and a name per language."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.conf import settings
from django.conf.locale import LANG_INFO
from django.core.exceptions import ValidationError
from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from foods.allergens import WARNINGS
from foods.models import Allergen, AllergenStatus, Nutrient
from foods.models.composition import Composition
from menuplanning.hotels.amounts import AmountField, plain_number
from menuplanning.hotels.tenancy import current_hotel


class PartsWidget(forms.Widget):
    """Several inputs named <field>-<part>, whose value is a dict of what was typed."""

    use_fieldset = True
    template_name: str

    def __init__(self, **context: Any) -> None:
        super().__init__()
        self.context = context

    def id_for_label(self, id_: str) -> str:
        return ""

    def value_from_datadict(self, data: Any, files: Any, name: str) -> dict[str, str]:
        typed = {key.removeprefix(f"{name}-"): data[key].strip() for key in data if key.startswith(f"{name}-")}
        return {part: text for part, text in typed.items() if text}

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return not any(key.startswith(f"{name}-") for key in data)

    def rows(self, value: Mapping[str, str]) -> list[Any]:
        raise NotImplementedError

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        return render_to_string(self.template_name, {"name": name, "rows": self.rows(value or {}), **self.context})


class NutrientsWidget(PartsWidget):
    template_name = "foods/widgets/nutrients.html"

    def rows(self, value: Mapping[str, str]) -> list[Any]:
        return [
            (nutrient, unit, *(value.get(nutrient.code + end, "") for end in ("", ".low", ".high")))
            for nutrient, unit in self.context["units"]
        ]


class NutrientsField(forms.Field):
    """Cleans to (amounts, ranges). Carbon is typed per kg where the rest is per 100 g, as its tables give it."""

    def __init__(self, *, per_serving: bool) -> None:
        self.nutrients = list(Nutrient.objects.all())
        self.factors = {} if per_serving else {Nutrient.CARBON: 10}
        units = [(each, f"{each.unit}/kg" if each.code in self.factors else each.unit) for each in self.nutrients]
        super().__init__(
            required=False,
            widget=NutrientsWidget(units=units),
            label=_("Nutrients in a serving") if per_serving else _("Nutrients in 100 g, after trimming"),
            help_text=_(
                "Blank is unknown, not zero. Without a range, real food is taken to differ by up to 10 %. "
                "Carbohydrate is without fibre: from a US label, take the fibre off."
            ),
        )

    def typed_form_of(self, food: Composition) -> dict[str, str]:
        typed = {}
        for code, amount in food.nutrients.items():
            numbers = (amount, *food.nutrient_ranges.get(code, ()))
            for end, number in zip(("", ".low", ".high"), numbers, strict=False):
                typed[code + end] = plain_number(round(number * self.factors.get(code, 1), 10))
        return typed

    def clean(self, value: Mapping[str, str]) -> tuple[dict[str, float], dict[str, list[float]]]:
        amounts, ranges, faults = {}, {}, []
        for nutrient in self.nutrients:
            code = nutrient.code
            try:
                amount, low, high = (self._number(code, value.get(code + end)) for end in ("", ".low", ".high"))
                if (low is None) != (high is None):
                    raise ValidationError(_("Give both ends of the range, or neither."))
                if low is not None and high is not None:
                    if low > high:
                        raise ValidationError(_("The low end is above the high end."))
                    ranges[code] = [low, high]
                if amount is not None:
                    amounts[code] = amount
            except ValidationError as error:
                faults += [f"{nutrient.local_name}: {message}" for message in error.messages]
        if faults:
            raise ValidationError(faults)
        return amounts, ranges

    def _number(self, code: str, text: str | None) -> float | None:
        number = AmountField(required=False, min_value=0, max_value=10**9).clean(text)
        return None if number is None else float(number / self.factors.get(code, 1))


class AllergensWidget(PartsWidget):
    template_name = "foods/widgets/allergens.html"

    def rows(self, value: Mapping[str, str]) -> list[Any]:
        """The allergens, and then a fold for the cereals and one for the nuts: (parent, is it open, choices)."""
        listed = {allergen.code for allergen in Allergen.declared_by(current_hotel())}
        groups: dict[str | None, list[tuple[Allergen, str]]] = {None: []}
        for allergen in Allergen.objects.all():
            parent = None if allergen.code in listed else allergen.parent
            groups.setdefault(parent, []).append((allergen, value.get(allergen.code, AllergenStatus.UNKNOWN)))
        return [(parent, value.get(parent or "") in WARNINGS, choices) for parent, choices in groups.items()]


class AllergensField(forms.Field):
    def __init__(self, **options: Any) -> None:
        widget = AllergensWidget(statuses=AllergenStatus.choices)
        super().__init__(required=False, widget=widget, label=_("Allergens"), **options)

    def to_python(self, value: Any) -> dict[str, str]:
        return {code: status for code, status in value.items() if status != AllergenStatus.UNKNOWN}


class NamesWidget(PartsWidget):
    template_name = "foods/widgets/names.html"

    def rows(self, value: Mapping[str, str]) -> list[Any]:
        languages = dict(settings.LANGUAGES) | dict(value)
        return [(code, LANG_INFO.get(code, {}).get("name_local", code), value.get(code, "")) for code in languages]


class NamesField(forms.Field):
    def __init__(self) -> None:
        help_text = _("Guests and staff read these. Where one is blank, they read the name above.")
        super().__init__(required=False, widget=NamesWidget, label=_("Names in other languages"), help_text=help_text)
