"""What each operation says of itself in the OpenAPI schema."""

from typing import Any

from drf_spectacular import openapi
from drf_spectacular.authentication import TokenScheme
from drf_spectacular.utils import OpenApiExample, OpenApiResponse

from menuplanning.api.access import role_needed
from menuplanning.api.errors import ErrorResponseSerializer

HOTEL_PREFIX = "/api/v1/hotels/{hotel}/"
SUMMARIES = {
    "list": "List {0.verbose_name_plural}",
    "create": "Add {0.verbose_name}",
    "retrieve": "Read {0.verbose_name}",
    "partial_update": "Change {0.verbose_name}",
    "destroy": "Delete {0.verbose_name}",
}
REFUSALS = {
    "400": "The input is at fault. `details` names each place.",
    "401": "The token is missing, unknown or revoked.",
    "403": "The token's role does not allow this.",
    "404": "There is no such thing in the token's hotel.",
    "409": "The present state of things forbids it.",
    "413": "The request is too large.",
    "415": "The body is not of the type that this takes.",
    "429": "Too many requests. `Retry-After` says how many seconds to wait.",
}


def example(name: str, /, **body: Any) -> OpenApiExample:
    """A request body for the viewer, whose own would fill every optional field with nonsense."""
    return OpenApiExample(name, body, request_only=True)


class HotelTokenScheme(TokenScheme):
    target_class = "menuplanning.api.access.HotelTokenAuthentication"
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        description = "The word `Token`, a space, and your token."
        return {"type": "apiKey", "in": "header", "name": "Authorization", "description": description}


class AutoSchema(openapi.AutoSchema):
    def get_tags(self) -> list[str]:
        return [self.path.removeprefix(HOTEL_PREFIX).partition("/")[0] or "hotel"]

    def get_operation_id(self) -> str:
        return "hotel_retrieve" if self.path == HOTEL_PREFIX else super().get_operation_id()

    def get_summary(self) -> str:
        """Other actions give theirs to `extend_schema`."""
        return SUMMARIES[self.view.action].format(self.view.queryset.model._meta)

    def get_description(self) -> str:
        return f"{super().get_description()}\n\nLeast role: **{role_needed(self.view, self.method)}**.".strip()

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        for status, description in REFUSALS.items():
            if operation and (status != "415" or "requestBody" in operation):
                refusal = OpenApiResponse(ErrorResponseSerializer, description)
                operation["responses"][status] = self._get_response_for_code(refusal, status, ["application/json"])
        return operation
