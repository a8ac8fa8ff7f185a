"""Finding a food in the shared library, and making an ingredient of it."""

from django.db.models import Case, Q, QuerySet, When
from django.db.models.functions import Length

from foods.library.built_in import built_in_foods
from foods.library.matching import built_in_matcher
from foods.models import Ingredient, LibraryFood, Nutrient
from foods.searching import search_words
from menuplanning.hotels.pages import whole_number

FOODS_SHOWN = 40


def search_library(query: str, source: str = "") -> QuerySet[LibraryFood]:
    """Foods with every word in their name, or with this code. The plainest come first: “Tomato, raw” before sauces."""
    words = search_words(query)
    if not words:
        return LibraryFood.objects.none()
    has_words = Q(*(Q(search_name__contains=word) for word in words))
    foods = LibraryFood.objects.filter(has_words | Q(code=query.replace("\0", "").strip()))
    leads = Q(*(Q(search_name__startswith=word) for word in words), _connector=Q.OR)
    ranked = foods.order_by(Case(When(leads, then=0), default=1), Length("search_name"), "pk")
    return ranked.filter(source=source.replace("\0", "")) if source else ranked


def search_built_in(query: str, source: str = "") -> list[LibraryFood]:
    """Foods with every word in their name, or with this code, the likeliest first; or else those that it may mean."""
    words, foods = search_words(query), built_in_foods().values()
    if not words:
        return []
    likely = [guess.food for guess in built_in_matcher().guesses(query, count=FOODS_SHOWN)]
    rank = {id(food): place for place, food in enumerate(likely)}
    found = [food for food in foods if food.code == query.strip() or all(word in food.search_name for word in words)]
    found.sort(key=lambda food: (rank.get(id(food), FOODS_SHOWN), len(food.name)))
    return [food for food in found or likely if source in ("", food.source)]


def find_food(key: str) -> LibraryFood | None:
    """By the key that links and forms carry."""
    if food := built_in_foods().get(key):
        return food
    return LibraryFood.objects.filter(pk=whole_number(key) or 0).first()


def ingredient_from(food: LibraryFood) -> Ingredient:
    """Unsaved and without a code. Food tables say nothing of allergens, so they are unknown."""
    known = set(Nutrient.objects.values_list("code", flat=True))
    return Ingredient(
        name=food.name[:200],
        source=food.source,
        source_code=food.code,
        nutrients={code: amount for code, amount in food.nutrients.items() if code in known},
        nutrient_ranges={code: ends for code, ends in food.nutrient_ranges.items() if code in known},
    )
