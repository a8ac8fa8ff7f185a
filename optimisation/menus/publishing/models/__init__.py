from optimisation.menus.publishing.models.boards import Board, Covers
from optimisation.menus.publishing.models.links import GuestLink
from optimisation.menus.publishing.models.publications import Publication, PublishedDish, ServiceDay, Version

__all__ = ["Board", "Covers", "GuestLink", "Publication", "PublishedDish", "ServiceDay", "Version"]
