from django.apps import AppConfig
from django.db.models.signals import post_migrate, post_save
from django.utils.translation import gettext_lazy as _


class FoodsConfig(AppConfig):
    name = "foods"
    verbose_name = _("Catalogue")

    def ready(self) -> None:
        from foods.defaults import add_kitchen_terms, add_reference_tables

        post_migrate.connect(add_reference_tables, sender=self)
        post_save.connect(add_kitchen_terms, sender="hotels.Hotel")
