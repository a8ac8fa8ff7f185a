from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.module_loading import autodiscover_modules
from django.utils.translation import gettext_lazy as _


class ImportingConfig(AppConfig):
    name = "foods.importing"
    label = "importing"
    verbose_name = _("Importing")

    def ready(self) -> None:
        from foods.importing.resources import catalogue_kinds  # noqa: F401
        from foods.importing.tasks import schedule_sweep

        autodiscover_modules("importing")
        post_migrate.connect(schedule_sweep, sender=self)
