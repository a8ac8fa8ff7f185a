"""Keeps the allergens and diets of days not yet served in step with the catalogue.

A change marks those days stale in its own transaction, and they are worked out again as soon as it commits. A reader
who meets a stale day does the same first, so that no crash in between can hide a warning. Earlier days are never
marked: they keep what was known.
"""

import uuid
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.db.models.signals import post_delete, post_save

from foods.allergens import allergens_of
from foods.diets import diets_of
from foods.figures import Catalogue
from foods.models import Dish, Ingredient, Recipe, RecipeLine
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_in_scope, hotel_scope, lock_hotel, rows_changed
from optimisation.publishing.cards import NEWS, WARNINGS, Card, Declared, DishNews, dishes_of
from optimisation.publishing.models import PublishedDish, ServiceDay
from optimisation.publishing.versions.taking_snapshots import card_of


@contextmanager
def hotel_lock() -> Iterator[None]:
    """A transaction in which nobody else changes this hotel's days."""
    with transaction.atomic(savepoint=False):
        lock_hotel()
        yield


def watch_the_catalogue() -> None:
    for model in (Ingredient, Recipe, RecipeLine, Dish):
        for signal in (post_save, post_delete, rows_changed):
            signal.connect(_mark_stale, sender=model)


def _mark_stale(raw: bool = False, origin: Any = None, **_: Any) -> None:
    hotel = hotel_in_scope()
    if hotel is None or raw or isinstance(origin, Hotel):
        return
    with hotel_lock():
        if ServiceDay.objects.filter(date__gte=hotel.today(), stale=False).update(stale=True):
            transaction.on_commit(lambda: _follow_for(hotel), robust=True)


def _follow_for(hotel: Hotel) -> None:
    with hotel_scope(hotel):
        follow_the_catalogue()


def follow_the_catalogue() -> None:
    """Bring the stale days' warnings up to date."""
    with hotel_lock():
        days = list(ServiceDay.objects.filter(stale=True))
        if not days:
            return
        catalogue = Catalogue()
        ingredients = catalogue.ingredients_by_code
        known: dict[int, dict[str, tuple[Card, Declared, DishNews]]] = defaultdict(dict)
        for dish in PublishedDish.objects.filter(version__in={day.version_id for day in days}):
            card = dish.card
            now = _declared_now(card, catalogue, ingredients)
            known[dish.version_id][dish.code] = card, now, _recipe_news(card, catalogue)
        for dishes in known.values():
            for code, (card, now, of_recipe) in dishes.items():
                for part in card.parts:
                    now = now.with_warnings_of(dishes[part.code][1])
                dishes[code] = card, now, of_recipe
        changed = []
        for day in days:
            before, warnings = WARNINGS.read(day.warnings), {}
            old_news, news = NEWS.read(day.news), {}
            served = dishes_of(day.meals)
            for code in [*served, *(part.code for each in served for part in known[day.version_id][each][0].parts)]:
                card, declared, of_recipe = known[day.version_id][code]
                if not _can_be_traced(card, catalogue, ingredients):
                    declared = declared.with_warnings_of(before.get(code, card.declared))
                if declared != card.declared:
                    warnings[code] = declared
                mildest = old_news.get(code, DishNews()).mildest or card.declared
                mildest = mildest if mildest == declared else mildest.mildest_with(declared)
                if mildest != card.declared or of_recipe.recipe_changed:
                    news[code] = replace(of_recipe, mildest=None if mildest == card.declared else mildest)
            if (warnings, news) != (before, old_news):
                day.warnings, day.news, day.stamp = WARNINGS.write(warnings), NEWS.write(news), uuid.uuid4()
                changed.append(day)
        ServiceDay.objects.bulk_update(changed, ["warnings", "news", "stamp"], batch_size=100)
        ServiceDay.objects.filter(stale=True).update(stale=False)


def _recipe_news(card: Card, catalogue: Catalogue) -> DishNews:
    dish = catalogue.dishes.get(card.label.code)
    if dish is None or (now := card_of(dish, catalogue)).recipe_digest == card.recipe_digest:
        return DishNews()
    had = {label.code for label in (*card.ingredients, *card.parts)}
    return DishNews(
        recipe_changed=True,
        new_ingredients=tuple(each for each in (*now.parts, *now.ingredients) if each.code not in had),
    )


def _can_be_traced(card: Card, catalogue: Catalogue, ingredients: dict[str, Ingredient]) -> bool:
    return card.label.code in catalogue.dishes and all(label.code in ingredients for label in card.ingredients)


def _declared_now(card: Card, catalogue: Catalogue, ingredients: dict[str, Ingredient]) -> Declared:
    """The kitchen may cook the published recipe or the current one, so the warnings of both count."""
    if (dish := catalogue.dishes.get(card.label.code)) is None:
        return card.declared
    figures = catalogue.figures(dish)
    declared = Declared.of(figures.allergens, figures.diets)
    for label in card.ingredients:
        if (ingredient := ingredients.get(label.code)) and ingredient.pk not in figures.contents.trimmed_grams:
            allergens = allergens_of([ingredient], figures.allergens)
            declared = declared.with_warnings_of(Declared.of(allergens, diets_of([ingredient.origin], allergens)))
    return declared
