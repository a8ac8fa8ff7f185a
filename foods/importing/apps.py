from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ImportingConfig(AppConfig):
    name = "foods.importing"
    label = "importing"
    verbose_name = _("Importing")
