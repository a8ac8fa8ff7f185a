from typing import Any

from django_q.management.commands import qcluster

from menuplanning.operations.cluster import use_sturdy_queues


class Command(qcluster.Command):
    help = "Start workers that plan menus and import big files."

    def handle(self, *args: Any, **options: Any) -> None:
        use_sturdy_queues()
        super().handle(*args, **options)
