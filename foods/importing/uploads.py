"""The steps of an import that a person takes: upload, correct, confirm. Big files take each step on the queue."""

import copy
import hashlib
import io
import logging
import secrets
import threading
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import DatabaseError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django_q.tasks import async_task

from foods.forms.removals import CONFIRMATION
from foods.importing.batches.records import BatchAnswers, File, pack
from foods.importing.batches.steps import take_batch_step
from foods.importing.faults import TableError, shorten
from foods.importing.importer import CheckedImport, ImportRefused, check_import
from foods.importing.models import BATCH, BaseUpload, Upload, model_for, signature_of
from foods.importing.options import Options, source_from_filename
from foods.importing.preview import Preview
from foods.importing.tables import size_limits
from foods.importing.tables.cells import Sheet
from foods.importing.undoing.journal import keeping_journal
from foods.importing.undoing.undo import Undoing, undo
from foods.models import Dish
from foods.upkeep.warning_losses import losses_in_words, watching_warnings
from menuplanning.accounts.audit import record
from menuplanning.hotels.navigation import admin_reverse
from menuplanning.hotels.tenancy import lock_hotel

Status = BaseUpload.Status
logger = logging.getLogger(__name__)

# Up to here a file takes a second or two, and is dealt with while the person waits.
BIG_FILE_BYTES = 300_000
BIG_UNPACKED_BYTES = 1_500_000
HEARTBEAT_SECONDS = 1.0
_FAULTS_SHOWN = 30


def start_upload(
    kind: str, filename: str, content: bytes, *, by: User | None, source: str = "", options: Options | None = None
) -> BaseUpload:
    """Store a file and check it. Nothing reaches the catalogue before `confirm_upload`."""
    try:
        size_limits.check_file_size(len(content))
    except TableError as error:
        raise ValidationError(str(error)) from None
    upload = model_for(kind)(
        kind=kind,
        filename=filename[:200],
        content=content,
        is_big=_is_big(content),
        by=by,
        language=translation.get_language() or "en",
        options=asdict(replace(options or Options(), source=source or source_from_filename(filename))),
    )
    upload.save()
    _dispatch(upload)
    return upload


def start_batch(files: Sequence[File], *, by: User | None) -> Upload:
    """Store files of any kinds, and find out what they hold. A hotel with no dishes yet is likely to lack much."""
    batch = Upload.objects.create(
        kind=BATCH,
        filename=shorten(", ".join(file.name for file in files), 200),
        content=pack(files),
        is_big=_is_big(*(file.content for file in files)),
        by=by,
        language=translation.get_language() or "en",
        options=asdict(BatchAnswers(create=not Dish.objects.exists())),
    )
    _dispatch(batch)
    return batch


def review_url(upload: BaseUpload) -> str:
    return admin_reverse("admin:importing_upload_change", upload.pk)


def import_or_ask(kind: str, filename: str, content: bytes, options: Options, *, by: User | None) -> CheckedImport:
    """For a page with no preview. If there are questions, the refusal leads to the page where they can be answered."""
    checked = check_import(kind, content, copy.deepcopy(options))
    try:
        checked.save(by=by, filename=filename)
    except ImportRefused as refusal:
        others = refusal.error_list[_FAULTS_SHOWN:]
        refusal.error_list[_FAULTS_SHOWN:] = [
            ValidationError(_("And %(count)d more.") % {"count": len(others)})
        ] * bool(others)
        if checked.preview.questions:
            url = review_url(start_upload(kind, filename, content, by=by, options=options))
            link = format_html('<a href="{}">{}</a>', url, _("Answer the importer's questions, and go on from there."))
            refusal.error_list.insert(0, ValidationError(link))
        raise
    return checked


def recheck_upload(upload: BaseUpload, options: Options | BatchAnswers, kind: str = "") -> None:
    """With `kind`, the file is read as another kind than before."""
    changes = {"options": asdict(options)} | ({"kind": kind} if kind else {})
    _advance(upload, [Status.CHECKED, Status.FAILED], Status.CHECKING, **changes)


