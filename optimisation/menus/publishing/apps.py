from django.apps import AppConfig
from django.db.models.signals import post_save
from django.utils.translation import gettext_lazy as _


class PublishingConfig(AppConfig):
    name = "optimisation.menus.publishing"
    verbose_name = _("Service")

    def ready(self) -> None:
        from optimisation.menus.publishing.covers import add_usual_boards
        from optimisation.menus.publishing.following import watch_the_catalogue

        post_save.connect(add_usual_boards, sender="hotels.Hotel")
        watch_the_catalogue()
