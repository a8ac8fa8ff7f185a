"""Who belongs to the current hotel. Nobody is added without accepting, so no manager can claim an account."""

import datetime
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django_scopes import scopes_disabled

from menuplanning.accounts.audit import record
from menuplanning.accounts.models import ApiToken, Invitation
from menuplanning.accounts.secret_keys import hash_of, new_secret
from menuplanning.accounts.sessions import end_sessions
from menuplanning.hotels.models import Hotel, Membership
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import current_hotel, hotel_scope

INVITATIONS_LAST = datetime.timedelta(days=7)


def invite(*, name: str, role: str, email: str = "", by: User) -> str:
    """Return the invitation's secret, which is not kept."""
    secret, expiry = new_secret(), timezone.now() + INVITATIONS_LAST
    Invitation.objects.create(
        name=name, role=role, email=email, secret_hash=hash_of(secret), created_by=by, expires_at=expiry
    )
    record("member.invited", _("Invited %(name)s as %(role)s.") % {"name": name, "role": Role(role).label}, by)
    return secret


def withdraw_invitation(invitation: Invitation, *, by: User) -> None:
    invitation.delete()
    record("member.uninvited", _("Withdrew the invitation of %(name)s.") % {"name": invitation.name}, by)


@scopes_disabled()
def open_invitation(secret: str) -> Invitation | None:
    """An invitation holds only while its author is a manager."""
    invitation = Invitation.objects.filter(secret_hash=hash_of(secret), expires_at__gt=timezone.now()).first()
    return invitation if invitation and invitation.hotel.role_of(invitation.created_by) == Role.MANAGER else None


@transaction.atomic
def accept(invitation: Invitation, user: User) -> None:
    with hotel_scope(invitation.hotel):
        if invitation.hotel.memberships.filter(user=user).exists():
            raise ValidationError(_("You already belong to this hotel. The invitation stays open for someone else."))
        if not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
            raise ValidationError(_("This invitation has just been used."))
        add_member(user, invitation.role, by=invitation.created_by)


def add_member(user: User, role: str, *, by: User | None) -> Membership:
    membership = current_hotel().memberships.create(user=user, role=role)
    record("member.added", _("%(name)s joined as %(role)s.") % {"name": user, "role": Role(role).label}, by)
    return membership


@transaction.atomic
def change_role(membership: Membership, role: str, *, by: User) -> None:
    _guard(membership, by)
    membership.role = role
    membership.save(update_fields=["role"])
    summary = _("Made %(name)s %(role)s.") % {"name": membership.user, "role": Role(role).label}
    record("member.role_changed", summary, by)


@transaction.atomic
def remove_member(membership: Membership, *, by: User) -> None:
    _guard(membership, by)
    membership.delete()
    record("member.removed", _("Removed %(name)s.") % {"name": membership.user}, by)


def _guard(membership: Membership, by: User) -> None:
    """Managers change only others, one at a time, so a hotel cannot lose its last manager."""
    hotel = Hotel.objects.select_for_update(no_key=True).get(pk=membership.hotel_id)
    if hotel.role_of(by) != Role.MANAGER:
        raise ValidationError(_("Only a manager can change members."))
    if membership.user_id == by.pk and not by.is_superuser:
        raise ValidationError(_("You cannot change your own membership. Ask another manager."))


@scopes_disabled()
def end_access(instance: Membership, **_signal: Any) -> None:
    """However a membership ends, its sessions, tokens and open invitations end with it."""
    end_sessions(instance.user_id)
    ApiToken.objects.filter(hotel=instance.hotel_id, user=instance.user_id).delete()
    Invitation.objects.filter(hotel=instance.hotel_id, created_by=instance.user_id).delete()