def confirm_as_posted(upload: BaseUpload, posted: Mapping[str, Any], *, by: User | None) -> None:
    if upload.preview.get("removals") and posted.get(CONFIRMATION) != upload.preview["digest"]:
        raise ValidationError(_("Nothing was saved. Tick the box to remove these allergen warnings."))
    confirm_upload(upload, digest=posted.get("digest", ""), skip_refused="skip_refused" in posted, by=by)


def confirm_upload(upload: BaseUpload, *, digest: str, skip_refused: bool, by: User | None) -> None:
    """`digest` is that of the preview that the person saw."""
    if digest != upload.preview.get("digest"):
        raise ValidationError(_("The preview has changed since you opened it. Look at it again."))
    _advance(upload, [Status.CHECKED], Status.IMPORTING, skip_refused=skip_refused, by=by)


def discard_upload(upload: BaseUpload) -> None:
    """Also stops an import under way: whoever works on it finds their claim gone, and saves nothing."""
    upload.rows().filter(pk=upload.pk).exclude(status=Status.DONE).delete()


def save_at_once(upload: BaseUpload, checked: CheckedImport) -> None:
    """Import what a command has checked, and remember how the file was read."""
    with transaction.atomic():
        saved = _save(upload, checked)
        vars(upload).update(_outcome(checked) | saved, status=Status.DONE)
        upload.save()


def _save(upload: BaseUpload, checked: CheckedImport) -> dict[str, Any]:
    """Returns what the upload keeps of it. The library is shared, and its imports are not undone."""
    is_a_hotels = isinstance(upload, Upload)
    with keeping_journal([upload.kind], [checked]) if is_a_hotels else nullcontext() as journal:
        checked.save(skip_refused=upload.skip_refused, by=upload.by, filename=upload.filename)
    return {"preview": checked.preview.to_json()} | ({"journal": journal} if is_a_hotels else {})


@transaction.atomic
def undo_upload(upload: Upload, *, by: User | None, confirmed: str = "", trial: bool = False) -> Undoing | None:
    """None if there is nothing to undo, as on a second click. Its answers are forgotten, since one may be to blame."""
    lock_hotel()
    done = Upload.objects.filter(pk=upload.pk, status=Status.DONE)
    if not (journal := done.values_list("journal", flat=True).first()):
        return None
    reason = _("Undoing the import of %(file)s") % {"file": shorten(upload.filename)}
    undoing = undo(journal, by=by, reason=reason, confirmed=confirmed, trial=trial)
    if undoing.is_done:
        done.update(status=Status.UNDONE, journal=[], heartbeat=timezone.now())
        upload.remembered_parts.all().delete()
        record(action="import.undone", summary=reason, by=by)
    return undoing


def send_ticket(upload: BaseUpload) -> None:
    transaction.on_commit(lambda: async_task("foods.importing.tasks.work_on_upload", upload.kind, upload.pk))


def _is_big(*contents: bytes) -> bool:
    return sum(map(_bigness, contents)) > 1


def _bigness(content: bytes) -> float:
    with (
        suppress(zipfile.BadZipFile, ValueError, OSError, NotImplementedError),
        zipfile.ZipFile(io.BytesIO(content)) as archive,
    ):
        unpacked = sum(member.file_size for member in archive.infolist())
        # Past the limit it is refused at once.
        return unpacked / BIG_UNPACKED_BYTES if unpacked <= size_limits.MAX_UNPACKED_BYTES else 0
    return len(content) / BIG_FILE_BYTES


def _advance(upload: BaseUpload, allowed: list[Status], status: Status, **changes: Any) -> None:
    """A second click finds the status already moved on, and does nothing."""
    waiting = upload.rows().filter(pk=upload.pk, status__in=allowed)
    if waiting.update(status=status, claim="", percent=0, message="", heartbeat=timezone.now(), **changes):
        _dispatch(upload)


def _dispatch(upload: BaseUpload) -> None:
    if upload.is_big:
        send_ticket(upload)
    else:
        work_on(type(upload), upload.pk)


