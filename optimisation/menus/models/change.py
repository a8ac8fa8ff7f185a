from django.conf import settings
from django.db import models

from menuplanning.hotels.tenancy import HotelOwned
from optimisation.menus.models.frozen import FrozenProblem
from optimisation.menus.models.menu import Menu


class Change(HotelOwned):
    """One step in a draft's history. `state` is the draft before the step or, while it is undone, after it.

    It is unrelated to `foods.Change`, the catalogue's history. Backups name both by their labels, so the names stay.
    """

    menu = models.ForeignKey(Menu, models.CASCADE, related_name="changes")
    summary = models.TextField()
    state = models.JSONField()
    frozen = models.ForeignKey(FrozenProblem, models.RESTRICT, related_name="+")
    is_replan = models.BooleanField(default=False)
    undone = models.BooleanField(default=False)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.summary
