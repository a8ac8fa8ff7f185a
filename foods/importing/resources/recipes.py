"""A recipe sheet has a row for each line. A recipe is taken or refused whole, and its lines replace those it had."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foods.importing.columns.mapping import TableMapping
from foods.importing.faults import Doubt
from foods.importing.kinds import Kind
from foods.importing.options import MAPPING
from foods.importing.resources.base import BATCH_SIZE
from foods.importing.resources.coded import CodedResource
from foods.importing.resources.columns import Column, SharedColumn
from foods.importing.resources.entries import Entry
from foods.importing.tables import cell_text
from foods.importing.values.lookup import Lookup
from foods.importing.values.quantities import measured
from foods.importing.values.widgets import Grams, Number, Servings, Text
from foods.loops import find_loop
from foods.models import Ingredient, Recipe, RecipeLine
from foods.models.ingredients import GRAMS_IN
from foods.models.recipes import RECIPE_UNITS

_LINE_COLUMNS = ("ingredient", "sub_recipe", "quantity", "unit")
_FREE_TEXT = ("note", "method")
_LINES = "sheet_lines"


class Line(NamedTuple):
    ingredient: str
    sub_recipe: str
    quantity: Decimal
    unit: str

    def __str__(self) -> str:
        return f"{self.quantity.normalize():f} {self.unit} {self.ingredient or self.sub_recipe}"


def _lines(recipe: Recipe) -> list[Line]:
    return vars(recipe).get(_LINES, [])


def _is_line(row: Entry) -> bool:
    """“For the sauce:” heads some lines and is none."""
    filled = [cell_text(row.cells[key]) for key in _LINE_COLUMNS if row.cells.get(key, "") != ""]
    return len(filled) > 1 or any(not text.endswith(":") for text in filled)


class RecipeResource(CodedResource[Recipe]):
    kind = Kind.RECIPES
    required = (("name", "code"), ("ingredient", "sub_recipe"), ("quantity",))

    class Meta:
        model = Recipe

    def columns(self) -> list[Column]:
        units = _("g, kg, ml, l, piece, tsp or tbsp. For a sub-recipe: g, kg, portion or batch.")
        return [
            *self.naming_columns(),
            Column("portions", Servings(2), _("Give the recipe's own columns on its first row, or on every row.")),
            Column("cooked_grams", Grams(2), _("Of the whole batch. Blank means the sum of the lines.")),
            SharedColumn("ingredient", Text(), _("Its code or its name."), label=_("Ingredient")),
            SharedColumn("sub_recipe", Text(), _("Another recipe, in place of an ingredient."), label=_("Sub-recipe")),
            SharedColumn("quantity", Number(4), _("After trimming, before cooking."), label=_("Quantity")),
            SharedColumn("unit", Text(), units, label=_("Unit")),
            Column("method", Text(lines=True)),
            *self.closing_columns(),
        ]

    @cached_property
    def ingredients(self) -> Lookup[Ingredient]:
        return Lookup.of_rows(_("ingredient"), Ingredient.objects.all())

    @cached_property
    def recipe_codes(self) -> Lookup[str]:
        lookup: Lookup[str] = Lookup(_("recipe"))
        for recipe in self.existing.values():
            lookup.add(recipe.code, recipe.code, recipe.name)
        for entry in self.entries:
            if entry.key is not None:
                lookup.add(str(entry.key), str(entry.key), cell_text(entry.cells.get("name", "")))
        return lookup

    def stored(self) -> Iterable[Recipe]:
        recipes = {recipe.pk: recipe for recipe in super().stored()}
        for recipe, ingredient, sub_recipe, quantity, unit in RecipeLine.objects.values_list(
            "recipe", "ingredient__code", "sub_recipe__code", "quantity", "unit"
        ):
            if recipe in recipes:
                line = Line(ingredient or "", sub_recipe or "", quantity, unit)
                vars(recipes[recipe]).setdefault(_LINES, []).append(line)
        return recipes.values()

    def is_caption(self, entry: Entry) -> bool:
        return all(cell == "" for cell in entry.cells.values())

    def gather(self, mappings: Sequence[TableMapping]) -> list[Entry]:
        recipes: dict[Hashable, Entry] = {}
        current = None
        for row in self.rows_of(mappings[0]):
            # A row that names no recipe goes on with the one above, as under merged cells.
            if current is None or row.cells.get("code", "") != "" or self._names_another(row, current):
                self.identify(row)
                current = recipes.setdefault(row.row.number if row.key is None else row.key, row)
            current.parts.append(row)
            self._take_own_columns(current, row)
        self._doubt_the_codes(list(recipes.values()))
        for key, recipe in list(recipes.items()):
            if key not in self.existing and len(recipe.parts) == 1 and recipe.stands_alone:
                recipes.pop(key).leave_out_as_caption()
        return list(recipes.values())

    def _doubt_the_codes(self, recipes: list[Entry]) -> None:
        """A code that changes with each line under one name is the ingredient's, or the line's number."""
        if not recipes or "code" not in recipes[0].cells or "name" not in recipes[0].cells:
            return
        rows = sorted((row for recipe in recipes for row in recipe.parts), key=lambda row: row.row.number)
        pairs = [(above.cells, below.cells) for above, below in pairwise(rows)]
        keeps_code = any(below["code"] in ("", above["code"]) for above, below in pairs)
        keeps_name = any(below["name"] in ("", above["name"]) for above, below in pairs)
        heading = recipes[0].mapping.heading_of("code")
        if keeps_name and not keeps_code and heading not in self.options.mapping and not self._all_stored(recipes):
            question = _("“%(heading)s” changes from line to line of a recipe. What does it hold?")
            choices = [
                (f"{heading}=", _("Something else: leave it out")),
                (f"{heading}=ingredient", _("The ingredient's code")),
                (f"{heading}=code", _("The recipe's code")),
            ]
            self.preview.ask(Doubt(question % {"heading": heading}, MAPPING, choices))

    def _all_stored(self, recipes: list[Entry]) -> bool:
        return all(recipe.key in self.existing for recipe in recipes)

    def _names_another(self, row: Entry, current: Entry) -> bool:
        return row.cells.get("name", "") not in ("", current.cells.get("name"))

    def _take_own_columns(self, recipe: Entry, row: Entry) -> None:
        for key, cell in row.cells.items():
            first = recipe.cells[key]
            if key in _LINE_COLUMNS or key == "code" or cell in ("", first):
                continue
            if first == "":
                recipe.cells[key] = cell
            elif key in _FREE_TEXT:
                if cell_text(cell) not in cell_text(first):
                    recipe.cells[key] = f"{cell_text(first)}\n{cell_text(cell)}"
            elif self.cell_value(row, key) != self.cell_value(recipe, key):
                message = _("The same recipe has “%(first)s” here from row %(row)d on.")
                row.refuse(key, message % {"first": cell_text(first), "row": recipe.row.number})

    def complete(self, instance: Recipe, entry: Entry) -> None:
        super().complete(instance, entry)
        if entry.is_new and "portions" not in entry.cells:
            entry.refuse("", _("A new recipe needs its number of portions (a column “portions”)."))
        rows = [row for row in entry.parts if _is_line(row)]
        if not rows:
            entry.warn("", _("The recipe has no lines."))
        vars(instance)[_LINES] = [line for row in rows if (line := self._line(row))]
        entry.refused = any(row.refused for row in entry.parts)

    def _line(self, row: Entry) -> Line | None:
        ingredient, sub_recipe = (cell_text(row.cells.get(key, "")) for key in ("ingredient", "sub_recipe"))
        column = "ingredient" if ingredient else "sub_recipe"
        try:
            if bool(ingredient) == bool(sub_recipe):
                raise ValueError(_("Give either an ingredient or a sub-recipe."))
            if ingredient and self.ingredients.get(ingredient) is None and self.recipe_codes.get(ingredient):
                ingredient, sub_recipe = "", ingredient
            ingredient = ingredient and self.ingredients.find(ingredient).code
            sub_recipe = sub_recipe and self.recipe_codes.find(sub_recipe)
        except ValueError as error:
            row.refuse(column, error)
        try:
            heading = row.mapping.columns["quantity"][0]
            heading_unit = heading.reading.unit or ("g" if heading.heading.lower() == "grams" else "")
            quantity, unit = measured(
                self.notation.numbers, row.cells["quantity"], row.cells.get("unit", ""), heading_unit
            )
            RecipeLine._meta.get_field("quantity").clean(quantity, None)
        except ValidationError as error:
            row.refuse("quantity", " ".join(error.messages) if quantity is not None else _("This cannot be blank."))
        except ValueError as error:
            row.refuse("quantity", error)
        else:
            if not unit:
                row.refuse("unit" if "unit" in row.cells else "quantity", _("The quantity has no unit."))
            elif ingredient and unit in RECIPE_UNITS:
                row.refuse("unit", _("Only a sub-recipe is measured in portions or batches."))
            elif sub_recipe and unit not in (*GRAMS_IN, *RECIPE_UNITS):
                row.refuse("unit", _("Measure a sub-recipe in g, kg, portions or batches."))
            elif quantity and not row.refused:
                return Line(ingredient, sub_recipe, quantity, unit)
        return None

    def check_together(self) -> None:
        """Refusing a recipe brings its stored lines back, which can close another loop or orphan another recipe."""
        stored = list(RecipeLine.objects.exclude(sub_recipe=None).values_list("recipe__code", "sub_recipe__code"))
        while True:
            taken = {str(entry.key): entry for entry in self.entries if not entry.refused}
            uses = [
                (code, line.sub_recipe) for code, e in taken.items() for line in _lines(e.instance) if line.sub_recipe
            ]
            orphans = {code: used for code, used in uses if used not in taken and used not in self.existing}
            for code, used in orphans.items():
                taken[code].refuse("", _("It uses the recipe “%(code)s”, which is refused.") % {"code": used})
            loop = [] if orphans else find_loop([*uses, *(pair for pair in stored if pair[0] not in taken)])
            culprits = [taken[code] for code in loop[1:] if code in taken]
            for entry in [entry for entry in culprits if entry.is_new or entry.changes] or culprits:
                entry.refuse("", _("A recipe cannot use itself: %(loop)s.") % {"loop": " → ".join(loop)})
            if not (orphans or culprits):
                return

    def described(self, instance: Any) -> dict[str, Any]:
        return super().described(instance) | {"lines": "; ".join(map(str, _lines(instance)))}

    def export_records(self) -> Iterator[dict[str, Any]]:
        for recipe in self.stored():
            own = self.described(recipe)
            for line in _lines(recipe):
                yield own | line._asdict() | {"quantity": line.quantity.normalize() + 0}
                own = {key: value for key, value in own.items() if key not in _FREE_TEXT}
            if not _lines(recipe):
                yield own

    def save_links(self, entries: list[Entry]) -> None:
        recipes = self.existing | {entry.key: entry.instance for entry in entries}
        relined = [e.instance for e in entries if e.is_new or any(change[0] == "lines" for change in e.changes)]
        RecipeLine.objects.filter(recipe__in=[recipe.pk for recipe in relined]).delete()
        lines = [
            RecipeLine(
                recipe=recipe,
                ingredient=self.ingredients.by_code.get(line.ingredient),
                sub_recipe=recipes.get(line.sub_recipe),
                quantity=line.quantity,
                unit=line.unit,
            )
            for recipe in relined
            for line in _lines(recipe)
        ]
        RecipeLine.objects.bulk_create(lines, batch_size=BATCH_SIZE)

    def examples(self) -> list[dict[str, object]]:
        mash = {"code": "mash", "name": "Mashed potatoes", "portions": 10}
        return [
            mash | {"ingredient": "potato", "quantity": 1.8, "unit": "kg"},
            mash | {"ingredient": "milk", "quantity": 300, "unit": "ml"},
        ]
