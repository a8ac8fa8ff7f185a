"""The page that says what undoing an import would do, and does it."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from foods.forms.removals import CONFIRMATION
from foods.importing import uploads
from foods.importing.models import Upload
from foods.upkeep.warning_losses import losses_in_words, token_of


def undo_page(request: Any, upload: Upload) -> HttpResponse:
    confirmed, trial = request.POST.get(CONFIRMATION, ""), request.method != "POST"
    undoing = uploads.undo_upload(upload, by=request.user, confirmed=confirmed, trial=trial)
    if undoing is None or undoing.is_done:
        return redirect(uploads.review_url(upload))
    if not (trial or undoing.obstacles):
        messages.error(request, _("Nothing was undone. Tick the box to remove these allergen warnings."))
    context = {
        "upload": upload,
        "undoing": undoing,
        "deleted": dict(undoing.deleted),
        "restored": dict(undoing.restored),
        "lines": losses_in_words(undoing.losses),
        "token": token_of(undoing.losses),
        "back_url": uploads.review_url(upload),
    }
    return render(request, "importing/undo.html", context)
