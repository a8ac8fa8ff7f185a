from functools import cached_property

from django.conf import settings
from django.db import models
from django.db.models.functions import Now
from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.tenancy import HotelOwned, hotel_reverse
from optimisation.engine.result import Result
from optimisation.menus.models import FrozenProblem, Menu
from optimisation.targets.models import Targets


class Run(HotelOwned):
    """One job for a solver. This row is the truth about it: the queue's tickets only say that there may be work."""

    class Kind(models.TextChoices):
        PLAN = "plan", _("New menu")
        REPLAN = "replan", _("Replan")
        STUDY_POINT = "study_point", _("Point of a study")
        ESTIMATE = "estimate", _("Estimate of what the rules cost")
        TRIAL = "trial", _("Trial of an eased rule")

    class Status(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Planning")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    class Outcome(models.TextChoices):
        OPTIMAL = "optimal", _("Best possible menu")
        VALID = "valid", _("Menu found")
        IMPOSSIBLE = "impossible", _("Impossible")
        NOT_FOUND = "not_found", _("None found in time")
        PARTLY = "partly", _("Replanned, with older faults left")

    class Method(models.TextChoices):
        AUTO = "auto", _("Fast search, with a proved bound")
        EXACT = "exact", _("Exact model alone (for small problems)")

    class Failure(models.TextChoices):
        KILLED = "killed", _("The solver was stopped from outside. The machine may have run out of memory.")
        CRASHED = "crashed", _("The solver met an error. The worker's log has the details.")
        OVERDUE = "overdue", _("The solver ran far past its time and was stopped.")
        REFUSED = "refused", _("The solver refused the problem.")
        REJECTED = "rejected", _("The solver's menu did not pass the independent check, so it was not kept.")
        WORKER_LOST = "worker_lost", _("The worker was lost each time that it took this run.")

    OPEN = (Status.QUEUED, Status.RUNNING)

    kind = models.CharField(max_length=12, choices=Kind, default=Kind.PLAN)
    name = models.CharField(_("name"), max_length=200)
    targets = models.ForeignKey(Targets, models.CASCADE, related_name="runs", verbose_name=_("targets"))
    start_date = models.DateField(_("first day"))
    idempotency_key = models.CharField(max_length=200, blank=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")

    # A study's points get their problem when their turn comes.
    frozen = models.ForeignKey(FrozenProblem, models.RESTRICT, null=True, related_name="runs")
    seed = models.PositiveIntegerField(_("seed"))
    seconds = models.FloatField(_("seconds"))
    method = models.CharField(_("method"), max_length=5, choices=Method, default=Method.AUTO)
    start_plan = models.JSONField(null=True)
    free = models.JSONField(default=list)  # the [day, meal] pairs that may differ from `start_plan`; empty frees all
    fewest_changes = models.BooleanField(default=False)
    # The draft that is replanned, estimated or tried, and for a replan its revision at that moment.
    source = models.ForeignKey(Menu, models.SET_NULL, null=True, related_name="+")
    source_revision = models.PositiveIntegerField(null=True)
    part = models.CharField(max_length=200, blank=True)  # what a replan covers, in words
    easing = models.JSONField(null=True)  # the one limit that a trial changes
    # Waits for that run to end: the point before in a study, or the estimate that a trial tries.
    after = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")
    background = models.BooleanField(default=False)

    status = models.CharField(_("status"), max_length=9, choices=Status, default=Status.QUEUED)
    # Every write of a worker names its claim, so a worker that was given up for lost can change nothing.
    claim = models.UUIDField(null=True)
    worker = models.CharField(max_length=300, blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    stop_asked = models.BooleanField(default=False)
    progress = models.JSONField(default=dict)
    # All by the database's clock, the only one that every machine shares.
    created_at = models.DateTimeField(db_default=Now())
    queued_at = models.DateTimeField(db_default=Now())
    started_at = models.DateTimeField(null=True)
    beat_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)

    outcome = models.CharField(_("outcome"), max_length=10, choices=Outcome, blank=True)
    result = models.JSONField(null=True)
    failure = models.CharField(max_length=12, choices=Failure, blank=True)
    failure_detail = models.TextField(blank=True)
    menu = models.ForeignKey(Menu, models.SET_NULL, null=True, related_name="runs", verbose_name=_("menu"))

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["hotel", "idempotency_key"], condition=~models.Q(idempotency_key=""), name="one_run_per_key"
            )
        ]
        indexes = [models.Index(fields=["status"]), models.Index(fields=["hotel", "started_at"])]
        verbose_name = _("run")
        verbose_name_plural = _("runs")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return hotel_reverse("planning:run", self.pk)

    @property
    def is_open(self) -> bool:
        return self.status in self.OPEN

    @property
    def found_menu(self) -> bool:
        return self.outcome in (self.Outcome.OPTIMAL, self.Outcome.VALID)

    @property
    def reason(self) -> str:
        """Why it failed."""
        return f"{self.get_failure_display()} {self.failure_detail}".strip()

    @cached_property
    def report(self) -> Result | None:
        return Result.from_json(self.result) if self.outcome and self.result else None
