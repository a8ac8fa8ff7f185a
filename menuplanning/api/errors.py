"""The one shape of every error: {"error": {"code", "message", "details": [{"field", "code", "message"}]}}."""

from collections.abc import Iterator
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core import exceptions as django_errors
from django.db import IntegrityError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext as _
from django.views import defaults
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, serializers
from rest_framework.fields import get_error_detail
from rest_framework.response import Response
from rest_framework.settings import api_settings

MOST_DETAILS = 100
POSTGRESQL_DEADLOCK = "40P01"
NO_FIELD = (api_settings.NON_FIELD_ERRORS_KEY, django_errors.NON_FIELD_ERRORS)


class StateConflict(exceptions.APIException):
    """The request is sound, but the present state of things forbids it."""

    status_code = 409
    default_code = "conflict"


class TooLarge(exceptions.APIException):
    status_code = 413
    default_code = "too_large"


class ErrorDetailSerializer(serializers.Serializer):
    field = serializers.CharField(allow_null=True, help_text="Its place in the request, such as `lines.0.unit`.")
    code = serializers.CharField()
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="For programs: it is the same in every language.")
    message = serializers.CharField()
    details = ErrorDetailSerializer(many=True)


class ErrorResponseSerializer(serializers.Serializer):
    error = ErrorSerializer()


def error_body(code: str, message: str, details: Any = ()) -> dict[str, Any]:
    return {"error": {"code": code, "message": message, "details": list(details)}}


def answer_error(error: Exception, context: dict[str, Any]) -> Response | None:
    refusal = _as_refusal(error, context["request"])
    if refusal is None:
        return None
    details = list(_details(refusal.detail))
    if isinstance(refusal, exceptions.ValidationError):
        message = ": ".join(filter(None, [details[0]["field"], details[0]["message"]]))
        if len(details) > 1:
            message += " " + _("And %(count)d more.") % {"count": len(details) - 1}
        body = error_body("invalid", message, details[:MOST_DETAILS])
    else:
        body = error_body(details[0]["code"], details[0]["message"])
    headers = {"WWW-Authenticate": getattr(error, "auth_header", None), "Retry-After": getattr(error, "wait", None)}
    return Response(body, refusal.status_code, headers={name: str(value) for name, value in headers.items() if value})


def _as_refusal(error: Exception, request: Any) -> exceptions.APIException | None:
    if isinstance(error, django_errors.ValidationError):
        return exceptions.ValidationError(get_error_detail(error))
    if isinstance(error, Http404):
        return exceptions.NotFound(_("There is none with this id in the hotel."))
    if isinstance(error, exceptions.UnsupportedMediaType):
        message = _("Send the body with the header “Content-Type: %s”.") % request.parsers[0].media_type
        return exceptions.UnsupportedMediaType(request.content_type, message)
    if isinstance(error, django_errors.SuspiciousOperation):
        return exceptions.ParseError()
    if isinstance(error, IntegrityError) or getattr(error.__cause__, "sqlstate", None) == POSTGRESQL_DEADLOCK:
        return StateConflict(_("Somebody changed the same data at the same moment. Nothing was saved; try again."))
    return error if isinstance(error, exceptions.APIException) else None


def _details(detail: Any, path: tuple[str, ...] = ()) -> Iterator[dict[str, Any]]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _details(inner, path if key in NO_FIELD else (*path, str(key)))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _details(inner, path if isinstance(inner, str) else (*path, str(index)))
    else:
        yield {"field": ".".join(path) or None, "code": detail.code or "invalid", "message": str(detail)}


@csrf_exempt
@login_not_required
def unknown_address(request: HttpRequest, rest: str = "") -> JsonResponse:
    message = _("There is no such address. Each ends in a slash and holds ids, not codes. /api/v1/docs/ lists them.")
    return JsonResponse(error_body("not_found", message), status=404)


def server_error(request: HttpRequest) -> HttpResponse:
    if not request.path_info.startswith("/api/"):
        return defaults.server_error(request)
    return JsonResponse(error_body("server_error", _("The server met an error. Its log has the details.")), status=500)
