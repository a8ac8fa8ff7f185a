"""The links that guests read the menu by."""

import datetime
import io

import segno
from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.translation import gettext as _
from django_scopes import scopes_disabled

from menuplanning.accounts.audit import record
from optimisation.publishing.models import Board, GuestLink, ServiceDay
from optimisation.publishing.schedule import days_between, main_targets
from optimisation.targets.models import Targets


def create_link(*, place: str, by: User | None, kind: str = "page", targets: Targets | None = None) -> GuestLink:
    link = GuestLink(kind=kind, place=place, targets=targets)
    link.full_clean()
    link.save()
    record(action="guest_link.created", summary=_("Made the guest link “%s”.") % link.place, by=by)
    return link


def revoke_link(link: GuestLink, *, by: User | None) -> None:
    """At once and for good."""
    if GuestLink.objects.filter(pk=link.pk, revoked_at=None).update(revoked_at=timezone.now()):
        record(action="guest_link.revoked", summary=_("Revoked the guest link “%s”.") % link.place, by=by)


def find_link(token: str, kind: str) -> GuestLink | None:
    """Among all hotels' links, since the token is what names the hotel."""
    with scopes_disabled():
        return GuestLink.objects.select_related("hotel").filter(token=token, kind=kind, revoked_at=None).first()


def days_behind(link: GuestLink, first: datetime.date, last: datetime.date) -> list[ServiceDay]:
    days, boards = list(days_between(first, last, link.targets_id)), list(Board.objects.all())
    menus: dict[datetime.date, list[int]] = {}
    for day in days:
        menus.setdefault(day.date, []).append(day.targets_id)
    return [day for day in days if day.targets_id == main_targets(menus[day.date], boards)]


def qr_image(address: str) -> bytes:
    """As SVG, black on white whatever the page's colours: not every camera reads the reverse."""
    image = io.BytesIO()
    segno.make_qr(address, error="m").save(image, kind="svg", scale=8, light="#fff")
    return image.getvalue()
