import pytest
from django.apps import apps
from django.core.exceptions import ImproperlyConfigured, ValidationError
from django.test import RequestFactory
from django_scopes import ScopeError, scope, scopes_disabled

from foods.models import Course, Dish, Family, Meal, RecipeLine
from menuplanning.hotels.middleware import HotelMiddleware
from menuplanning.hotels.tenancy import HotelManager, HotelOwned, hotel_scope
from tests.support.cast import client_of
from tests.support.kitchen import add_dish, add_ingredient, add_recipe

SHARED = {
    "hotels.hotel",
    "hotels.membership",
    "accounts.session",
    "foods.nutrient",
    "foods.allergen",
    "foods.libraryfood",
    "planning.worker",
    "api.requestcount",
    "importing.libraryupload",
}


@pytest.fixture
def their_dish(other_hotel):
    with hotel_scope(other_hotel):
        return add_dish("theirs")


def test_every_table_of_the_product_belongs_to_a_hotel_or_is_known_to_be_shared():
    ours = [
        model
        for model in apps.get_models()
        if model.__module__.split(".")[0] in ("menuplanning", "foods", "optimisation")
    ]
    assert {model._meta.label_lower for model in ours if not issubclass(model, HotelOwned)} == SHARED
    assert all(isinstance(model._default_manager, HotelManager) for model in ours if issubclass(model, HotelOwned))


@pytest.mark.parametrize(
    "action",
    [
        lambda: list(Dish.objects.all()),
        lambda: Dish.objects.count(),
        lambda: Dish.objects.update(name="Mine"),
        lambda: Dish.objects.all().delete(),
        lambda: Family.objects.create(code="rice", name="Rice"),
        lambda: Family.objects.bulk_create([Family(code="rice", name="Rice")]),
    ],
)
def test_nothing_works_outside_a_scope(their_dish, action):
    with pytest.raises(ScopeError):
        action()
    with scope(hotel=None), pytest.raises(ScopeError):
        action()


def test_a_queryset_reads_the_hotel_in_scope_when_it_runs(hotel, other_hotel, their_dish):
    with hotel_scope(other_hotel):
        kept = Dish.objects.all()
    with scopes_disabled():
        unscoped = Dish.objects.all()
    with hotel_scope(hotel):
        assert list(kept) == list(unscoped) == []


def test_another_hotels_row_cannot_be_written(in_hotel, their_dish):
    for write in (their_dish.save, their_dish.delete, lambda: Dish.objects.bulk_update([their_dish], ["name"])):
        with pytest.raises(ScopeError):
            write()


def test_a_row_cannot_point_at_another_hotels(in_hotel, other_hotel):
    with hotel_scope(other_hotel):
        onion, course, meal = add_ingredient("onion"), Course.objects.first(), Meal.objects.first()
    recipe, dish = add_recipe("soup"), add_dish("soup")
    for write in (
        lambda: recipe.lines.create(ingredient=onion, quantity=1),
        lambda: RecipeLine.objects.bulk_create([RecipeLine(recipe=recipe, ingredient_id=onion.pk, quantity=1)]),
        lambda: Dish.objects.create(code="x", name="X", course_id=course.pk),
    ):
        with pytest.raises(ScopeError):
            write()
    with pytest.raises(ValidationError):
        RecipeLine(recipe=recipe, ingredient_id=onion.pk, quantity=1).clean_fields()
    with pytest.raises(ScopeError):
        dish.meals.add(meal)


def test_a_hotel_page_that_names_no_role_is_refused():
    with pytest.raises(ImproperlyConfigured):
        HotelMiddleware(None).process_view(RequestFactory().get("/h/aegean/new/"), lambda request: None, (), {})


def test_an_admin_form_is_saved_under_the_hotel_that_it_was_opened_under(hotel, other_hotel, manager):
    other_hotel.memberships.create(user=manager, role="manager")
    client = client_of(manager)
    form = client.get("/admin/foods/family/add/?_hotel=aegean", follow=True)
    assert '<input type="hidden" name="_hotel" value="aegean">' in form.text
    client.get("/h/tagus/settings/")

    client.post("/admin/foods/family/add/", {"_hotel": "aegean", "code": "rice", "name": "Rice", "min_gap": 1})

    with scopes_disabled():
        assert Family.objects.get().hotel == hotel


def test_a_role_in_one_hotel_gives_nothing_in_another(hotel, other_hotel, manager):
    other_hotel.memberships.create(user=manager, role="staff")
    client = client_of(manager)
    assert client.get("/h/aegean/settings/").status_code == 200
    assert client.get("/h/tagus/settings/").status_code == 403
    assert (
        client.post("/admin/foods/family/add/", {"_hotel": "tagus", "code": "a", "name": "A"}, follow=True).status_code
        == 403
    )


def test_logging_in_leads_to_the_hotel_used_last(hotel, other_hotel, manager):
    other_hotel.memberships.create(user=manager, role="manager")
    client = client_of(manager)
    client.get("/h/tagus/settings/")
    assert client.get("/").url == "/h/tagus/"
