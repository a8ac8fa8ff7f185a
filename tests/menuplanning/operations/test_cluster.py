import psutil
import pytest
from django_q.models import OrmQ
from django_q.tasks import async_task

from tests.optimisation.planning.scenes import is_gone
from tests.support.worker import cluster, kill_tree, wait_until


def does_a_task():
    async_task("math.floor", 1.5)
    return wait_until(lambda: not OrmQ.objects.exists(), 60)


@pytest.mark.django_db(transaction=True)
def test_a_cluster_outlasts_an_idle_worker_and_ends_whole_with_its_guard():
    with cluster(MENUPLANNING_WORKERS="1") as process:
        assert does_a_task()
        (guard,) = psutil.Process(process.pid).children()
        worker = min(guard.children(), key=lambda child: (child.create_time(), child.pid))
        worker.kill()
        assert does_a_task()

        family = guard.children()
        try:
            guard.kill()
            wait_until(lambda: all(map(is_gone, family)), 20)
        finally:
            for member in family:
                kill_tree(member.pid)
