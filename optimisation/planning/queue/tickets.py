"""A ticket carries no arguments: it sends a worker to look for the next run. So a spare or repeated one is harmless."""

from django.conf import settings
from django.utils import timezone
from django_q.models import OrmQ
from django_q.tasks import async_task
from django_scopes import scopes_disabled

from optimisation.planning.queue.claims import ready_runs

TASK = "optimisation.planning.queue.working.take_next_run"
MOST_TICKETS_WAITING = 32


def send_tickets() -> None:
    """Have a free ticket for each run that could start.

    Tickets that a cluster holds do not count: it may be dead, or busy while another stands idle.
    """
    with scopes_disabled():
        wanted = ready_runs()[:MOST_TICKETS_WAITING].count()
    if wanted:
        free = OrmQ.objects.filter(key=settings.Q_CLUSTER["name"], lock__lte=timezone.now()).count()
        for _ in range(wanted - free):
            async_task(TASK)
