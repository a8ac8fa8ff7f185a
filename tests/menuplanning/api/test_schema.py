"""The schema is valid, and true: generated requests meet no server error and no answer that it does not describe."""

import io
import os

import pytest
import schemathesis
from django.core.management import call_command
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from foods.models import Course, Dish, Family, FoodGroup, Ingredient, Meal, Price, Recipe, Tag
from optimisation.menus.models import Menu
from optimisation.planning.models import Run, Study
from optimisation.publishing.models import Publication, Version
from optimisation.targets.models import Targets
from tests.support.api import Api
from tests.support.busy_hotel import fill_hotel

EXAMPLES = int(os.environ.get("API_FUZZ_EXAMPLES", 3))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
ROWS = {
    "dishes": Dish,
    "recipes": Recipe,
    "ingredients": Ingredient,
    "prices": Price,
    "meals": Meal,
    "courses": Course,
    "groups": FoodGroup,
    "families": Family,
    "tags": Tag,
    "targets": Targets,
    "runs": Run,
    "budget-studies": Study,
    "menus": Menu,
    "published": Publication,
    "versions": Version,
}


def test_the_schema_is_valid_and_needs_no_guesses():
    written = io.StringIO()
    call_command("spectacular", validate=True, fail_on_warn=True, stdout=written)
    assert "/api/v1/hotels/{hotel}/prices/bulk/" in written.getvalue()


def test_every_operation_has_a_summary_of_its_own(client):
    paths = client.get("/api/v1/schema/").json()["paths"]
    summaries = [operation["summary"] for methods in paths.values() for operation in methods.values()]
    assert "List dishes" in summaries and len(set(summaries)) == len(summaries)


@pytest.fixture
def application(db):
    """As Django's test client does, it keeps the test's connection open between requests."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield get_wsgi_application()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def fuzz(operation, api, place, statuses):
    cases = operation.as_strategy(GenerationMode.POSITIVE) | operation.as_strategy(GenerationMode.NEGATIVE)

    @settings(
        max_examples=EXAMPLES,
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(cases)
    def send(case):
        # Made-up slugs and ids would all end at the same 404.
        case.path_parameters = place
        with transaction.atomic():
            response = case.call_and_validate(headers={"Authorization": f"Token {api.token}"}, checks=CHECKS)
            transaction.set_rollback(True)
        statuses.add(response.status_code)

    send()


def test_generated_requests_get_the_answers_that_the_schema_promises(in_hotel, application, settings, subtests):
    settings.API_REQUESTS_A_MINUTE = 0
    api, statuses = Api(fill_hotel(in_hotel, "Zebra"), in_hotel), set()
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/", application)
    schema.config.generation.update(with_security_parameters=False)
    for result in schema.get_all_operations():
        operation, place = result.ok(), {"hotel": in_hotel.slug}
        if "{id}" in operation.path:
            place["id"] = ROWS[operation.tags[0]].objects.latest("pk").pk
        with subtests.test(operation.label):
            fuzz(operation, api, place, statuses)
    assert statuses >= {200, 201, 204, 400, 409}, "the requests never got past the door"
