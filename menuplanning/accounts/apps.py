from django.apps import AppConfig
from django.db.models.signals import post_delete
from django.utils.translation import gettext_lazy as _


class AccountsConfig(AppConfig):
    name = "menuplanning.accounts"
    verbose_name = _("Accounts")

    def ready(self) -> None:
        from menuplanning.accounts.members import end_access

        post_delete.connect(end_access, sender="hotels.Membership")
