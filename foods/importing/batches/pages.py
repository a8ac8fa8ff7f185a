"""The page of a batch, and the page of each of its parts."""

from dataclasses import asdict
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.html import format_html
from django.utils.translation import gettext as _

from foods.importing import uploads
from foods.importing.batches.forms import BatchForm
from foods.importing.batches.records import BatchAnswers, Overview, Part
from foods.importing.forms import CorrectionForm
from foods.importing.models import BATCH, BaseUpload, Upload
from foods.importing.preview import Preview
from foods.importing.registry import KINDS
from menuplanning.hotels.pages import show_refusal, whole_number
from menuplanning.hotels.tenancy import hotel_reverse

_COUNTS = ("added", "changed", "unchanged", "refused")


def review_batch(request: Any, batch: Upload, context: dict[str, Any]) -> HttpResponse:
    overview, answers, url = Overview.from_json(batch.preview), BatchAnswers(**batch.options), uploads.review_url(batch)
    part = _part_asked_for(request, overview)
    form: Any = BatchForm(request.POST or None, overview, answers)
    if part:
        fields = KINDS[part.kind].resource().sheet_fields
        form = CorrectionForm(request.POST or None, part.preview, fields, answers.options_of(part.key))
    if request.method == "POST":
        try:
            # Questions are numbered, so a stale page's answers could meet other questions.
            if not form.is_valid() or request.POST.get("digest", "") != overview.digest:
                raise ValidationError(_("The preview has changed since you opened it. Look at it again."))
            _act(request, batch, form, answers, part)
        except ValidationError as error:
            if batch.status == Upload.Status.CHECKED:
                show_refusal(request, error)
        return redirect(page_after_step(request, Upload.rows().filter(pk=batch.pk).first() or batch))
    context |= {"form": form, "digest": overview.digest, "batch_url": url}
    if part and not batch.is_busy:
        return render(request, "importing/part.html", context | {"part": part, "preview": part.preview})
    return render(request, "importing/batch.html", context | {"overview": overview, "answers": answers})


def page_after_step(request: Any, upload: BaseUpload) -> str:
    """An imported batch leads straight on to what is still to do."""
    if upload.kind != BATCH or upload.status != Upload.Status.DONE:
        return uploads.review_url(upload)
    parts = Overview.from_json(upload.preview).parts
    counts: dict[str, Any] = {name: sum(getattr(part.preview, name) for part in parts) for name in _COUNTS}
    said = _("The files are imported: %(summary)s.") % {"summary": Preview(**counts).summary()}
    link = uploads.review_url(upload), _("See the import, or undo it")
    messages.success(request, format_html('{} <a href="{}">{}</a>', said, *link))
    return hotel_reverse("foods:health")


def _part_asked_for(request: Any, overview: Overview) -> Part | None:
    if "part" not in request.GET:
        return None
    number = whole_number(request.GET["part"]) or 0
    if not 1 <= number <= len(overview.parts):
        raise Http404
    return overview.parts[number - 1]


def _act(request: Any, batch: Upload, form: Any, answers: BatchAnswers, part: Part | None) -> None:
    if part:
        answers.parts[part.key] = asdict(form.corrected_options())
    elif "forget" in request.POST:
        answers = BatchAnswers(create=answers.create, holds=answers.holds)
    elif not form.take_answers() and "confirm" in request.POST:
        uploads.confirm_as_posted(batch, request.POST, by=request.user)
        return
    elif "confirm" in request.POST:
        messages.warning(request, _("You changed how the file is read, so nothing was saved yet. Look again."))
    uploads.recheck_upload(batch, answers)
