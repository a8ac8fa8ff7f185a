from optimisation.publishing.models.boards import Board
from optimisation.publishing.models.guest_links import GuestLink
from optimisation.publishing.models.publications import Publication, PublishedDish, ServiceDay, Version

__all__ = ["Board", "GuestLink", "Publication", "PublishedDish", "ServiceDay", "Version"]
