from django.apps import AppConfig
from django.db.models.signals import post_save
from django.utils.translation import gettext_lazy as _


class PublishingConfig(AppConfig):
    name = "optimisation.publishing"
    verbose_name = _("Service")

    def ready(self) -> None:
        from optimisation.menus.published import asking_for_days_before, asking_what_is_unpublished
        from optimisation.publishing.live_warnings import watch_the_catalogue
        from optimisation.publishing.schedule import days_before_start
        from optimisation.publishing.usual_boards import add_usual_boards
        from optimisation.publishing.versions.unpublished import since_publishing

        post_save.connect(add_usual_boards, sender="hotels.Hotel")
        watch_the_catalogue()
        asking_for_days_before.connect(
            lambda targets, start_date, **_: days_before_start(targets, start_date), weak=False
        )
        asking_what_is_unpublished.connect(lambda menu, **_: since_publishing(menu), weak=False)
