"""The forms of dishes, ingredients and the other named rows."""

from copy import copy
from typing import Any

from django import forms
from django.utils.dates import MONTHS_3
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from foods.allergens import GRAVEST_FIRST, eased, removals
from foods.codes import free_code
from foods.figures import Catalogue
from foods.forms.composition import AllergensField, NamesField, NutrientsField
from foods.forms.picking import NumberTicksField
from foods.forms.removals import own_losses, require_tick
from foods.models import Dish
from foods.models.naming import Coded
from foods.upkeep.warning_losses import Losses


class NamedForm(forms.ModelForm):
    """Swaps in a proper field for each JSON field that the form has, and makes up a code that is left blank."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "names" in self.fields:
            self.fields["names"] = NamesField()
        if "allergens" in self.fields:
            self.fields["allergens"] = AllergensField()
        if "nutrients" in self.fields:
            self.fields["nutrients"] = field = NutrientsField(per_serving=isinstance(self.instance, Dish))
            self.initial["nutrients"] = field.typed_form_of(self.initial.get("composition", self.instance))
        if "code" in self.fields and isinstance(self.instance, Coded):
            self.fields["code"].required = False
            self.fields["code"].help_text = _("Sheets know it by this. Left blank, it is made from the name.")

    def clean(self) -> dict[str, Any]:
        cleaned: dict[str, Any] = super().clean() or {}
        if "nutrients" in cleaned:
            field: Any = self.fields["nutrients"]
            amounts, ranges = cleaned["nutrients"]
            food, shown = self.instance, {nutrient.code for nutrient in field.nutrients}
            cleaned["nutrients"] = {code: old for code, old in food.nutrients.items() if code not in shown} | amounts
            food.nutrient_ranges = {
                code: old for code, old in food.nutrient_ranges.items() if code not in shown
            } | ranges
        if cleaned.get("code") == "" and cleaned.get("name"):
            taken = set(type(self.instance).objects.values_list("code", flat=True))
            cleaned["code"] = free_code(cleaned["name"], taken)
        if "allergens" in cleaned:
            self._clean_declaration(cleaned)
        return cleaned

    def _clean_declaration(self, cleaned: dict[str, Any]) -> None:
        food, origin = self.instance, "" if cleaned.get("recipe") else cleaned.get("origin", "")
        try:
            cleaned["allergens"] = food.allergens_after(cleaned["allergens"], origin)
        except forms.ValidationError as error:
            self.add_error("allergens", error)
            cleaned.pop("origin", None)  # Or the model would say it again.
            return
        try:
            require_tick(self.data, self._losses(cleaned))
        except forms.ValidationError as error:
            self.add_error(None, error)

    def _losses(self, cleaned: dict[str, Any]) -> Losses:
        return own_losses([(self.instance, cleaned["allergens"])])

    def keep_graver_allergens(self) -> bool:
        """Put back into a stale form what it would undo of the stored allergens. Returns whether there was any."""
        typed = self["allergens"].data if "allergens" in self.fields else None
        if typed is None or any(status not in GRAVEST_FIRST for status in typed.values()):
            return False
        undone = eased(self.instance.allergens, typed)
        self.data = data = copy(self.data)
        for code, stored, _typed in undone:
            data[f"allergens-{code}"] = stored  # type: ignore[index]
        self.cleaned_data["allergens"] = self.fields["allergens"].clean(self["allergens"].data)
        return bool(undone)


class DishForm(NamedForm):
    months = NumberTicksField(
        {month: capfirst(name) for month, name in MONTHS_3.items()},
        label=gettext_lazy("Season"),
        help_text=gettext_lazy("No month ticked means all year."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["allergens"].help_text = _(
            "With a recipe, these come from its ingredients. Here you can add a warning, such as for a shared fryer, "
            "but not clear one."
        )
        equivalents: Any = self.fields["equivalents"]
        equivalents.choices = [(key, name) for key, name in equivalents.choices if key != self.instance.pk]

    def _losses(self, cleaned: dict[str, Any]) -> Losses:
        """Also those that would go with its recipe."""
        dish, own = self.instance, super()._losses(cleaned)
        if not dish.recipe_id or "recipe" not in cleaned or cleaned["recipe"] == dish.recipe:
            return own
        catalogue = Catalogue()
        edited = Dish(recipe=cleaned["recipe"], allergens=cleaned["allergens"], origin=cleaned.get("origin", ""))
        lost = removals(catalogue.figures(dish).allergens, catalogue.figures(edited).allergens)
        by_code = {each.code: each for each in (*own.get(dish, ()), *lost)}
        return {dish: list(by_code.values())} if by_code else {}

    def clean(self) -> dict[str, Any]:
        cleaned = super().clean()
        if cleaned.get("recipe"):
            # The page hides the typed figures once a recipe is chosen; the history keeps what they were.
            cleaned |= {"price": None, "price_low": None, "price_high": None, "nutrients": {}, "origin": ""}
            self.instance.nutrients, self.instance.nutrient_ranges = {}, {}
        return cleaned
