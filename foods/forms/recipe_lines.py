"""A recipe's lines, each naming an ingredient or a sub-recipe in one box."""

from collections import Counter
from functools import cached_property
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from foods.forms.parts import PartsFormSet
from foods.forms.removals import require_tick
from foods.models import Ingredient, Recipe
from foods.models.recipes import NEEDS_A_QUANTITY
from foods.searching import fold, search_words
from foods.upkeep.warning_losses import losses_by_lines


class Pantry:
    """All that a line can use, each under a label of its own."""

    def __init__(self) -> None:
        rows = [
            row for model in (Ingredient, Recipe) for row in model.objects.only("hotel", "name", "code", "archived")
        ]
        names = [_("%(name)s (recipe)") % {"name": row} if isinstance(row, Recipe) else row.name for row in rows]
        counts = Counter(names)
        self.rows: dict[str, Any] = {
            (name if counts[name] == 1 else f"{name} [{row.code}]").strip(): row
            for name, row in zip(names, rows, strict=True)
        }
        self.labels = {(type(row), row.pk): label for label, row in self.rows.items()}
        self.offered = [label for label, row in self.rows.items() if not row.archived]

    def find(self, typed: str) -> Ingredient | Recipe:
        """By its label, in any case and without accents. What is merely alike is suggested, never taken."""
        same = [typed] if typed in self.rows else [label for label in self.rows if fold(label) == fold(typed)]
        if len(same) == 1:
            found: Ingredient | Recipe = self.rows[same[0]]
            return found
        words = search_words(typed)
        alike = [label for label in self.offered if words and all(word in fold(label) for word in words)]
        message = _("There is no ingredient or recipe called “%(name)s”.") % {"name": typed}
        hint = _("Did you mean %(names)s?") % {"names": " / ".join(alike[:4])}
        raise ValidationError(f"{message} {hint}" if alike else message)


class RecipeLineForm(forms.ModelForm):
    uses = forms.CharField(
        label=gettext_lazy("Ingredient or sub-recipe"),
        max_length=300,
        widget=forms.TextInput(attrs={"list": "pantry", "autocomplete": "off", "class": "wide"}),
    )

    def __init__(self, *args: Any, pantry: Pantry, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.pantry, line = pantry, self.instance
        used = (Ingredient, line.ingredient_id) if line.ingredient_id else (Recipe, line.sub_recipe_id)
        # The model asks for a quantity, and a field's own wording would replace the model's advice.
        quantity = self.fields["quantity"]
        quantity.error_messages = {**quantity.error_messages, "required": NEEDS_A_QUANTITY}
        self.initial["uses"] = pantry.labels.get(used, "")

    def clean_uses(self) -> Ingredient | Recipe:
        used = self.pantry.find(self.cleaned_data["uses"])
        if used.archived and self.pantry.labels[type(used), used.pk] != self.initial["uses"]:
            raise ValidationError(_("%(name)s is archived. Bring it back first, or use another.") % {"name": used})
        self.instance.ingredient, self.instance.sub_recipe = (None, used) if isinstance(used, Recipe) else (used, None)
        return used

    def add_error(self, field: str | None, error: Any) -> None:
        if "sub_recipe" in getattr(error, "error_dict", ()):
            error.error_dict["uses"] = error.error_dict.pop("sub_recipe")
        super().add_error(field, error)


class RecipeLineFormSet(PartsFormSet):
    @cached_property
    def pantry(self) -> Pantry:
        return Pantry()

    def get_form_kwargs(self, index: int | None) -> dict[str, Any]:
        return super().get_form_kwargs(index) | {"pantry": self.pantry}

    def clean(self) -> None:
        super().clean()
        if self.instance.pk and not any(self.errors) and self.has_changed():
            kept = [form.instance for form in self.forms if form.cleaned_data and form not in self.deleted_forms]
            require_tick(self.data, losses_by_lines(self.instance, kept))
