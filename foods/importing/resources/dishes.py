from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from django.utils.translation import gettext as _

from foods.importing import synonyms
from foods.importing.columns.mapping import TableMapping
from foods.importing.faults import Doubt, shorten
from foods.importing.kinds import Kind
from foods.importing.options import MAPPING, TERM, Question
from foods.importing.resources import equivalents, plates
from foods.importing.resources.base import BATCH_SIZE
from foods.importing.resources.coded import FoodResource
from foods.importing.resources.columns import Column, SharedColumn, basis_column
from foods.importing.resources.entries import Entry
from foods.importing.resources.missing import NEW
from foods.importing.resources.prices import currency_faults, price_range_columns
from foods.importing.shapes.plain_rows import words
from foods.importing.tables import Cell, cell_text, fold
from foods.importing.values.lookup import Lookup
from foods.importing.values.quantities import rounded
from foods.importing.values.widgets import Grams, Money, Months, Number, One, PortionCount, Portions, Several, Whole
from foods.models import Course, Dish, ExchangeGroup, Family, FoodGroup, GroupPortion, Meal, Recipe, Tag

UNSORTED = "unsorted"
MOST_TERMS_ASKED = 20
_PORTIONS = "portions"
# A dish's links are kept beside it under these names until it has a key to hang them on.
_MEALS, _FAMILIES, _GROUPS, _TAGS = "meal_codes", "family_codes", "group_codes", "tag_codes"


def unsorted_course(courses: Lookup[Course]) -> Course:
    """For new dishes whose course nobody has said. It may be unsaved."""
    return courses.by_code.setdefault(UNSORTED, Course(code=UNSORTED, name=_("Unsorted")))


class _MadeWhenNamed(Several):
    """A family or a tag that is named for the first time is made."""

    def __init__(self, lookup: Lookup[Any], model: type[Family | Tag]) -> None:
        super().__init__(lookup)
        self.model = model

    def code_of(self, item: str) -> str:
        if row := self.lookup.get(item):
            return str(row.code)
        if len(item) > 64 or not item.isprintable():
            raise ValueError(_("A %(what)s's code is one line of at most 64 characters.") % {"what": self.lookup.what})
        name = item.replace("_", " ")
        self.lookup.add(item, self.model(code=item, name=name[:1].upper() + name[1:]))
        return item


def _is_for_a_plate(heading: str) -> bool:
    return bool(set(fold(heading).split()) & {"plate", *words("cards", "one_portion")})


class _Liking(Whole):
    def parse(self, cell: Cell) -> int | None:
        labels = {str(label).casefold(): value for value, label in Dish.Liking.choices}
        liking = labels[text] if (text := cell_text(cell).casefold()) in labels else super().parse(cell)
        if liking not in Dish.Liking.values:
            raise ValueError(_("Liking goes from -2 to 2."))
        return liking


