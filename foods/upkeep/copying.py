"""Duplicating dishes, recipes, ingredients or targets, and copying them to another hotel with all that they need."""

import copy
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import count
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from foods.allergens import removals, removals_in_words
from foods.codes import free_code
from foods.figures import Catalogue
from foods.models import Dish, Ingredient, Price, Recipe
from foods.models.naming import Coded
from foods.models.terms import Term
from foods.parts import owner_field, part_relations, value_fields
from foods.searching import spelling
from foods.upkeep.changes_to_check import allergens_in
from foods.upkeep.history import record_changes
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import HotelOwned, current_hotel, hotel_scope

Kind = type[Any]


@dataclass(frozen=True)
class Copied:
    added: list[Any]
    # What the other hotel had already under the same name. Its own version is used and left as it is.
    kept: list[Any]
    without_prices: bool
    # Where the other hotel's own version warns of less than this one's, in words.
    lost_warnings: Sequence[str] = ()


class _Clones:
    """Gathers rows with their parts and whatever they point at, then writes clones of them all in bulk.

    `stand_in` gives the key of an existing row to point at in place of a clone, or None.
    """

    def __init__(self, stand_in: Callable[[Any], int | None]) -> None:
        self.stand_in = stand_in
        self.rows: dict[Kind, dict[int, Any]] = defaultdict(dict)
        self.keys: dict[tuple[Kind, int], int] = {}
        self.links: dict[Any, list[tuple[int, int]]] = defaultdict(list)

    def gather(self, rows: Iterable[Any]) -> None:
        fresh = {row.pk: row for row in rows if row.pk not in self.rows[type(row)]}
        if not fresh:
            return
        model = type(next(iter(fresh.values())))
        self.rows[model] |= fresh
        for field in value_fields(model):
            if field.is_relation and field is not owner_field(model):
                self._need(field.related_model, {getattr(row, field.attname) for row in fresh.values()})
        for field in model._meta.many_to_many:
            mine, theirs = field.m2m_field_name(), field.m2m_reverse_field_name()
            pairs = list(field.remote_field.through.objects.filter(**{f"{mine}__in": fresh}).values_list(mine, theirs))
            self.links[field] += pairs
            # Equivalents would drag in half the catalogue, so they stay linked only if both come along.
            if not field.remote_field.symmetrical:
                self._need(field.related_model, {other for _row, other in pairs})
        for relation in part_relations(model):
            self.gather(relation.related_model.objects.filter(**{f"{relation.field.name}__in": fresh}).order_by("pk"))

    def _need(self, model: Kind, keys: set[int]) -> None:
        if issubclass(model, HotelOwned):
            self.gather_unless_present(model.objects.filter(pk__in=keys - {None}))

    def gather_unless_present(self, rows: Iterable[Any]) -> None:
        missing = []
        for row in rows:
            if row.pk in self.rows[type(row)]:
                continue
            if (key := self.stand_in(row)) is None:
                missing.append(row)
            else:
                self.keys[type(row), row.pk] = key
        self.gather(missing)

    def write(self, adjust: Callable[[Any], None]) -> list[Any]:
        """The clones that are wholes. `adjust` may change each before it is saved."""
        needs = {model: [f.related_model for f in value_fields(model) if f.is_relation] for model in self.rows}
        written = []
        for model in TopologicalSorter(needs).static_order():
            if originals := self.rows.get(model):
                # A code that a merge left behind leads to the original, and must not lead to its copy as well.
                fields = [field for field in value_fields(model) if field.name != "former_codes"]
                clones = [model(**{f.attname: self._value(row, f) for f in fields}) for row in originals.values()]
                for clone in clones:
                    adjust(clone)
                model.objects.bulk_create(clones)
                self.keys |= {(model, key): clone.pk for key, clone in zip(originals, clones, strict=True)}
                written += [] if owner_field(model) else clones
        for field, pairs in self.links.items():
            self._link(field, pairs)
        return written

    def _key(self, model: Kind, key: int | None) -> int | None:
        return self.keys.get((model, key)) if key and issubclass(model, HotelOwned) else key

    def _value(self, row: models.Model, field: Any) -> Any:
        value = getattr(row, field.attname)
        return self._key(field.related_model, value) if field.is_relation else copy.deepcopy(value)

    def _link(self, field: Any, pairs: list[tuple[int, int]]) -> None:
        ends = {(self._key(field.model, mine), self._key(field.related_model, theirs)) for mine, theirs in pairs}
        if field.remote_field.symmetrical:
            ends |= {(theirs, mine) for mine, theirs in ends}
        links, columns = field.remote_field.through, (field.m2m_column_name(), field.m2m_reverse_name())
        links.objects.bulk_create(links(**dict(zip(columns, each, strict=True))) for each in ends if None not in each)


def _free_name(name: str, taken: Container[str], longest: int) -> str:
    endings = (_("(copy)") if number == 1 else _("(copy %(number)d)") % {"number": number} for number in count(1))
    return next(new for ending in endings if (new := f"{name[: longest - len(ending) - 1]} {ending}") not in taken)


