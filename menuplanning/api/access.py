"""Who is asking, and whether their role allows it."""

from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, NotAuthenticated, PermissionDenied
from rest_framework.permissions import SAFE_METHODS, BasePermission

from menuplanning.accounts.models import ApiToken
from menuplanning.accounts.tokens import token_for
from menuplanning.hotels.access import has_role
from menuplanning.hotels.roles import Role


class HotelTokenAuthentication(BaseAuthentication):
    """Takes `Bearer` as well as `Token`, since many clients can send nothing else."""

    def authenticate(self, request: Any) -> tuple[User, ApiToken]:
        words = request.headers.get("Authorization", "").split()
        if len(words) != 2 or words[0].lower() not in ("token", "bearer"):
            raise NotAuthenticated(_("Send the header Authorization with the word Token, a space, and your token."))
        token = token_for(words[1])
        if token is None:
            raise AuthenticationFailed(_("This token is unknown or has been revoked."))
        return token.user, token

    def authenticate_header(self, request: Any) -> str:
        return "Token"


def role_needed(view: Any, method: str) -> Role | None:
    role: Role | None = getattr(view, "read_role" if method in SAFE_METHODS else "write_role", None)
    return role


class HasRole(BasePermission):
    """A view that names no role is open to nobody."""

    def has_permission(self, request: Any, view: Any) -> bool:
        if request.method not in view.allowed_methods:
            return True  # Nothing handles it, and 405 says so.
        role = role_needed(view, request.method)
        if role is not None and not has_role(request, role):
            raise PermissionDenied(_("This needs the role “%(role)s”.") % {"role": role.label})
        return role is not None
