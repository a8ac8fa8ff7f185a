"""What a run can only be given when its turn comes."""

from django.db import transaction

from optimisation.planning.models import Run
from optimisation.planning.queue.claims import held


def prepare(run: Run) -> None:
    earlier = run.after
    if earlier is not None:
        found = earlier.result["menu"] if earlier.found_menu and earlier.result else None
        run.start_plan = found or earlier.start_plan
    with transaction.atomic():
        held(run).update(frozen=run.frozen, start_plan=run.start_plan)