def work_on(model: type[BaseUpload], pk: int) -> None:
    """Take an upload's next step, unless someone else has. It ends as checked, done or failed."""
    claim = secrets.token_hex(16)
    if not model.rows().filter(pk=pk, status__in=model.BUSY, claim="").update(claim=claim, heartbeat=timezone.now()):
        return
    claimed = model.rows().filter(pk=pk, claim=claim)
    upload = claimed.defer(None).first()
    if upload is None:
        return
    with translation.override(upload.language):
        try:
            _take_step(upload, claimed)
        except BaseException as error:  # The queue's timeout is a SystemExit.
            logger.exception("Import %s of %s failed", pk, model._meta.label)
            message = _("Something went wrong on our side, and nothing was saved. Try again.")
            claimed.update(status=Status.FAILED, message=message, claim="")
            if not isinstance(error, Exception):
                raise


def _take_step(upload: BaseUpload, claimed: QuerySet[Any]) -> None:
    with _heartbeat(upload, claim=upload.claim) as pulse:
        content: bytes | list[Sheet] | None = bytes(upload.content)
        if isinstance(upload, Upload) and upload.kind == BATCH:
            content = take_batch_step(upload, claimed, pulse.set)
        if content is None:
            return
        check = partial(check_import, upload.kind, content, on_progress=pulse.set, recall=upload.recall)
        checked = check(Options(**copy.deepcopy(upload.options)))
    if _changes_what_goes_into_dishes(checked):
        _name_indirect_removals(checked.preview, rehearsal=check(Options(**upload.options)))
    message = ""
    if upload.status == Status.IMPORTING:
        if checked.preview.digest != upload.preview.get("digest"):
            message = _("The catalogue has changed since the preview, so nothing was saved. This is the new preview.")
        else:
            try:
                with transaction.atomic():
                    # The status and the rows commit together, and only while the claim still stands.
                    if claimed.update(status=Status.DONE, content=b"", claim="", **_outcome(checked)):
                        upload.rows().filter(pk=upload.pk).update(**_save(upload, checked))
                return
            except ImportRefused:
                message = _("Nothing was saved.")
    checked.preview.moved_dishes = checked.resource.moved_dishes()
    claimed.update(status=Status.CHECKED, claim="", message=message, **_outcome(checked))


def _changes_what_goes_into_dishes(checked: CheckedImport) -> bool:
    changes = (change for entry in checked.resource.to_save() for change in entry.changes)
    return not checked.preview.blocked and any(column in ("lines", "recipe") for column, _old, _new in changes)


def _name_indirect_removals(preview: Preview, rehearsal: CheckedImport) -> None:
    """A warning can go with a recipe's line, many recipes down. Importing and rolling back shows which would."""
    with transaction.atomic():
        with watching_warnings() as losses, suppress(ImportRefused):
            rehearsal.save(skip_refused=True)
        transaction.set_rollback(True)
    if lines := losses_in_words(losses):
        preview.removals = list(dict.fromkeys([*preview.removals, *lines]))
        preview.digest = hashlib.sha256(repr((preview.digest, lines)).encode()).hexdigest()


def _outcome(checked: CheckedImport) -> dict[str, Any]:
    return {
        "preview": checked.preview.to_json(),
        "options": asdict(checked.resource.options),
        "signature": signature_of(checked.headings),
    }


class _Pulse:
    percent = 5

    def set(self, share: float) -> None:
        self.percent = round(95 * share)


@contextmanager
def _heartbeat(upload: BaseUpload, claim: str) -> Iterator[_Pulse]:
    """While a big file is read, a thread reports the progress, which also shows that the worker is alive."""
    pulse, finished = _Pulse(), threading.Event()

    def beat() -> None:
        # A thread starts outside every hotel's scope; the key and the claim name exactly one row.
        row = type(upload)._base_manager.filter(pk=upload.pk, claim=claim)
        while not finished.wait(HEARTBEAT_SECONDS):
            with suppress(DatabaseError):
                row.update(percent=pulse.percent, heartbeat=timezone.now())
        connection.close()

    thread = threading.Thread(target=beat, daemon=True)
    if upload.is_big:
        thread.start()
    try:
        yield pulse
    finally:
        finished.set()
        if thread.is_alive():
            thread.join()
