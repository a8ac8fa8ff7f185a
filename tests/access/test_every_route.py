"""Walks every address of the site, the admin and the API as people who must not get in."""

import logging
import re
from contextlib import contextmanager
from typing import NamedTuple
from urllib.parse import urljoin, urlsplit

import pytest
from django.apps import apps
from django.contrib.auth.models import User
from django.contrib.messages import get_messages
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver
from django_scopes import scopes_disabled

from foods.importing.models import LibraryUpload
from foods.models import LibraryFood
from menuplanning.accounts.models import ApiToken
from menuplanning.accounts.tokens import issue_token
from menuplanning.hotels.tenancy import hotel_scope
from tests.access.routes import ANYONE, CHEF, LOGGED_IN, MANAGER, ROUTES, STAFF
from tests.support.busy_hotel import everything_of, fill_hotel
from tests.support.cast import client_of

MARK = "Zebra"
NO_SUCH_KEY = 987654321
PARAMETER = re.compile(r"<(?:\w+:)?(\w+)>")
GROUP = re.compile(r"\(\?P<(\w+)>[^)]*\)")
CONFIRMED = {"post": "yes", "revision": 2, "role": "staff"}
API_METHODS = ("get", "head", "post", "put", "patch", "delete", "options")
COST = re.compile(r'€|"\w*(cost|price)\w*":')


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
def owner(hotel, caplog, settings):
    caplog.set_level(logging.ERROR, "django.request")
    settings.API_REQUESTS_A_MINUTE = 0
    LibraryFood.objects.create(source="Table", code="1", name="Fig")
    LibraryUpload.objects.create(kind="library", filename="table.csv")
    return fill_hotel(hotel, MARK)


def visitor_for(user, hotel):
    """Logged in for the pages, and with a token of that hotel for the API."""
    client = client_of(user)
    with hotel_scope(hotel):
        client.defaults["HTTP_AUTHORIZATION"] = f"Token {issue_token(user, 'Walk')}"
    return client


def key_for(route, hotel):
    model = apps.get_model(route.row)
    of_hotel = {"hotel": hotel} if hasattr(model, "hotel") else {}
    with scopes_disabled():
        return getattr(model._base_manager.filter(**of_hotel, **route.where).order_by("pk").first(), route.key)


def visits(hotel, slug=None, missing=False):
    """Each route with the hotel's rows in its address, under the hotel's own slug or another."""
    for name, template in all_routes():
        route = ROUTES[name]
        key = route.row and (NO_SUCH_KEY if missing else key_for(route, hotel))
        parts = {"hotel": slug or hotel.slug, **route.arguments}
        address = PARAMETER.sub(lambda match, parts=parts, key=key: str(parts.get(match[1], key)), template)
        if "logout" not in name:
            for method in API_METHODS if in_api(address) else ("get", "post"):
                yield route, method, address


def in_api(address):
    return address.startswith("/api/v1/hotels/")


def needed(route, method):
    return route.to_write if route.to_write and method not in ("get", "head") else route.needs


class Answer(NamedTuple):
    text: str
    refused: bool
    status: int


def ask(client, method, address, slug):
    """The answer after redirects. Being sent to log in is a refusal, and that page is walked in its own right."""
    if in_api(address):
        response = client.generic(method.upper(), address, "" if method == "get" else "{}", "application/json")
    else:
        chosen = {"_hotel": slug} if address.startswith("/admin/") else {}
        response = getattr(client, method)(address, chosen | (CONFIRMED if method == "post" else {}))
    while response.status_code in (301, 302):
        address = urljoin(address, response.url)
        if urlsplit(address).path == "/login/":
            return Answer("", True, response.status_code)
        # The admin answers an unknown key with a message on its first page, which is walked in its own right too.
        said = " ".join(map(str, get_messages(response.wsgi_request)))
        if address == "/admin/" and "doesn’t exist" in said:
            del client.cookies["messages"]
            return Answer(said, True, response.status_code)
        response = client.get(address)
    text = response.getvalue().decode(errors="replace")
    return Answer(text, response.status_code in (401, 403, 404, 405), response.status_code)


def try_out(client, method, address, slug):
    with transaction.atomic():
        answer = ask(client, method, address, slug)
        transaction.set_rollback(True)
    return answer


@contextmanager
def unchanged(hotel):
    def rows():
        tables = everything_of(hotel)
        # Using a token notes the time on it.
        with hotel_scope(hotel):
            return tables | {"accounts.ApiToken": list(ApiToken.objects.values_list("pk", "user", "secret_hash"))}

    before = rows()
    yield
    assert rows() == before


@pytest.mark.parametrize("visitor", ["not logged in", "no longer a member", "another hotel's manager"])
def test_outsiders_get_nothing_under_the_hotels_name(hotel, owner, other_hotel, other_manager, visitor):
    client, level = Client(), ANYONE
    if visitor == "no longer a member":
        client, level = visitor_for(User.objects.create_user("nobody"), hotel), LOGGED_IN
    elif visitor == "another hotel's manager":
        client, level = visitor_for(other_manager, other_hotel), LOGGED_IN
    with unchanged(hotel):
        for route, method, address in visits(hotel):
            answer, asked = ask(client, method, address, hotel.slug), f"{method} {address}"
            assert answer.refused or route.needs <= level, asked
            assert route.is_published or (MARK not in answer.text and hotel.name not in answer.text), asked
            if in_api(address) and visitor == "another hotel's manager":
                nowhere = address.replace(hotel.slug, "no-such-hotel")
                assert answer.status == 404 and answer == ask(client, method, nowhere, hotel.slug), asked


def test_another_hotels_manager_finds_none_of_its_rows_under_their_own(hotel, owner, other_hotel):
    client, slug = visitor_for(fill_hotel(other_hotel, "Lion"), other_hotel), other_hotel.slug
    with unchanged(hotel):
        for (route, method, address), (*_, nowhere) in zip(visits(hotel, slug), visits(hotel, slug, True), strict=True):
            if route.is_published:
                continue
            answer, asked = ask(client, method, address, slug), f"{method} {address}"
            assert MARK not in answer.text, asked
            assert answer.refused or (route.needs <= MANAGER and not route.row), asked
            if route.row:
                other = ask(client, method, nowhere, slug)
                assert answer == other if in_api(address) else answer.status == other.status, (
                    f"{asked} tells of the row"
                )


@pytest.mark.parametrize(("role", "level"), [("staff", STAFF), ("chef", CHEF), ("manager", MANAGER)])
def test_members_get_what_their_role_allows_and_no_more(hotel, owner, role, level, request):
    client = visitor_for(request.getfixturevalue(role), hotel)
    with unchanged(hotel):
        for route, method, address in visits(hotel):
            asked = f"{method} {address}"
            if needed(route, method) > level:
                assert ask(client, method, address, hotel.slug).refused, asked
                continue
            if in_api(address) and needed(route, method) == level:
                assert try_out(client, method, address, hotel.slug).status not in (401, 403, 404), asked
            if role == "staff" and method == "get" and address != "/api/v1/schema/":
                assert not COST.search(ask(client, method, address, hotel.slug).text), f"{address} shows staff a cost"


def test_the_walks_addresses_are_real(hotel, owner):
    """Else the refusals above would prove nothing."""
    client, opened = visitor_for(owner, hotel), {}
    for route, method, address in visits(hotel):
        if route.row and route.needs <= MANAGER and not opened.get(address):
            opened[address] = not try_out(client, method, address, hotel.slug).refused
    assert [address for address, was_opened in opened.items() if not was_opened] == []
