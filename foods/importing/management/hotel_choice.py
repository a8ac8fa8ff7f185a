from contextlib import AbstractContextManager, nullcontext

from django.core.management import CommandError
from django.db import connection
from django.utils.translation import gettext as _

from foods.importing.registry import KINDS
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_scope

BAD_INPUT = 2


def scope_for(kind: str, slug: str | None) -> AbstractContextManager[None]:
    """The named hotel's scope, or that of the only hotel. The library belongs to none."""
    if Hotel._meta.db_table not in connection.introspection.table_names():
        raise CommandError(_("The database is not set up yet. Run “migrate” first."), returncode=BAD_INPUT)
    if KINDS[kind].is_shared:
        return nullcontext()
    hotels = list(Hotel.objects.filter(slug=slug) if slug else Hotel.objects.all()[:2])
    if len(hotels) != 1:
        slugs = ", ".join(Hotel.objects.values_list("slug", flat=True)[:20]) or _("there is none yet")
        message = _("There is no hotel “%(slug)s”.") % {"slug": slug} + " " if slug else ""
        raise CommandError(message + _("Name one with --hotel: %(slugs)s.") % {"slugs": slugs}, returncode=BAD_INPUT)
    return hotel_scope(hotels[0])
