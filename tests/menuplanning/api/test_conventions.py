import json

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from rest_framework.test import APIRequestFactory

from foods.models import Ingredient
from menuplanning.accounts.members import remove_member
from menuplanning.accounts.tokens import revoke_token, token_for
from menuplanning.api.views import AboutView
from optimisation.kitchen.models import Covers
from optimisation.planning.runs import start_run
from optimisation.publishing.actions import publish
from optimisation.publishing.models import Board
from tests.support.api import Api, faults_in
from tests.support.busy_hotel import fill_hotel
from tests.support.cast import client_of
from tests.support.kitchen import MONDAY, add_dish, add_ingredient, add_recipe, add_tiny_menu, add_tiny_targets


@pytest.fixture
def api(in_hotel, chef):
    return Api(chef, in_hotel)


def test_a_token_tells_its_hotel_and_role(api):
    assert api.get("").items() >= {"slug": "aegean", "currency": "EUR", "role": "chef"}.items()


def test_being_logged_in_is_no_token(api, chef):
    response = client_of(chef).get(api.root)
    assert (response.status_code, response.headers["WWW-Authenticate"]) == (401, "Token")
    assert response.json()["error"]["code"] == "not_authenticated"


@pytest.mark.parametrize(("header", "status"), [("Bearer {}", 200), ("token  {}", 200), ("{}", 401), ("Token", 401)])
def test_a_token_follows_the_word_token_or_bearer(api, header, status):
    response = api.client.get(api.root, headers={"Authorization": header.format(api.token)})
    assert (response.status_code, "the word Token, a space" in response.text) == (status, status == 401)


def test_a_token_is_for_one_hotel_though_its_owner_works_in_two(api, chef, other_hotel):
    other_hotel.memberships.create(user=chef, role="manager")
    assert api.client.get("/api/v1/hotels/tagus/dishes/").status_code == 404


def test_a_token_ends_when_it_is_revoked_or_its_owner_leaves(api, hotel, chef, manager):
    second = Api(chef, hotel)
    revoke_token(token_for(api.token), by=chef)
    api.get("", 401)
    second.get("")
    remove_member(hotel.memberships.get(user=chef), by=manager)
    second.get("", 401)


def test_a_view_that_names_no_role_lets_nobody_in(hotel, manager):
    request = APIRequestFactory().get("/", HTTP_AUTHORIZATION=f"Token {Api(manager, hotel).token}")
    assert AboutView.as_view()(request, hotel=hotel.slug).status_code == 200
    assert AboutView.as_view(read_role=None)(request, hotel=hotel.slug).status_code == 403


def test_every_error_has_one_shape(api):
    def add(body, status=400):
        return api.post("ingredients/", body, status)

    answers = [
        ("not_found", api.get("dishes/7/", 404)),
        ("not_found", api.get("dishes", 404)),
        ("not_found", api.get("dishes/?page=9", 404)),
        ("not_found", Client(enforce_csrf_checks=True).post("/api/v2/").json()),
        ("method_not_allowed", api.delete("dishes/", 405)),
        ("permission_denied", api.post("targets/", {}, 403)),
        ("unsupported_media_type", api.client.post(api.root + "dishes/", {"name": "Soup"}).json()),
        ("too_large", add({"note": "x" * 2**21}, 413)),
        ("parse_error", add("{")),
        ("parse_error", add("[" * 5000 + "]" * 5000)),
        ("parse_error", add({"name": "Fig", "names": {"el": "\ud800"}})),
        ("parse_error", add({"name": "Fig", "nutrients": {"\0": 1}})),
        ("invalid", add([])),
        ("invalid", add("null")),
        ("invalid", add('{"name": "Fig", "nutrients": {"energy": 1e999}}')),
    ]
    for code, answer in answers:
        assert answer["error"].keys() == {"code", "message", "details"} and answer["error"]["code"] == code
    assert not Ingredient.objects.exists()


