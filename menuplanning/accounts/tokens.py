"""API tokens."""

import datetime

from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.translation import gettext as _
from django_scopes import scopes_disabled

from menuplanning.accounts.audit import record
from menuplanning.accounts.models import ApiToken
from menuplanning.accounts.secret_keys import hash_of, new_secret

# Noting every use would turn every read into a write.
USE_NOTED_EVERY = datetime.timedelta(minutes=5)


def issue_token(user: User, name: str) -> str:
    """Make a token for the current hotel and return its secret, which is not kept."""
    secret = f"mp_{new_secret()}"
    ApiToken.objects.create(user=user, name=name, secret_hash=hash_of(secret))
    record("token.issued", _("Made the API token “%(name)s”.") % {"name": name}, user)
    return secret


def revoke_token(token: ApiToken, *, by: User) -> None:
    token.delete()
    record("token.revoked", _("Revoked the API token “%(name)s”.") % {"name": token.name}, by)


@scopes_disabled()
def token_for(secret: str) -> ApiToken | None:
    tokens = ApiToken.objects.filter(secret_hash=hash_of(secret), user__is_active=True)
    token, now = tokens.select_related("user", "hotel").first(), timezone.now()
    if token and (token.last_used_at is None or now - token.last_used_at > USE_NOTED_EVERY):
        ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
    return token
