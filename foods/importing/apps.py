from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class ImportingConfig(AppConfig):
    name = "foods.importing"
    label = "importing"
    verbose_name = _("Importing")

    def ready(self) -> None:
        from foods.importing.tasks import schedule_sweep

        post_migrate.connect(schedule_sweep, sender=self)
