"""Walks every address of the site and the admin as people who must not get in."""

import logging
import re
from contextlib import contextmanager

import pytest
from django.apps import apps
from django.contrib.auth.models import User
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver
from django_scopes import scopes_disabled

from foods.importing.models import LibraryUpload
from foods.models import LibraryFood
from tests.access.routes import ANYONE, CHEF, LOGGED_IN, MANAGER, ROUTES, STAFF
from tests.support.busy_hotel import everything_of, fill_hotel
from tests.support.cast import client_of

MARK = "Zebra"
NO_SUCH_KEY = 987654321
PARAMETER = re.compile(r"<(?:\w+:)?(\w+)>")
GROUP = re.compile(r"\(\?P<(\w+)>[^)]*\)")
CONFIRMED = {"post": "yes", "revision": 2, "role": "staff"}


def all_routes(patterns=None, prefix="/", namespace=""):
    for pattern in patterns or get_resolver().url_patterns:
        address = prefix + GROUP.sub(r"<\1>", str(pattern.pattern)).strip("^$")
        if isinstance(pattern, URLResolver):
            inner = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from all_routes(pattern.url_patterns, address, inner) if pattern.url_patterns else ()
        elif pattern.name:
            yield namespace + pattern.name, address
        else:
            # The admin leaves two kinds unnamed: the short way to each change page, and its catch-all.
            model = "_".join(prefix.strip("/").split("/")[1:])
            yield namespace + (f"{model}_shortcut" if model else "catch_all"), address


def test_every_route_is_listed():
    assert {name for name, _address in all_routes()} == ROUTES.keys()


@pytest.fixture
def owner(hotel, caplog):
    caplog.set_level(logging.ERROR, "django.request")
    LibraryFood.objects.create(source="Table", code="1", name="Fig")
    LibraryUpload.objects.create(kind="library", filename="table.csv")
    return fill_hotel(hotel, MARK)


def key_for(route, hotel):
    model = apps.get_model(route.row)
    of_hotel = {"hotel": hotel} if hasattr(model, "hotel") else {}
    with scopes_disabled():
        rows = model._base_manager.filter(**of_hotel, **route.where).order_by("pk")
        return getattr(rows.first(), getattr(model, "LOOKUP_FIELD", "pk"))


def visits(hotel, slug=None, missing=False):
    """Each route with the hotel's rows in its address, under the hotel's own slug or another."""
    for name, template in all_routes():
        route = ROUTES[name]
        key = route.row and (NO_SUCH_KEY if missing else key_for(route, hotel))
        parts = {"hotel": slug or hotel.slug, **route.arguments}
        address = PARAMETER.sub(lambda match, parts=parts, key=key: str(parts.get(match[1], key)), template)
        if "logout" not in name:
            for method in ("get", "post"):
                yield route, method, address


def needed(route, method):
    return route.to_write if route.to_write and method != "get" else route.needs


def ask(client, method, address, slug):
    """The answer after redirects, and whether it was a refusal."""
    chosen = {"_hotel": slug} if address.startswith("/admin/") else {}
    response = getattr(client, method)(address, chosen | (CONFIRMED if method == "post" else {}), follow=True)
    text = response.getvalue().decode(errors="replace")
    # The admin answers an unknown key with a message on its first page.
    refused = response.status_code in (403, 404, 405) or "doesn’t exist" in text
    return text, refused or response.request["PATH_INFO"] == "/login/", response.status_code


@contextmanager
def unchanged(hotel):
    before = everything_of(hotel)
    yield
    assert everything_of(hotel) == before


@pytest.mark.parametrize("visitor", ["not logged in", "in no hotel", "another hotel's manager"])
def test_outsiders_get_nothing_under_the_hotels_name(hotel, owner, other_manager, visitor):
    user = {"in no hotel": User.objects.create_user("nobody"), "another hotel's manager": other_manager}.get(visitor)
    client, level = (client_of(user), LOGGED_IN) if user else (Client(), ANYONE)
    with unchanged(hotel):
        for route, method, address in visits(hotel):
            text, refused, _status = ask(client, method, address, hotel.slug)
            assert refused or route.needs <= level, f"{method} {address}"
            assert MARK not in text and hotel.name not in text, f"{method} {address}"


def test_another_hotels_manager_finds_none_of_its_rows_under_their_own(hotel, owner, other_hotel):
    client, slug = client_of(fill_hotel(other_hotel, "Lion")), other_hotel.slug
    with unchanged(hotel):
        for (route, method, address), (*_, nowhere) in zip(visits(hotel, slug), visits(hotel, slug, True), strict=True):
            text, refused, status = ask(client, method, address, slug)
            assert MARK not in text, f"{method} {address}"
            assert refused or (route.needs <= MANAGER and not route.row), f"{method} {address}"
            if route.row:
                assert status == ask(client, method, nowhere, slug)[2], f"{method} {address} tells that the row exists"


@pytest.mark.parametrize(("role", "level"), [("staff", STAFF), ("chef", CHEF), ("manager", MANAGER)])
def test_members_get_what_their_role_allows_and_no_more(hotel, owner, role, level, request):
    client = client_of(request.getfixturevalue(role))
    with unchanged(hotel):
        for route, method, address in visits(hotel):
            if needed(route, method) > level:
                assert ask(client, method, address, hotel.slug)[1], f"{method} {address}"
            elif role == "staff" and method == "get":
                assert "€" not in ask(client, method, address, hotel.slug)[0], f"{address} shows staff a cost"


def test_the_walks_addresses_are_real(hotel, owner):
    """Else the refusals above would prove nothing."""
    client, opened = client_of(owner), {}
    for route, method, address in visits(hotel):
        if route.row and route.needs <= MANAGER and not opened.get(address):
            with transaction.atomic():
                opened[address] = not ask(client, method, address, hotel.slug)[1]
                transaction.set_rollback(True)
    assert [address for address, was_opened in opened.items() if not was_opened] == []