class DishResource(FoodResource[Dish]):
    kind = Kind.DISHES
    basis = "serving"

    class Meta:
        model = Dish

    def columns(self) -> list[Column]:
        self.courses = Lookup.of_rows(_("course"), Course.objects.all(), "courses")
        self.meals = Lookup.of_rows(_("meal"), Meal.objects.all(), "meals")
        self.groups = Lookup.of_rows(_("food group"), FoodGroup.objects.all())
        self.terms: dict[str, Lookup[Any]] = {"course": self.courses, "meals": self.meals, "groups": self.groups}
        self.families = Lookup.of_rows(_("family"), Family.objects.all())
        self.tags = Lookup.of_rows(_("tag"), Tag.objects.all())
        recipes = Lookup.of_rows(_("recipe"), Recipe.objects.all())
        exchange_groups = Lookup.of_choices(_("exchange group"), ExchangeGroup.choices)

        def one_of(lookup: Lookup[Any]) -> str:
            return _("One of %(codes)s.") % {"codes": ", ".join(lookup.by_code)}

        def any_of(lookup: Lookup[Any]) -> str:
            return _("Any of %(codes)s, with | between them.") % {"codes": ", ".join(lookup.by_code)}

        portions = _("A number of portions may follow each: cereals:1.5.")
        families = _("Dishes so alike that a guest would call them a repeat. New families are made.")
        batch = SharedColumn(_PORTIONS, PortionCount(2), label=_("Portions in a batch"), rare=True)
        batch.also_known_as = [
            *synonyms.phrases(synonyms.load("columns")["recipes"]["portions"][0]),
            "yield",
            "batch size",
        ]
        batch.also_known_as = [name for name in batch.also_known_as if name not in ("covers", "pax", "couverts")]
        tags = _("Your own words, such as italian, with | between them. New tags are made.")
        return [
            *self.naming_columns(),
            Column("course", One(self.courses), one_of(self.courses)),
            Column("meals", Several(self.meals), any_of(self.meals), label=_("Meals"), attribute=_MEALS),
            Column(
                "groups",
                Portions(self.groups),
                f"{any_of(self.groups)} {portions}",
                label=_("Food groups"),
                attribute=_GROUPS,
            ),
            Column("recipe", One(recipes), _("Its code or name. With a recipe, leave the price and nutrients blank.")),
            Column("grams", Grams(2), _("With a recipe, blank means one of its portions.")),
            Column("price", Money(4), _("What the food for one serving costs you.")),
            *price_range_columns(),
            batch,
            Column("min_gap", Whole(), _("1 allows it every day. For a new dish, blank is its course's usual gap.")),
            Column("max_per_day", Whole(), _("Blank means once.")),
            Column("max_uses", Whole(), _("Blank means no limit.")),
            Column(
                "families", _MadeWhenNamed(self.families, Family), families, label=_("Families"), attribute=_FAMILIES
            ),
            Column("tags", _MadeWhenNamed(self.tags, Tag), tags, label=_("Tags"), attribute=_TAGS, rare=True),
            plates.parts_column(),
            Column("months", Months(), _("Such as 6|7|8. Blank means all year.")),
            Column("liking", _Liking(), _("From -2 (avoid) to 2 (favourite).")),
            Column("draw", Number(3), _("How often it is taken at a station, where 1 is usual."), rare=True),
            Column("tray_portions", Whole(), rare=True),
            Column("exchange_group", One(exchange_groups), one_of(exchange_groups)),
            equivalents.equivalents_column(),
            basis_column(),
            *self.allergens.columns(),
            *self.closing_columns(),
        ]

    def stored(self) -> Iterable[Dish]:
        dishes = Dish.objects.select_related("course", "recipe").order_by("code")
        for dish in dishes.prefetch_related(
            "meals", "families", "tags", "equivalents", "group_portions__group", "parts__part"
        ):
            vars(dish).update(
                {
                    _MEALS: frozenset(meal.code for meal in dish.meals.all()),
                    _FAMILIES: frozenset(family.code for family in dish.families.all()),
                    _TAGS: frozenset(tag.code for tag in dish.tags.all()),
                    plates.CODES: tuple((line.part.code, line.servings) for line in dish.parts.all()),
                    equivalents.CODES: frozenset(other.code for other in dish.equivalents.all()),
                    _GROUPS: {portion.group.code: portion.portions for portion in dish.group_portions.all()},
                }
            )
            yield dish

    def check_columns(self, mapping: TableMapping) -> Iterator[str]:
        yield from super().check_columns(mapping)
        yield from currency_faults(mapping)
        price, portions = mapping.first("price"), mapping.first(_PORTIONS)
        if price and portions and price.reading.basis == "pack":
            return
        if price and portions and not price.reading.basis and not _is_for_a_plate(price.heading):
            if {cell_text(cell) for cell in mapping.table.cells(portions.index)} - {"", "1"}:
                names = {"price": price.heading, "portions": portions.heading}
                choices = [
                    (f"{price.heading}=price:/pack", _("All the portions: divide it")),
                    (f"{price.heading}=price:/serving", _("One serving")),
                ]
                question = _("Is “%(price)s” the cost of one serving, or of all that “%(portions)s” counts?") % names
                self.preview.ask(Doubt(question, MAPPING, choices))
        elif price and price.reading.basis not in ("", "serving", "piece"):
            yield _("“%(heading)s” is not the cost of a serving, which is what a dish needs.") % {
                "heading": price.heading
            }

    def gather(self, mappings: Sequence[TableMapping]) -> list[Entry]:
        for term, code in self.options.terms.items():
            column, _colon, word = term.partition(":")
            lookup = self.terms.get(column)
            if lookup and code in lookup.by_code and word not in lookup.by_code:
                lookup.add(code, lookup.by_code[code], word)
        return super().gather(mappings)

    def check_together(self) -> None:
        self._ask_about_terms()
        if any(equivalents.COLUMN in entry.cells for entry in self.entries):
            equivalents.settle_equivalents(self.entries, self.existing)

        plates.check_parts(self.entries, self.existing)

    def _ask_about_terms(self) -> None:
        """Offer to take the hotel's own words, such as “Starter”, for courses, meals and groups that it has."""
        for column, lookup in self.terms.items():
            for word in list(lookup.missing.values())[:MOST_TERMS_ASKED]:
                text = _("Which %(what)s does “%(word)s” mean?") % {"what": lookup.what, "word": shorten(word)}
                choices = [(f"{column}:{word}={code}", row.local_name) for code, row in lookup.by_code.items()]
                choices += [(f"{column}:{word}={NEW}", _("A new course"))] * (column == "course")
                self.preview.questions.append(Question(text, TERM, choices, optional=True))

    def _course_of_section(self, caption: str) -> Course:
        with suppress(ValueError):  # Two courses have that name.
            if course := self.courses.get(caption):
                self.preview.note(_("New dishes under a heading that names a course go into that course."))
                return course
        self.preview.note(_("The sheet has no courses, so new dishes go under “Unsorted” until you give them one."))
        return unsorted_course(self.courses)

    def complete(self, instance: Dish, entry: Entry) -> None:
        super().complete(instance, entry)
        if (price := entry.mapping.first("price")) and price.reading.basis == "pack":
            self._divide_batch(instance, entry)
        if entry.is_new and "course" not in entry.cells:
            instance.course = self._course_of_section(entry.section)
        if entry.is_new and entry.cells.get("min_gap", "") == "" and (course := getattr(instance, "course", None)):
            instance.min_gap = course.usual_gap
        if entry.is_new and "meals" not in entry.cells:
            self.preview.note(_("The sheet has no meals. A dish is planned only once you say where it is served."))
        elif "meals" in entry.cells and self.cell_value(entry, "meals") is None and not entry.refused:
            entry.warn("meals", _("A dish that is served at no meal is never planned."))

    def _divide_batch(self, dish: Dish, entry: Entry) -> None:
        portions = self.cell_value(entry, _PORTIONS)
        for key in ("price", "price_low", "price_high"):
            if key not in entry.cells or (cost := self.cell_value(entry, key)) is None:
                continue
            if not portions or portions < 1:
                entry.refuse(_PORTIONS, _("A batch's cost needs its number of portions."))
                return
            setattr(dish, key, rounded(cost / portions, 4))

    def save(self) -> list[Any]:
        dishes = [entry.instance for entry in self.to_save()]
        if any(dish.course.pk is None for dish in dishes):
            unsorted_course(self.courses).save()

        def unsaved(lookup: Lookup[Any], attribute: str) -> list[Any]:
            named = {code for dish in dishes for code in getattr(dish, attribute, None) or ()}
            return [row for code, row in lookup.by_code.items() if row.pk is None and code in named]

        families = Family.objects.bulk_create(unsaved(self.families, _FAMILIES))
        return [*families, *Tag.objects.bulk_create(unsaved(self.tags, _TAGS)), *super().save()]

    def save_links(self, entries: list[Entry]) -> None:
        stored = {entry.instance.pk for entry in entries if not entry.is_new}

        def relinked(column: str) -> list[Dish]:
            return [e.instance for e in entries if e.is_new or any(change[0] == column for change in e.changes)]

        for column, attribute, lookup, through, other in (
            ("meals", _MEALS, self.meals, Dish.meals.through, "meal"),
            ("families", _FAMILIES, self.families, Dish.families.through, "family"),
            ("tags", _TAGS, self.tags, Dish.tags.through, "tag"),
        ):
            dishes = relinked(column)
            through.objects.filter(dish__in=stored & {dish.pk for dish in dishes}).delete()
            links: list[Any] = [
                through(dish=dish, **{other: lookup.by_code[code]})
                for dish in dishes
                for code in getattr(dish, attribute, None) or ()
            ]
            through.objects.bulk_create(links, batch_size=BATCH_SIZE)
        dishes = relinked("groups")
        GroupPortion.objects.filter(dish__in=stored & {dish.pk for dish in dishes}).delete()
        portions = [
            GroupPortion(dish=dish, group=self.groups.by_code[code], portions=count)
            for dish in dishes
            for code, count in (getattr(dish, _GROUPS, None) or {}).items()
        ]
        GroupPortion.objects.bulk_create(portions, batch_size=BATCH_SIZE)
        every = self.existing | {entry.key: entry.instance for entry in entries}
        if any(plates.COLUMN in entry.cells for entry in entries):
            plates.save_parts(relinked(plates.COLUMN), every)
        if any(equivalents.COLUMN in entry.cells for entry in entries):
            equivalents.save_equivalents(relinked(equivalents.COLUMN), every)

    def examples(self) -> list[dict[str, object]]:
        soup = {"code": "S1", "name": "Lentil soup", "course": "soup", "meals": "lunch|dinner", "groups": "legumes:1"}
        figures = {"grams": 300, "price": 0.55, "min_gap": 7, "contains": "celery", "free_from": "others"}
        amounts = {"energy_kcal": 280, "protein_g": 15, "carbohydrate_g": 34, "sugars_g": 4, "fat_g": 8}
        return [soup | figures | amounts | {"saturated_fat_g": 1.2, "fibre_g": 8, "sodium_mg": 480}]
