from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.tenancy import HotelOwned, hotel_reverse
from optimisation.engine.uncertainty.study import Point
from optimisation.menus.models import FrozenProblem
from optimisation.planning.models.run import Run
from optimisation.targets.models import Targets


class Study(HotelOwned):
    """One set of targets planned many times: to weigh cost against risk, or appeal against the budget."""

    class Kind(models.TextChoices):
        RISK = "risk", _("Risk study")
        BUDGET = "budget", _("Budget study")

    kind = models.CharField(max_length=6, choices=Kind, default=Kind.RISK)
    targets = models.ForeignKey(Targets, models.CASCADE, related_name="studies", verbose_name=_("targets"))
    frozen = models.ForeignKey(FrozenProblem, models.RESTRICT, related_name="studies")
    start_date = models.DateField(_("first day"))
    days = models.PositiveSmallIntegerField()
    draws = models.PositiveSmallIntegerField(_("draws"))
    scenario_count = models.PositiveSmallIntegerField()
    seconds = models.FloatField(_("seconds a point"))
    seed = models.PositiveIntegerField()
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("study")
        verbose_name_plural = _("studies")

    def __str__(self) -> str:
        title = _("Risk study of %(targets)s") if self.kind == self.Kind.RISK else _("Budget study of %(targets)s")
        return title % {"targets": self.targets}

    def get_absolute_url(self) -> str:
        return hotel_reverse("planning:study", self.pk)


class StudyPoint(HotelOwned):
    study = models.ForeignKey(Study, models.CASCADE, related_name="points")
    run = models.OneToOneField(Run, models.CASCADE, related_name="point")
    penalty = models.CharField(max_length=8, choices=Targets.Penalty)
    limit = models.FloatField()
    draw = models.PositiveSmallIntegerField()  # from 0
    # Per guest and day. In a budget study this is all that varies, and the three fields above play no part.
    budget = models.FloatField(null=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("point of a study")
        verbose_name_plural = _("points of studies")

    def __str__(self) -> str:
        return f"{self.budget:g}" if self.budget else f"{self.penalty} {self.limit:g} #{self.draw + 1}"

    @property
    def place(self) -> Point:
        return Point(self.penalty, self.limit, self.draw)  # type: ignore[arg-type]
