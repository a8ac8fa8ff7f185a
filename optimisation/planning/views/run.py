"""A run: its progress while it is open, and then its result."""

import io
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST
from django_htmx.http import HttpResponseClientRedirect, retarget

from menuplanning.hotels.access import HotelRequest, hotel_page
from menuplanning.hotels.pages import show_refusal
from menuplanning.hotels.roles import Role
from optimisation.menus.models.menu import week_of
from optimisation.planning.advice import Advice
from optimisation.planning.models import Run
from optimisation.planning.queue.liveness import live_workers, reap
from optimisation.planning.runs import MOST_SECONDS, cancel_run, keep_nearest_menu, use_best_so_far
from optimisation.planning.verdict import Verdict, rounded_up
from optimisation.planning.views.business import business_url


@hotel_page(Role.CHEF)
@require_GET
@never_cache
def show(request: HotelRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run.objects.select_related("frozen", "targets", "menu", "source", "created_by"), pk=pk)
    if run.kind == Run.Kind.ESTIMATE:
        return redirect(f"{business_url(run.source)}#rules")
    if run.is_open:
        return render(request, "planning/run.html", _progress_of(run))
    context = {
        "run": run,
        "verdict": Verdict(run) if run.report else None,
        "advice": Advice(run) if run.report else None,
        # Advice was tried on this run's scenarios.
        "same_seed": f"&seed={run.seed}" if run.outcome == Run.Outcome.IMPOSSIBLE else "",
        "longer": min(MOST_SECONDS, round(4 * run.seconds)),
    }
    return render(request, "planning/run.html", context)


@hotel_page(Role.CHEF)
@require_GET
def progress(request: HotelRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run.objects.defer("result", "start_plan"), pk=pk)
    if not run.is_open:
        replanned = run.menu if run.kind == Run.Kind.REPLAN else None
        if replanned and run.menu_id != run.source_id:
            said = _("The menu was changed while this ran. Those changes stay, and the replan is a draft of its own.")
            messages.warning(request, said)
        return HttpResponseClientRedirect(_week_of_replan(run) if replanned else run.get_absolute_url())
    context = _progress_of(run)
    # The buttons are replaced only when they change, so that no click falls between two versions of one.
    if request.GET.get("phase") == context["phase"]:
        return render(request, "planning/run_meter.html", context)
    return retarget(render(request, "planning/run_progress.html", context), "#progress")


def _week_of_replan(run: Run) -> str:
    assert run.menu is not None
    return run.menu.get_absolute_url() + (f"?week={week_of(run.free[0][0])}" if run.free else "")


def _progress_of(run: Run) -> dict[str, Any]:
    no_worker = not live_workers()
    if no_worker:
        # With every cluster down, nobody else would notice that this run's worker is gone.
        reap()
        run.refresh_from_db(fields=["status", "progress"])
    if run.status == Run.Status.QUEUED:
        phase = "no_worker" if no_worker else "waiting"
    elif not run.progress:
        phase = "starting"
    else:
        phase = "stopping" if run.stop_asked else "improving" if "score" in run.progress else "searching"
    elapsed = min(run.progress.get("seconds", 0), run.seconds)
    done = round(100 * elapsed / run.seconds)
    return {
        "run": run,
        "phase": phase,
        "elapsed": elapsed,
        "percent_done": done,
        "gap": rounded_up(run.progress.get("gap")),
    }


@hotel_page(Role.CHEF)
@require_GET
def download_problem(request: HotelRequest, pk: int) -> FileResponse:
    run = get_object_or_404(Run.objects.filter(frozen__isnull=False), pk=pk)
    assert run.frozen is not None
    content = io.BytesIO(run.frozen.content)
    return FileResponse(content, as_attachment=True, filename=f"problem-{run.pk}.json.gz")


@hotel_page(Role.CHEF)
@require_POST
def cancel(request: HotelRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    if not cancel_run(run, by=request.user) and run.status != Run.Status.CANCELLED:
        messages.info(request, _("The run had already ended."))
    return redirect(run)


@hotel_page(Role.CHEF)
@require_POST
def use_best(request: HotelRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    if not use_best_so_far(run, by=request.user) and run.is_open:
        messages.info(request, _("There is no menu to use yet."))
    return redirect(run)


@hotel_page(Role.CHEF)
@require_POST
def keep_nearest(request: HotelRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    try:
        return redirect(keep_nearest_menu(run))
    except ValidationError as error:
        show_refusal(request, error)
        return redirect(run)
