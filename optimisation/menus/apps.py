from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class MenusConfig(AppConfig):
    name = "optimisation.menus"
    verbose_name = _("Menus")
