import pytest
from django.core.exceptions import ValidationError

from foods.models import Dish, Ingredient, Recipe
from foods.starter.loading import load_starter_catalogue
from menuplanning.hotels.tenancy import hotel_scope


def test_it_joins_a_hotels_own_rows_and_reaches_no_other_hotel(in_hotel, other_hotel):
    Ingredient.objects.create(code="mastic", name="Mastic")
    load_starter_catalogue(in_hotel)
    assert Ingredient.objects.filter(code__in=["mastic", "feta"]).count() == 2
    assert Dish.objects.get(code="moussaka").names == {"el": "Μουσακάς"}
    with hotel_scope(other_hotel):
        assert not Ingredient.objects.exists()


def test_it_never_overwrites_what_a_hotel_has_entered(in_hotel):
    Recipe.objects.create(code="moussaka", name="Our moussaka", portions=24)
    with pytest.raises(ValidationError, match="would overwrite Our moussaka"):
        load_starter_catalogue(in_hotel)
    assert Recipe.objects.get().portions == 24
    assert not Ingredient.objects.exists()
