"""A caller of the API, with a token of its own."""

import json

from django.test import Client

from menuplanning.accounts.tokens import issue_token
from menuplanning.hotels.tenancy import hotel_scope


class Api:
    """Each call asserts the status that it expects, and returns the JSON."""

    def __init__(self, user, hotel):
        with hotel_scope(hotel):
            self.token = issue_token(user, "Tests")
        self.root = f"/api/v1/hotels/{hotel.slug}/"
        self.client = Client(headers={"Authorization": f"Token {self.token}"})

    def call(self, method, path, body, status, **options):
        text = "" if body is None else body if isinstance(body, str) else json.dumps(body)
        response = self.client.generic(method, self.root + path, text, "application/json", **options)
        assert response.status_code == status, response.text
        return response.json() if response.content else None

    def get(self, path, status=200):
        return self.call("GET", path, None, status)

    def results(self, path):
        return self.get(path)["results"]

    def post(self, path, body=None, status=200, **options):
        return self.call("POST", path, body, status, **options)

    def patch(self, path, body, status=200):
        return self.call("PATCH", path, body, status)

    def delete(self, path, status=204):
        return self.call("DELETE", path, None, status)


def faults_in(answer):
    return {detail["field"]: detail["message"] for detail in answer["error"]["details"]}
