"""Studies: the list with its two forms, and one study as it fills in."""

import math
import re
import uuid
from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db.models import Count, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from menuplanning.hotels.access import HotelRequest, hotel_page
from menuplanning.hotels.amounts import CountField, plain_number, read_amount
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.engine.uncertainty.study import DRAWS, LIMITS
from optimisation.planning.models import Run, Study
from optimisation.planning.queue.liveness import live_workers
from optimisation.planning.start_dates import next_start_date
from optimisation.planning.studies import actions
from optimisation.planning.studies.budget_steps import USUAL_POINTS
from optimisation.planning.studies.chart import RISK_MEASURES, BudgetChart, Chart
from optimisation.planning.studies.findings import Findings
from optimisation.planning.views.forms import ChooseTargetsForm, last_planned_targets

STUDIES_ON_A_PAGE = 12
PERCENTAGE = re.compile(r"[0-9]{1,3}([.,][0-9]{1,2})?")


class PercentagesField(forms.CharField):
    """Such as `0 0.5 10`. A comma is a decimal mark unless a space follows it."""

    def __init__(self, initial: Sequence[float], **options: Any) -> None:
        def typed() -> str:
            return " ".join(plain_number(round(100 * each, 4)) for each in initial)

        super().__init__(initial=typed, required=False, max_length=200, **options)

    def clean(self, value: Any) -> list[float]:
        words = [word.rstrip(",") for word in super().clean(value).replace("%", " ").replace(";", " ").split()]
        for word in filter(None, words):
            if not PERCENTAGE.fullmatch(word) or read_amount(word) > 100:
                raise ValidationError(_("“%(word)s” is no percentage. Write them like 0 0.5 10.") % {"word": word})
        return sorted({float(read_amount(word) / 100) for word in words if word})


class BudgetsField(forms.CharField):
    """Such as `9 10,50 12`. A comma is a decimal mark unless a space follows it."""

    def clean(self, value: Any) -> list[float]:
        words = (word.rstrip(",") for word in super().clean(value).replace(";", " ").split())
        return sorted({float(read_amount(word)) for word in words if word})


class _AnyStudyForm(ChooseTargetsForm):
    token = forms.UUIDField(widget=forms.HiddenInput, initial=uuid.uuid4, required=False)

    @property
    def key(self) -> str:
        """A double click sends the same token and answers, and so starts one study."""
        return repr(self.cleaned_data) if self.cleaned_data["token"] else ""


class BudgetStudyForm(_AnyStudyForm):
    budgets = BudgetsField(
        label=_("Budgets to try, per guest and day"),
        required=False,
        max_length=200,
        help_text=_("Put spaces between them. Blank tries seven, from the cheapest menu to beyond the targets' goal."),
    )
    seconds = CountField(
        label=_("Seconds for each menu"),
        initial=actions.SECONDS_A_BUDGET,
        min_value=1,
        max_value=actions.MOST_SECONDS_A_POINT,
    )

    def start(self, request: HotelRequest) -> Study:
        asked = {name: self.cleaned_data[name] for name in ("targets", "start_date", "budgets", "seconds")}
        return actions.start_budget_study(**asked, by=request.user, idempotency_key=self.key)

    def size(self) -> dict[str, Any]:
        """Empty while the figures are wrong."""
        try:
            budgets, seconds = (self.fields[name].clean(self[name].value()) for name in ("budgets", "seconds"))
        except ValidationError:
            return {}
        return _size([budgets or range(USUAL_POINTS)], seconds)


