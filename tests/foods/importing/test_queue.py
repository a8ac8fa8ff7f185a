import datetime

import pytest
from django.utils import timezone
from django_q.models import OrmQ, Schedule

from foods.importing import tasks, uploads
from foods.importing.models import LibraryUpload
from foods.importing.resources.library import LibraryResource
from foods.models import LibraryFood
from tests.support.worker import cluster, kill_tree, wait_until

ROWS = 12_000
BIG = ("code,name,protein,fat\n" + "".join(f"{n},A food with a longer name {n},1,2\n" for n in range(ROWS))).encode()


def now(upload):
    return LibraryUpload.rows().get(pk=upload.pk)


def confirm(upload):
    uploads.confirm_upload(now(upload), digest=now(upload).preview["digest"], skip_refused=False, by=None)


def age(**interval):
    LibraryUpload.objects.update(heartbeat=timezone.now() - datetime.timedelta(**interval))


@pytest.fixture
def queued(db, monkeypatch):
    """A small file that takes the way of a big one."""
    monkeypatch.setattr(uploads, "BIG_FILE_BYTES", 1)
    return uploads.start_upload("library", "t.csv", b"code,name,fat\n1,Rye,2", by=None)


def test_a_killed_import_saves_nothing_ends_as_failed_and_can_be_tried_again(transactional_db):
    with cluster() as process:
        upload = uploads.start_upload("library", "big.csv", BIG, by=None)
        wait_until(lambda: now(upload).status == "checked")
        confirm(upload)
        wait_until(lambda: now(upload).claim)
        kill_tree(process.pid)
    age(minutes=2)
    tasks.sweep()
    assert (now(upload).status, LibraryFood.objects.count()) == ("failed", 0)
    assert "interrupted" in now(upload).message
    uploads.recheck_upload(upload, uploads.Options(source="big"))
    tasks.work_on_upload("library", upload.pk)
    assert now(upload).preview["added"] == ROWS


def test_a_ticket_delivered_twice_imports_once(queued):
    assert now(queued).status == "checking"
    tasks.work_on_upload("library", queued.pk)
    confirm(queued)
    for _ticket in range(2):
        tasks.work_on_upload("library", queued.pk)
    assert (now(queued).status, now(queued).preview["added"], LibraryFood.objects.count()) == ("done", 1, 1)


def test_a_timeout_in_the_middle_of_writing_leaves_nothing(queued, monkeypatch):
    def save_then_time_out(resource, save=LibraryResource.save):
        save(resource)
        raise SystemExit

    tasks.work_on_upload("library", queued.pk)
    confirm(queued)
    monkeypatch.setattr(LibraryResource, "save", save_then_time_out)
    with pytest.raises(SystemExit):
        tasks.work_on_upload("library", queued.pk)
    assert (now(queued).status, LibraryFood.objects.count()) == ("failed", 0)


def test_cancelling_while_the_file_is_read_saves_nothing(queued, monkeypatch):
    tasks.work_on_upload("library", queued.pk)
    confirm(queued)
    monkeypatch.setattr(LibraryResource, "check_together", lambda _resource: uploads.discard_upload(queued))
    tasks.work_on_upload("library", queued.pk)
    assert not LibraryFood.objects.exists() and not LibraryUpload.objects.exists()


def test_the_sweep_replaces_a_lost_ticket_and_drops_forgotten_files(queued, django_capture_on_commit_callbacks):
    age(minutes=6)
    with django_capture_on_commit_callbacks(execute=True):
        tasks.sweep()
    assert OrmQ.objects.count() == 1
    tasks.work_on_upload("library", queued.pk)
    age(days=8)
    tasks.sweep()
    assert not LibraryUpload.objects.exists()
    assert Schedule.objects.filter(func="foods.importing.tasks.sweep").exists()
