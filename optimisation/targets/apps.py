from django.apps import AppConfig
from django.db.models.signals import post_save
from django.utils.translation import gettext_lazy as _


class TargetsConfig(AppConfig):
    name = "optimisation.targets"
    verbose_name = _("Targets")

    def ready(self) -> None:
        from foods.upkeep.health import asking_for_limited_nutrients
        from optimisation.targets.limits import limited_nutrients
        from optimisation.targets.presets import add_presets_to_new_hotel

        asking_for_limited_nutrients.connect(limited_nutrients)
        post_save.connect(add_presets_to_new_hotel, sender="hotels.Hotel")
