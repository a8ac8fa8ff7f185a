import pytest
from django.core.exceptions import ValidationError

from foods.models import Course, Dish, Ingredient, Recipe
from foods.starter.loading import load_starter_catalogue
from menuplanning.hotels.tenancy import hotel_scope


def test_it_joins_a_hotels_own_rows_and_reaches_no_other_hotel(in_hotel, other_hotel):
    Ingredient.objects.create(code="mastic", name="Mastic")
    load_starter_catalogue(in_hotel)
    assert Ingredient.objects.filter(code__in=["mastic", "feta"]).count() == 2
    assert Dish.objects.get(code="moussaka").names == {"el": "Μουσακάς"}
    assert not Course.objects.filter(on_request=True).exists()
    with hotel_scope(other_hotel):
        assert not Ingredient.objects.exists()


def test_it_never_overwrites_what_a_hotel_has_entered(in_hotel):
    Recipe.objects.create(code="moussaka", name="Our moussaka", portions=24)
    with pytest.raises(ValidationError, match="would overwrite Our moussaka"):
        load_starter_catalogue(in_hotel)
    assert Recipe.objects.get().portions == 24
    assert not Ingredient.objects.exists()


def test_a_clash_in_the_second_part_adds_nothing_of_the_first(in_hotel):
    Ingredient.objects.create(code="bacon", name="Our bacon")
    with pytest.raises(ValidationError, match="would overwrite Our bacon"):
        load_starter_catalogue(in_hotel, whole=True)
    assert Ingredient.objects.count() == 1
    assert not Course.objects.filter(on_request=True).exists()


def test_the_second_part_can_follow_later_and_keeps_the_hotels_changes(in_hotel):
    load_starter_catalogue(in_hotel)
    Dish.objects.filter(code="moussaka").update(liking=-1)
    Dish.objects.filter(code="scrambled-eggs").update(min_gap=9)
    Dish.objects.get(code="pastitsio").families.clear()
    Dish.objects.get(code="fakes").delete()
    load_starter_catalogue(in_hotel, whole=True)
    dishes = {dish.code: dish for dish in Dish.objects.all()}
    assert (dishes["moussaka"].liking, dishes["scrambled-eggs"].min_gap) == (-1, 9)
    assert not dishes["pastitsio"].families.exists()
    assert "fakes" not in dishes
    assert (dishes["baklava"].liking, dishes["baklava"].tags.get().code) == (2, "greek")
    assert [each.part.code for each in dishes["moussaka-plate"].parts.all()] == ["moussaka", "mixed-leaves"]
    with pytest.raises(ValidationError, match="would overwrite"):
        load_starter_catalogue(in_hotel, whole=True)