def _taken(model: Kind, field: str) -> set[str]:
    return set(model.objects.values_list(field, flat=True))


@transaction.atomic
def duplicate(rows: Sequence[Any], *, by: User) -> list[Any]:
    """Copies under new names, with their own lines, prices or rules. A dish's copy shares its recipe."""
    if not rows:
        return []
    model = type(rows[0])
    names, codes = _taken(model, "name"), _taken(model, "code") if issubclass(model, Coded) else set()

    def rename(clone: Any) -> None:
        if isinstance(clone, model):
            clone.name, clone.archived = _free_name(clone.name, names, model._meta.get_field("name").max_length), False
            names.add(clone.name)
            if isinstance(clone, Coded):
                # The original's translations would show guests the wrong dish once the copy is renamed.
                clone.code, clone.names = free_code(clone.code, codes), {}
                codes.add(clone.code)

    clones = _Clones(stand_in=lambda row: row.pk)
    clones.gather(rows)
    copies = clones.write(rename)
    record_changes(copies, by=by, reason=_("Duplicated"))
    return copies


def hotels_to_copy_to(user: User) -> QuerySet[Hotel]:
    managed = Hotel.objects.filter(memberships__user=user, memberships__role=Role.MANAGER)
    if not user.is_superuser and current_hotel() not in managed:
        return Hotel.objects.none()
    return (Hotel.objects.all() if user.is_superuser else managed).exclude(pk=current_hotel().pk)


class _Destination:
    """What the other hotel has already. A code alone proves nothing: its S1 may be quite another food."""

    def __init__(self, hotel: Hotel, with_prices: bool) -> None:
        self.hotel, self.with_prices = hotel, with_prices
        self.kept: dict[tuple[Kind, int], Any] = {}
        self._namesakes: dict[Kind, dict[str, list[Any]]] = {}
        self._codes: dict[Kind, set[str]] = {}
        self._twins: dict[Any, Any] = {}

    def twin_of(self, row: Any) -> int | None:
        model = type(row)
        if model not in self._namesakes:
            self._namesakes[model] = defaultdict(list)
            with hotel_scope(self.hotel):
                for other in model.objects.all():
                    self._namesakes[model][self._identity(other)].append(other)
        namesakes = self._namesakes[model][self._identity(row)]
        same_code = [other for other in namesakes if getattr(other, "code", None) == getattr(row, "code", None)]
        twin = next(iter(same_code or namesakes), None)
        if twin is None or not isinstance(row, Coded):
            return None
        self.kept[model, twin.pk] = self._twins[row] = twin
        return int(twin.pk)

    def lost_warnings(self) -> list[str]:
        """Its pesto may be made without nuts, or be wrongly recorded. Only a chef can tell."""
        foods = [row for row in self._twins if isinstance(row, Dish | Recipe | Ingredient)]
        if not foods:
            return []
        here = Catalogue()
        ours, names = (
            [allergens_in(row, here) for row in foods],
            {each.code: each.local_name for each in here.allergens},
        )
        with hotel_scope(self.hotel):
            there = Catalogue()
            lost = [removals(had, allergens_in(self._twins[row], there)) for row, had in zip(foods, ours, strict=True)]
        return [f"{row}: {removals_in_words(each, names)}" for row, each in zip(foods, lost, strict=True) if each]

    @staticmethod
    def _identity(row: Any) -> str:
        # Meals, courses and groups start with the same codes everywhere, whatever a hotel renames them to.
        return row.code if isinstance(row, Term) else spelling(row.name)

    def adjust(self, clone: Any) -> None:
        model = type(clone)
        if isinstance(clone, Coded):
            codes = self._codes[model] = self._codes.get(model) or _taken(model, "code")
            clone.code = free_code(clone.code, codes) if clone.code in codes else clone.code
            codes.add(clone.code)
        elif not owner_field(model) and clone.name in (names := _taken(model, "name")):
            clone.name = _free_name(clone.name, names, model._meta.get_field("name").max_length)
        if isinstance(clone, Dish) and not self.with_prices:
            clone.price = clone.price_low = clone.price_high = None


@transaction.atomic
def copy_to_hotel(rows: Sequence[Any], to: Hotel, *, by: User) -> Copied:
    """Nothing that the other hotel has is changed. Prices stay behind if it has another currency."""
    source = current_hotel()
    if not hotels_to_copy_to(by).filter(pk=to.pk).exists():
        raise ValidationError(_("Copying needs a manager of both hotels."))
    destination = _Destination(to, with_prices=to.currency == source.currency)
    clones = _Clones(destination.twin_of)
    clones.gather_unless_present(rows)
    if not destination.with_prices:
        clones.rows.pop(Price, None)
    with hotel_scope(to):
        added = clones.write(destination.adjust)
        # The other hotel's people may read this, so it does not name the source.
        record_changes(added, by=by, reason=_("Copied from another hotel"))
    kept = [row for row in destination.kept.values() if not isinstance(row, Term)]
    return Copied(added, kept, not destination.with_prices, destination.lost_warnings())
