"""A recipe sheet has a row for each line. A recipe is taken or refused whole, and its lines replace those it had."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from foods.allergens import allergens_of, removals, removals_in_words
from foods.importing.columns.mapping import TableMapping
from foods.importing.faults import Doubt, shorten
from foods.importing.kinds import Kind
from foods.importing.options import MAPPING, NAMESAKES
from foods.importing.resources.base import BATCH_SIZE, ENTRY
from foods.importing.resources.coded import REVISION, CodedResource, revision_column
from foods.importing.resources.columns import Column, SharedColumn
from foods.importing.resources.entries import Entry
from foods.importing.tables import Cell, cell_text
from foods.importing.values.lookup import Lookup
from foods.importing.values.quantities import kitchen_unit, measured
from foods.importing.values.widgets import Grams, Number, Percent, PortionCount, Text
from foods.loops import MOST_LEVELS, find_loop, longest_chain
from foods.models import Allergen, Ingredient, Recipe, RecipeLine, Unit
from foods.models.ingredients import MILLILITRES_IN
from foods.models.recipes import check_measure, too_deep
from foods.revisions import revision_of_lines

_LINE_COLUMNS = ("ingredient", "sub_recipe", "quantity", "unit", "eaten_percent")
_FREE_TEXT = ("note", "method")
_LINES = "sheet_lines"


class Line(NamedTuple):
    ingredient: str
    sub_recipe: str
    quantity: Decimal | None
    unit: str
    eaten_percent: Decimal | None = None

    def __str__(self) -> str:
        amount = self.unit if self.quantity is None else f"{self.quantity.normalize():f} {self.unit}"
        eaten = "" if self.eaten_percent is None else f" ({self.eaten_percent.normalize():f}%)"
        return f"{amount} {self.ingredient or self.sub_recipe}{eaten}"

    @property
    def uses(self) -> tuple[str, str]:
        return self.ingredient, self.sub_recipe


class Litres(Number):
    def convert(self, number: Decimal, unit: str, cell: Cell) -> Decimal:
        factor, unit = kitchen_unit(unit or (self.reading and self.reading.unit) or Unit.LITRE)
        if unit not in MILLILITRES_IN:
            raise ValueError(_("“%(cell)s” is no volume. Give it in l or ml.") % {"cell": shorten(cell_text(cell))})
        return number * factor * MILLILITRES_IN[unit] / 1000


def _lines(recipe: Recipe) -> list[Line]:
    return vars(recipe).get(_LINES, [])


def _plain(number: Decimal | None) -> Decimal | None:
    return None if number is None else number.normalize() + 0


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
        units = _("g, kg, ml, l, piece, tsp, tbsp or “to taste”. For a sub-recipe also portion or batch.")
        return [
            *self.naming_columns(),
            Column("portions", PortionCount(2), _("Give the recipe's own columns on its first row, or on every row.")),
            Column("cooked_grams", Grams(2), _("Of the whole batch. Blank means the sum of the lines.")),
            Column("cooked_litres", Litres(3), _("Of the whole batch, if it is used by volume."), rare=True),
            SharedColumn("ingredient", Text(), _("Its code or its name."), label=_("Ingredient")),
            SharedColumn("sub_recipe", Text(), _("Another recipe, in place of an ingredient."), label=_("Sub-recipe")),
            SharedColumn("quantity", Number(4), _("After trimming, before cooking."), label=_("Quantity")),
            SharedColumn("unit", Text(), units, label=_("Unit")),
            SharedColumn("eaten_percent", Percent(2), _("Of frying oil, say."), label=_("Eaten (%)"), rare=True),
            Column("method", Text(lines=True)),
            *self.closing_columns(),
            revision_column(),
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

    @cached_property
    def _block(self) -> dict[int, int]:
        """By a row's id, the number of its unbroken run of one recipe's rows."""
        return {}

    def stored(self) -> Iterable[Recipe]:
        recipes = {recipe.pk: recipe for recipe in super().stored()}
        for recipe, ingredient, sub_recipe, quantity, unit, eaten in RecipeLine.objects.values_list(
            "recipe", "ingredient__code", "sub_recipe__code", "quantity", "unit", "eaten_percent"
        ):
            if recipe in recipes:
                line = Line(ingredient or "", sub_recipe or "", quantity, unit, eaten)
                vars(recipes[recipe]).setdefault(_LINES, []).append(line)
        return recipes.values()

    def is_caption(self, entry: Entry) -> bool:
        return all(cell == "" for cell in entry.cells.values())

    def gather(self, mappings: Sequence[TableMapping]) -> list[Entry]:
        recipes: dict[Hashable, Entry] = {}
        current = above = None
        block = 0
        for row in (row for mapping in mappings for row in self.rows_of(mapping)):
            # A row that names no recipe goes on with the one above, as under merged cells.
            if current is None or row.cells.get("code", "") != "" or self._names_another(row, current):
                self.identify(row)
                place = row.mapping.table.sheet, row.row.number
                current = recipes.setdefault(place if row.key is None else row.key, row)
            block += current is not above
            self._block[id(row)], above = block, current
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
        rows = sorted(
            (row for recipe in recipes for row in recipe.parts),
            key=lambda row: (row.mapping.table.sheet, row.row.number),
        )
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
        read = [(row, line) for row in rows if (line := self._line(row, entry))]
        before, vars(instance)[_LINES] = _lines(instance), self._without_repeat(entry, read)
        entry.refused = any(row.refused for row in entry.parts)
        if before and not entry.refused:
            self._name_lost_warnings(instance, entry, before)

    @cached_property
    def _allergen_names(self) -> dict[str, str]:
        return {allergen.code: allergen.local_name for allergen in Allergen.objects.all()}

    def _name_lost_warnings(self, recipe: Recipe, entry: Entry, before: list[Line]) -> None:
        """An older export lacks the lines that have been added since. The pages also follow sub-recipes."""
        old, new = ({line.ingredient for line in lines} - {""} for lines in (before, _lines(recipe)))
        if not old - new:
            return
        names, foods = self._allergen_names, self.ingredients.by_code
        had, has = (allergens_of([foods[code] for code in codes if code in foods], names) for codes in (old, new))
        if removed := removals_in_words(removals(had, has), names):
            entry.warn("", _("This removes a warning from “%(name)s”: %(what)s.") % {"name": recipe, "what": removed})
            self.preview.removals.append(f"{recipe}: {removed}")

    def _stored_lines(self, recipe: Entry) -> list[Line]:
        stored = self.existing.get(recipe.key)
        return _lines(stored) if stored else []

    def _without_repeat(self, recipe: Entry, read: list[tuple[Entry, Line]]) -> list[Line]:
        """A recipe that stands twice in the sheet is warned of, and counts once if both are the same."""
        lines = [line for _row, line in read]
        used = [line.uses for line in lines]
        if len(set(used)) == len(used) or lines == self._stored_lines(recipe):
            return lines
        resumes = [
            index
            for index, (above, row) in enumerate(pairwise(row for row, _line in read), 1)
            if self._block[id(above)] != self._block[id(row)]
        ]
        half = len(lines) // 2
        again = resumes[0] if resumes else half if used[:half] == used[half:] else 0
        if not again or set(used[:again]).isdisjoint(used[again:]):
            return lines
        same = lines == lines[:again] * (len(lines) // again) and (again > 1 or bool(resumes))
        rows = {"first": read[0][0].row.number, "second": read[again][0].row.number}
        message = _("This recipe stands twice, from row %(first)d and from row %(second)d.") % rows
        outcome = _("Both are the same, so it counts once.") if same else _("The lines of both were added together.")
        read[again][0].warn("", f"{message} {outcome}")
        return lines[:again] if same else lines

    def _line(self, row: Entry, recipe: Entry) -> Line | None:
        ingredient, sub_recipe = (cell_text(row.cells.get(key, "")) for key in ("ingredient", "sub_recipe"))
        try:
            ingredient, sub_recipe = self._used(row, recipe, ingredient, sub_recipe)
        except ValueError as error:
            row.refuse("ingredient" if ingredient else "sub_recipe", error)
        try:
            heading = row.mapping.columns["quantity"][0]
            heading_unit = heading.reading.unit or ("g" if heading.heading.lower() == "grams" else "")
            quantity, unit = measured(
                self.notation.numbers, row.cells["quantity"], row.cells.get("unit", ""), heading_unit
            )
            if quantity is None and unit != Unit.TO_TASTE:
                raise ValueError(_("This cannot be blank.") + " " + _("Give a quantity, or write “to taste”."))
            RecipeLine._meta.get_field("quantity").clean(quantity, None)
            check_measure(quantity, unit, of_recipe=not ingredient)
        except ValidationError as error:
            row.refuse("unit" if "unit" in getattr(error, "error_dict", ()) else "quantity", " ".join(error.messages))
        except ValueError as error:
            row.refuse("quantity", error)
        else:
            if not unit:
                row.refuse("unit" if "unit" in row.cells else "quantity", _("The quantity has no unit."))
            eaten = self._eaten(row, recipe, (ingredient, sub_recipe))
            if not row.refused:
                return Line(ingredient, sub_recipe, quantity, unit, eaten)
        return None

    def _used(self, row: Entry, recipe: Entry, ingredient: str, sub_recipe: str) -> tuple[str, str]:
        """The codes of the line's ingredient and sub-recipe, of which one is blank."""
        if bool(ingredient) == bool(sub_recipe):
            raise ValueError(_("Give either an ingredient or a sub-recipe."))
        if ingredient and self._means_a_recipe(row, recipe, ingredient):
            ingredient, sub_recipe = "", ingredient
        found: Ingredient | Recipe | None
        if ingredient:
            found = self.ingredients.find(ingredient)
            codes = found.code, ""
        else:
            codes = "", self.recipe_codes.find(sub_recipe)
            found = self.existing.get(codes[1])
        if found and found.archived and all(line.uses != codes for line in self._stored_lines(recipe)):
            row.warn("ingredient" if ingredient else "sub_recipe", _("%(name)s is archived.") % {"name": found})
        return codes

    def _means_a_recipe(self, row: Entry, recipe: Entry, name: str) -> bool:
        """A bought pesto and the house's own can differ in their nuts, so the choice is never made silently."""
        bought = self.ingredients.get(name)
        if bought is None:
            return bool(self.recipe_codes.get(name))
        if "sub_recipe" in row.cells and name == bought.code:
            return False
        if self.recipe_codes.get(name) in (None, recipe.key):
            return False
        if (answer := self.options.answers.get(NAMESAKES)) in ("ingredient", "recipe"):
            return answer == "recipe"
        question = _(
            "“%(name)s” is both an ingredient that you buy and a recipe of your own. Which do such lines mean?"
        )
        choices = [("ingredient", _("The bought ingredient")), ("recipe", _("Our own recipe"))]
        raise Doubt(question % {"name": shorten(name)}, NAMESAKES, choices)

    def _eaten(self, row: Entry, recipe: Entry, uses: tuple[str, str]) -> Decimal | None:
        """A sheet without the column leaves the stored shares as they are, in the order of their lines."""
        if "eaten_percent" not in row.cells:
            stored = [line.eaten_percent for line in self._stored_lines(recipe) if line.uses == uses]
            self._times_used[recipe.key, uses] += 1
            return dict(enumerate(stored, 1)).get(self._times_used[recipe.key, uses])
        try:
            percent: Decimal | None = self.fields["eaten_percent"].widget.clean(row.cells["eaten_percent"])
            if percent is not None and not 0 <= percent <= 100:
                raise ValueError(_("Give a percentage from 0 to 100."))
        except ValueError as error:
            row.refuse("eaten_percent", error)
            return None
        return None if percent == 100 else percent

    @cached_property
    def _times_used(self) -> Counter[Hashable]:
        return Counter()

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
            if not (orphans or culprits or (not loop and self._refuse_too_deep(taken, uses, stored))):
                return

    def _refuse_too_deep(
        self, taken: dict[str, Entry], uses: list[tuple[str, str]], stored: list[tuple[str, str]]
    ) -> bool:
        """Only for a line that is new: what is stored already stays usable, however deep it is."""
        chain = longest_chain([*uses, *(pair for pair in stored if pair[0] not in taken)], set(uses) - set(stored))
        if len(chain) <= MOST_LEVELS:
            return False
        new = set(pairwise(chain)) - set(stored)
        culprits = [code for code, used in pairwise(chain) if (code, used) in new]
        for code in culprits[: len(chain) - MOST_LEVELS]:
            taken[code].refuse("", too_deep(chain[0], chain[-1]))
        return True

    def import_instance(self, instance: Recipe, row: dict[str, Any], **kwargs: Any) -> None:
        """An old export must not take off a line that has been added since, and its allergens with it."""
        entry, before = row[ENTRY], _lines(instance)
        super().import_instance(instance, row, **kwargs)
        if entry.refused or cell_text(entry.cells.get(REVISION, "")) in ("", revision_of_lines(before)):
            return
        if gone := {line.uses for line in before} - {line.uses for line in _lines(instance)}:
            message = _(
                "“%(name)s” has changed since it was exported, and would lose: %(lines)s. "
                "Export it again or, if you have checked, empty its cells in this column."
            )
            entry.refuse(REVISION, message % {"name": instance.name, "lines": ", ".join(sorted(map("".join, gone)))})

    def described(self, instance: Any) -> dict[str, Any]:
        return super().described(instance) | {"lines": "; ".join(map(str, _lines(instance)))}

    def export_records(self) -> Iterator[dict[str, Any]]:
        for recipe in self.stored():
            own = self.described(recipe) | {REVISION: revision_of_lines(_lines(recipe))}
            for line in _lines(recipe):
                yield (
                    own
                    | line._asdict()
                    | {
                        "quantity": _plain(line.quantity),
                        "eaten_percent": _plain(line.eaten_percent),
                    }
                )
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
                eaten_percent=line.eaten_percent,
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
