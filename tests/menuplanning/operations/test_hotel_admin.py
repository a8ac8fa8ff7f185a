import pytest
from django.contrib.auth.models import User

from foods.models import Meal
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_scope
from optimisation.targets.models import Targets
from tests.support.cast import PASSWORD, client_of

SETTINGS = {
    "name": "Hotel Ionian",
    "currency": "EUR",
    "time_zone": "Europe/Athens",
    "locale": "el_GR",
    "allergen_list": "eu",
    "paper": "a4",
}


def add_hotel(admin, **changes):
    form = SETTINGS | {"slug": "ionian", "manager": "first", "manager_password": PASSWORD} | changes
    return client_of(admin).post("/admin/hotels/hotel/add/", form)


def test_a_platform_admin_adds_a_hotel_with_its_first_manager(platform_admin):
    assert add_hotel(platform_admin).status_code == 302
    hotel, manager = Hotel.objects.get(), User.objects.get(username="first")
    assert hotel.role_of(manager) == "manager"
    assert manager.check_password(PASSWORD)
    with hotel_scope(hotel):
        assert (Meal.objects.count(), Targets.objects.count()) == (5, 3)


def test_an_existing_account_can_be_the_manager_and_keeps_its_password(platform_admin, other_manager):
    assert "This account exists" in add_hotel(platform_admin, manager=other_manager.username).text
    add_hotel(platform_admin, manager=other_manager.username, manager_password="")
    assert Hotel.objects.get(slug="ionian").role_of(other_manager) == "manager"


@pytest.mark.parametrize(
    ("field", "value"),
    [("currency", "EURO"), ("locale", "greek!"), ("time_zone", "Athens"), ("manager_password", "123")],
)
def test_a_bad_field_is_named_and_nothing_is_made(platform_admin, field, value):
    assert list(add_hotel(platform_admin, **{field: value}).context["adminform"].form.errors) == [field]
    assert (Hotel.objects.count(), User.objects.count()) == (0, 1)


def test_a_manager_changes_the_settings_but_not_the_address(hotel, manager):
    client_of(manager).post("/h/aegean/settings/", SETTINGS | {"slug": "ionian"})
    hotel.refresh_from_db()
    assert (hotel.name, hotel.locale, hotel.slug) == ("Hotel Ionian", "el_GR", "aegean")
