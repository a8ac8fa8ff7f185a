import logging

from django.contrib.auth.models import User

from menuplanning.accounts.models import AuditEntry
from menuplanning.hotels.tenancy import hotel_in_scope

logger = logging.getLogger(__name__)


def record(action: str, summary: str, by: User | None = None) -> None:
    """Add to the current hotel's audit trail. What concerns no hotel goes to the log alone."""
    hotel, name = hotel_in_scope(), by.get_username() if by else ""
    if hotel:
        AuditEntry.objects.create(action=action, summary=summary, by=name)
    logger.info("%s hotel=%s by=%s %r", action, hotel.slug if hotel else "-", name or "-", str(summary))
