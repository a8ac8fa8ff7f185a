"""A stored batch's next step: sorting out and previewing its files, or importing them."""

from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from foods.importing.batches.records import LEAVE_OUT, BatchAnswers, Overview, Part, unpack
from foods.importing.batches.running import BatchRun
from foods.importing.batches.sorting import sort_out
from foods.importing.importer import Progress, Recall
from foods.importing.models import BATCH, Upload, signature_of
from foods.importing.options import Options, series_of, source_from_filename
from foods.importing.tables.cells import Sheet
from foods.importing.undoing.journal import keeping_journal

_BATCHES_RECALLED = 20


def take_batch_step(batch: Upload, claimed: QuerySet[Any], on_progress: Progress) -> list[Sheet] | None:
    """A single file that is all of one kind becomes a plain upload instead, and its worksheets are returned."""
    files, answers = unpack(bytes(batch.content)), BatchAnswers(**batch.options)
    found = sort_out(files, answers, _said_before())
    is_of_one_kind = len(files) == len(found.parts) == 1 and all(sheet.kind for sheet in found.worksheets)
    if is_of_one_kind and not batch.preview.get("parts"):
        options = Options(encoding=answers.encodings.get("0", ""), source=source_from_filename(files[0].name))
        plain = {"kind": found.parts[0].kind, "content": files[0].content, "options": asdict(options), "preview": {}}
        vars(batch).update(plain)
        claimed.update(**plain)
        return found.cells[found.parts[0].key]
    run, message = BatchRun(found, answers, _recall_for, batch.by, on_progress), ""
    if batch.status == Upload.Status.IMPORTING:
        if _import(batch, run, claimed):
            return None
        message = _("The catalogue has changed since the preview, so nothing was saved. This is the new preview.")
    claimed.update(status=Upload.Status.CHECKED, claim="", message=message, preview=run.preview().to_json())
    return None


@transaction.atomic
def _import(batch: Upload, run: BatchRun, claimed: QuerySet[Any]) -> bool:
    seen = Overview.from_json(batch.preview)
    with keeping_journal({part.kind for part in run.found.parts}, run.checked.values()) as journal:
        overview = run.save([part.key for part in seen.parts])
    is_acceptable = not overview.blocked and (batch.skip_refused or not overview.has_refusals)
    # The status and the rows commit together, and only while the claim still stands.
    done = {"status": Upload.Status.DONE, "content": b"", "claim": "", "journal": journal}
    if not (is_acceptable and overview.digest == seen.digest and claimed.update(**done, preview=overview.to_json())):
        transaction.set_rollback(True)
        return False
    Upload.objects.bulk_create(
        Upload(
            batch=batch,
            kind=part.kind,
            filename=part.filename,
            status=Upload.Status.DONE,
            signature=signature_of(run.checked[part.key].headings),
            options=asdict(run.checked[part.key].resource.options),
        )
        for part in overview.parts
    )
    return True


def _recall_for(part: Part) -> Recall:
    return Upload(kind=part.kind, filename=part.filename).recall


def _said_before() -> dict[tuple[str, str], str]:
    done = Upload.objects.filter(kind=BATCH, status=Upload.Status.DONE)[:_BATCHES_RECALLED]
    return {
        (series_of(sheet["filename"]), sheet["name"]): sheet["kind"] or LEAVE_OUT
        for worksheets in reversed(done.values_list("preview__worksheets", flat=True))
        for sheet in worksheets or ()
        if sheet["is_told"] and sheet["name"]
    }
