from django.conf import settings
from django.contrib.contenttypes.models import ContentType
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.tenancy import HotelOwned


class Change(HotelOwned):
    """Who changed a dish, a recipe or the like, and what in it. Written by foods.upkeep.history."""

    class Action(models.TextChoices):
        ADDED = "added", _("Added")
        CHANGED = "changed", _("Changed")
        DELETED = "deleted", _("Deleted")
        # For rows that were written without a record. The first only marks where the history starts.
        FIRST_SEEN = "seen", _("First seen")
        NOTICED = "noticed", _("Changed elsewhere")
        UPGRADED = "upgraded", _("Made more cautious by an upgrade")

    kind = models.ForeignKey(ContentType, models.CASCADE, related_name="+")
    row_id = models.BigIntegerField()
    name = models.CharField(max_length=200)
    action = models.CharField(max_length=8, choices=Action)
    at = models.DateTimeField(default=timezone.now)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    reason = models.CharField(max_length=200, blank=True)
    differences = models.JSONField(default=list)  # of [field, part of it or "", before, after]
    # What the next change is compared with, so only a row's newest change holds it.
    state = models.JSONField(null=True)
    # Listed on the data-health page until a chef has checked it.
    to_review = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]
        indexes = [
            models.Index(fields=["hotel", "kind", "row_id"]),
            models.Index(fields=["hotel"], condition=models.Q(to_review=True), name="changes_to_review"),
        ]

    def __str__(self) -> str:
        return f"{self.name}: {self.get_action_display()}"
