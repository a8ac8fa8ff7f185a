"""Uploaded files. They live in the database, so that web servers and workers need share nothing else."""

import hashlib
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from foods.importing.options import Options, series_of
from foods.importing.registry import KINDS, kind_choices
from foods.importing.tables import fold
from menuplanning.hotels.tenancy import HotelOwned

# In place of a kind, for files whose worksheets are each read as what they hold.
BATCH = "batch"


def signature_of(headings: list[str]) -> str:
    """The same for files that have the same headings, in any order and case."""
    return hashlib.sha256("|".join(sorted(filter(None, map(fold, headings)))).encode()).hexdigest()


class BaseUpload(models.Model):
    """A file on its way in. Once it is imported, the row stays as the memory of how to read the next one like it."""

    class Status(models.TextChoices):
        CHECKING = "checking", _("Being checked")
        CHECKED = "checked", _("Waiting for you")
        IMPORTING = "importing", _("Being imported")
        DONE = "done", _("Imported")
        FAILED = "failed", _("Failed")
        UNDONE = "undone", _("Undone")

    BUSY = (Status.CHECKING, Status.IMPORTING)

    kind = models.CharField(_("kind"), max_length=12, choices=kind_choices)
    filename = models.CharField(_("file"), max_length=200)
    content = models.BinaryField(default=b"")
    is_big = models.BooleanField(default=False)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    language = models.CharField(max_length=12, default="en")
    created = models.DateTimeField(default=timezone.now)
    options = models.JSONField(default=dict)
    signature = models.CharField(max_length=64, blank=True, db_index=True)
    skip_refused = models.BooleanField(default=False)
    preview = models.JSONField(default=dict)
    status = models.CharField(max_length=10, choices=Status, default=Status.CHECKING, db_index=True)
    message = models.TextField(blank=True)
    percent = models.PositiveSmallIntegerField(default=0)
    # Who is at work on it. Every write of theirs is filtered by this, so a second ticket does no harm.
    claim = models.CharField(max_length=32, blank=True)
    heartbeat = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.filename

    @classmethod
    def rows(cls) -> models.QuerySet[Self]:
        return cls._default_manager.defer("content")

    @property
    def is_busy(self) -> bool:
        return self.status in self.BUSY

    @property
    def holds(self) -> str:
        return str(KINDS[self.kind].label)

    @property
    def is_over(self) -> bool:
        return self.status in (self.Status.DONE, self.Status.UNDONE)

    def recall(self, headings: list[str]) -> Options | None:
        """What was said of earlier files with these headings: the latest word on each setting.

        Two suppliers may use the same headings, so files that are named like this one go first.
        """
        alike = self.rows().filter(kind=self.kind, status=self.Status.DONE, signature=signature_of(headings))
        earlier, series = list(alike.values_list("filename", "options")[:100]), series_of(self.filename)
        said: dict[str, Any] = {}
        for _name, options in [each for each in earlier if series_of(each[0]) == series] or earlier:
            said = {key: value for key, value in options.items() if value} | said
        return Options(**said) if said else None


class Upload(HotelOwned, BaseUpload):
    # Set on the rows that only remember how the parts of an imported batch were read.
    batch = models.ForeignKey("self", models.CASCADE, null=True, related_name="remembered_parts")
    # What it wrote, for undoing it: see `undoing.journal`.
    journal = models.JSONField(default=list)

    class Meta(BaseUpload.Meta):
        verbose_name = _("import")
        verbose_name_plural = _("imports")

    @classmethod
    def rows(cls) -> models.QuerySet[Self]:
        return super().rows().defer("journal")

    @property
    def holds(self) -> str:
        if self.kind != BATCH:
            return super().holds
        return ", ".join(dict.fromkeys(str(KINDS[part["kind"]].label) for part in self.preview.get("parts", ())))


class LibraryUpload(BaseUpload):
    objects = models.Manager()

    class Meta(BaseUpload.Meta):
        verbose_name = _("library import")
        verbose_name_plural = _("library imports")


def model_for(kind: str) -> type[BaseUpload]:
    return LibraryUpload if kind != BATCH and KINDS[kind].is_shared else Upload
