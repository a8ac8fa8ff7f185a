"""Two hotels and their people. Each person's password is PASSWORD."""

import pytest
from django.contrib.auth.models import User
from django.test import Client
from django.utils import translation

from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_scope

PASSWORD = "olive-oil-and-oregano"


@pytest.fixture(autouse=True)
def english_again():
    """A request in Greek leaves Greek active for the tests after it."""
    yield
    translation.deactivate()


def add_member(hotel, role, username=None):
    user = User.objects.create_user(username or role, password=PASSWORD)
    hotel.memberships.create(user=user, role=role)
    return user


def client_of(user):
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


@pytest.fixture
def hotel(db):
    return Hotel.objects.create(name="Hotel Aegean", slug="aegean")


@pytest.fixture
def other_hotel(db):
    return Hotel.objects.create(name="Hotel Tagus", slug="tagus", time_zone="Europe/Lisbon", locale="pt_PT")


@pytest.fixture
def in_hotel(hotel):
    """Runs the test in the hotel's scope."""
    with hotel_scope(hotel):
        yield hotel


@pytest.fixture
def manager(hotel):
    return add_member(hotel, "manager")


@pytest.fixture
def chef(hotel):
    return add_member(hotel, "chef")


@pytest.fixture
def staff(hotel):
    return add_member(hotel, "staff")


@pytest.fixture
def other_manager(other_hotel):
    return add_member(other_hotel, "manager", "other-manager")


@pytest.fixture
def platform_admin(db):
    return User.objects.create_superuser("platform-admin", password=PASSWORD)
