from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PlanningConfig(AppConfig):
    name = "optimisation.planning"
    verbose_name = _("Planning")

    def ready(self) -> None:
        from django_q.signals import post_spawn

        from optimisation.planning.queue.watch import start_watch

        post_spawn.connect(start_watch)
