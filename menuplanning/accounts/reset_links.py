"""Password reset links that a manager hands over where no mail is set up."""

from typing import Any

from django.contrib.auth.models import User
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from menuplanning.accounts.audit import record
from menuplanning.hotels.models import Membership
from menuplanning.hotels.roles import Role


def may_reset(manager: User, user: User) -> bool:
    """A manager may reset an account that opens nothing but that manager's hotel."""
    if manager == user or user.is_superuser:
        return False
    if manager.is_superuser:
        return manager.is_active
    memberships = list(user.memberships.select_related("hotel")[:2])
    return len(memberships) == 1 and memberships[0].hotel.role_of(manager) == Role.MANAGER


class HandedOverTokens(PasswordResetTokenGenerator):
    """The right is checked again on use: the account may have joined another hotel, or the manager have left."""

    def __init__(self, manager: User | None) -> None:
        super().__init__()
        self.manager = manager
        self.key_salt = f"{__name__}:{manager.pk if manager else ''}"

    def check_token(self, user: Any, token: str | None) -> bool:
        return bool(self.manager and user and may_reset(self.manager, user) and super().check_token(user, token))


def reset_path(membership: Membership, *, by: User) -> str:
    user = membership.user
    if not may_reset(by, user):
        raise ValidationError(
            _("Only an account that belongs to this hotel alone can be reset here. Ask the platform admin.")
        )
    record("member.reset_link", _("Made a password reset link for %(name)s.") % {"name": user}, by)
    user_key = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("accounts:handed_over_reset", args=[by.pk, user_key, HandedOverTokens(by).make_token(user)])