def test_a_server_error_has_that_shape_too(api):
    Ingredient.objects.create(code="broken", name="Broken", nutrients={"energy": "much"})
    api.client.raise_request_exception = False
    assert api.get("ingredients/", 500)["error"]["code"] == "server_error"


def test_misspelt_fields_and_filters_are_refused_with_the_other_faults(api):
    assert faults_in(api.post("ingredients/", {"nmae": "Fig"}, 400)).keys() == {"nmae", "name"}
    assert "code, search, archived" in faults_in(api.get("ingredients/?cod=fig", 400))["cod"]


@pytest.mark.parametrize(
    "query", ["dishes/?code=", "dishes/?meal=lunch&meal=dinner", "dishes/?archived=no", f"runs/?targets={10**20}"]
)
def test_a_filter_that_cannot_be_applied_does_not_answer_with_the_whole_list(api, query):
    assert list(faults_in(api.get(query, 400))) == [query.split("?")[1].split("=")[0]]


def test_a_write_refuses_fields_in_its_address(api):
    assert list(faults_in(api.post("ingredients/?dry_run=true", {"name": "Fig"}, 400))) == ["dry_run"]
    assert not Ingredient.objects.exists()


def test_a_refusal_says_what_would_be_taken(api):
    for hint, answer in {
        "/api/v1/hotels/aegean/": api.client.get("/api/v1/hotels/agean/").json(),
        "GET, HEAD, POST": api.delete("dishes/", 405),
        "application/json": api.client.post(api.root + "dishes/", {"name": "Soup"}).json(),
        "multipart/form-data": api.post("imports/", {"kind": "dishes"}, 415),
        "may_contain": api.post("ingredients/", {"name": "Fig", "allergens": {"nuts": "yes"}}, 400),
    }.items():
        assert hint in answer["error"]["message"]


def test_pages_hold_every_row_once(api):
    codes = [add_ingredient(f"fig-{number}", name="Fig").code for number in range(5)]
    pages = [api.get(f"ingredients/?page_size=2&page={number}") for number in (1, 2, 3)]
    assert [row["code"] for page in pages for row in page["results"]] == codes
    assert (pages[0]["count"], pages[0]["next"][-18:], pages[2]["next"]) == (5, "page=2&page_size=2", None)


def test_no_list_asks_more_of_the_database_for_more_rows(in_hotel, settings):
    settings.API_REQUESTS_A_MINUTE = 0
    manager = fill_hotel(in_hotel, "Zebra")
    api = Api(manager, in_hotel)
    lists = ["dishes", "recipes", "ingredients", "prices", "targets", "runs", "menus", "published", "days", "covers"]

    def measure(name):
        api.get(f"{name}/")
        with CaptureQueriesContext(connection) as queries:
            return api.get(f"{name}/")["count"], len(queries)

    before = {name: measure(name) for name in lists}
    add_dish("soup", recipe=add_recipe("soup", (add_ingredient("leek"), 100)), groups={"vegetables": 1})
    targets = add_tiny_targets("Second")
    targets.themes.create(name="Any dish")
    publish(add_tiny_menu(targets=targets), by=manager)
    start_run(targets, MONDAY, by=manager)
    Covers.objects.create(date=MONDAY, board=Board.objects.get(code="HB"), guests=3)
    for name, (rows, queries) in before.items():
        more_rows, then = measure(name)
        assert more_rows > rows and then <= queries, name


def test_the_documented_error_is_the_real_one(api, settings):
    add_ingredient("fig")
    prices = [{"ingredient": code, "pack_size": 1, "pack_unit": "kg", "price": 1} for code in ("fig", "tomatoe")]
    documented = (settings.ASSETS / "docs/api.md").read_text(encoding="utf-8").split("```json")[1].split("```")[0]
    assert api.post("prices/bulk/", {"prices": prices}, 400) == json.loads(documented)
