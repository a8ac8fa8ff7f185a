"""Finding a food in the shared library, and making an ingredient of it."""

from django.db.models import Case, Q, QuerySet, When
from django.db.models.functions import Length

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


def find_food(key: str) -> LibraryFood | None:
    """By the key that links and forms carry."""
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