class StudyForm(_AnyStudyForm):
    max = PercentagesField(
        LIMITS["max"],
        label=_("Worst misses to allow (%)"),
        help_text=_("How far a day may miss a limit at worst. Put spaces between figures; blank skips these."),
    )
    expected = PercentagesField(
        LIMITS["expected"],
        label=_("Average misses to allow (%)"),
        help_text=_("How far a day may miss a limit on average. That is little, so low figures matter most."),
    )
    draws = CountField(
        label=_("Rounds"),
        initial=DRAWS,
        min_value=1,
        max_value=actions.MOST_DRAWS,
        help_text=_("Each round guesses anew how food might vary. More show how much of a result is luck."),
    )
    seconds = CountField(
        label=_("Seconds for each menu"),
        initial=actions.SECONDS_A_POINT,
        min_value=1,
        max_value=actions.MOST_SECONDS_A_POINT,
    )

    def start(self, request: HotelRequest) -> Study:
        asked = {name: self.cleaned_data[name] for name in ("targets", "start_date", "draws", "seconds")}
        return actions.start_study(
            **asked, limits=_limits(self.cleaned_data), by=request.user, idempotency_key=self.key
        )

    def size(self) -> dict[str, Any]:
        """Empty while the figures are wrong."""
        try:
            asked = {
                name: self.fields[name].clean(self[name].value()) for name in ("max", "expected", "draws", "seconds")
            }
        except ValidationError:
            return {}
        return _size(actions.chains_of(_limits(asked), asked["draws"]), asked["seconds"])


def _size(chains: Sequence[Sequence[object]], seconds_a_point: float) -> dict[str, Any]:
    seconds = actions.expected_seconds(chains, seconds_a_point, live_workers())
    return {"points": sum(map(len, chains)), "minutes": math.ceil(seconds / 60)}


def _limits(asked: dict[str, Any]) -> actions.Limits:
    return {penalty: asked[penalty] for penalty in LIMITS}


def counted(studies: QuerySet[Study]) -> QuerySet[Study]:
    return (
        studies.select_related("targets", "created_by")
        .annotate(
            size=Count("points"),
            ended=Count("points", filter=~Q(points__run__status__in=Run.OPEN)),
            stopped=Count("points", filter=Q(points__run__status=Run.Status.CANCELLED)),
        )
        .order_by("-pk")
    )


@hotel_page(Role.CHEF)
@require_http_methods(["GET", "POST"])
def studies(request: HotelRequest, kind: str = Study.Kind.RISK) -> HttpResponse:
    initial = {
        "targets": request.GET.get("targets", last_planned_targets()),
        "start_date": request.GET.get("start_date", next_start_date(request.hotel.today())),
    }
    sent = request.POST if request.method == "POST" else None
    form: StudyForm | BudgetStudyForm = (StudyForm if kind == Study.Kind.RISK else BudgetStudyForm)(
        sent, initial=initial
    )
    if form.is_valid():
        try:
            return redirect(form.start(request))
        except ValidationError as error:
            form.add_refusal(error)
    context = {
        "form": form,
        "kind": kind,
        "size": form.size(),
        "no_worker": not live_workers(),
        "studies": Paginator(counted(Study.objects.all()), STUDIES_ON_A_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "planning/studies.html", context)


@hotel_page(Role.CHEF)
@require_GET
def size(request: HotelRequest) -> HttpResponse:
    form = BudgetStudyForm if "budgets" in request.GET else StudyForm
    return render(request, "planning/study_size.html", {"size": form(request.GET).size()})


@hotel_page(Role.CHEF)
@require_GET
@never_cache
def show(request: HotelRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study.objects.select_related("targets", "created_by"), pk=pk)
    no_worker = not live_workers()
    state = f"{study.points.exclude(run__status__in=Run.OPEN).count()}-{no_worker:d}"
    if request.htmx and request.GET.get("seen") == state:
        return HttpResponse(status=204)
    measure = request.GET["risk"] if request.GET.get("risk") in RISK_MEASURES else "size"
    findings = Findings(study)
    context = {
        "study": study,
        "findings": findings,
        "chart": Chart(findings, measure) if study.kind == Study.Kind.RISK else BudgetChart(findings),
        "measure": measure,
        "no_worker": no_worker,
        "state": state,
    }
    return render(request, "planning/study_findings.html" if request.htmx else "planning/study.html", context)


@hotel_page(Role.CHEF)
@require_POST
def stop(request: HotelRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study, pk=pk)
    actions.stop_study(study, by=request.user)
    return redirect(study)


@hotel_page(Role.CHEF)
@require_POST
def delete(request: HotelRequest, pk: int) -> HttpResponse:
    actions.delete_study(get_object_or_404(Study, pk=pk), by=request.user)
    messages.success(request, _("The study is deleted. Menus that you kept are still under Menus."))
    return redirect(hotel_reverse("planning:studies"))
