"""What the queue runs: an upload's next step, and the sweep that ends those whose worker died."""

import datetime
from contextlib import nullcontext, suppress
from typing import Any

from django.db import OperationalError
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django_q.models import Schedule
from django_scopes import scopes_disabled

from foods.importing.models import BaseUpload, LibraryUpload, Upload, model_for
from foods.importing.uploads import send_ticket, work_on
from menuplanning.hotels.tenancy import hotel_scope

SILENT_FOR = datetime.timedelta(seconds=60)
TICKET_LOST_AFTER = datetime.timedelta(minutes=5)
UNCONFIRMED_KEPT_FOR = datetime.timedelta(days=7)


def work_on_upload(kind: str, pk: int) -> None:
    model = model_for(kind)
    with scopes_disabled():
        upload = model.rows().filter(pk=pk).first()
    if upload is not None:
        with hotel_scope(upload.hotel) if isinstance(upload, Upload) else nullcontext():
            work_on(model, pk)


def fail_abandoned(uploads: QuerySet[Any]) -> None:
    """Their rows were written in one transaction or not at all, so there is nothing to undo."""
    silent = uploads.filter(status__in=BaseUpload.BUSY, heartbeat__lt=timezone.now() - SILENT_FOR).exclude(claim="")
    for pk, language in silent.values_list("pk", "language"):
        # If the database is locked, the worker may be alive and in the middle of its write.
        with translation.override(language), suppress(OperationalError):
            message = _("The import was interrupted, and nothing was saved. Try again.")
            silent.filter(pk=pk).update(status=BaseUpload.Status.FAILED, message=message, claim="")


def sweep() -> None:
    now = timezone.now()
    with scopes_disabled():
        for model in (Upload, LibraryUpload):
            uploads = model.rows().defer("preview")
            fail_abandoned(uploads)
            for upload in uploads.filter(status__in=model.BUSY, claim="", heartbeat__lt=now - TICKET_LOST_AFTER):
                uploads.filter(pk=upload.pk).update(heartbeat=now)
                send_ticket(upload)
            uploads.filter(heartbeat__lt=now - UNCONFIRMED_KEPT_FOR).exclude(status=model.Status.DONE).delete()


def schedule_sweep(using: str, apps: Any = None, **_: Any) -> None:
    if apps is None or "django_q" in apps.app_configs:
        defaults = {"func": "foods.importing.tasks.sweep", "schedule_type": Schedule.MINUTES, "minutes": 1}
        Schedule.objects.using(using).get_or_create(name="Sweep imports", defaults=defaults)
