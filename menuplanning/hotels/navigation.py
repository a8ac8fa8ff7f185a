"""The header's sections and tabs. Each app lists its pages as `LINKS` in its own navigation.py."""

from dataclasses import dataclass
from functools import cache
from importlib import import_module

from django.apps import apps
from django.db import models
from django.http import HttpRequest
from django.urls import reverse
from django.utils.module_loading import module_has_submodule
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from menuplanning.hotels.access import has_role
from menuplanning.hotels.middleware import HOTEL_FIELD
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import current_hotel, hotel_reverse


class Section(models.TextChoices):
    HOME = "home", _("Home")
    SERVICE = "service", _("Service")
    PLANNING = "planning", _("Planning")
    CATALOGUE = "catalogue", _("Catalogue")
    HOTEL = "hotel", _("Hotel")
    PLATFORM = "platform", _("Platform")


@dataclass(frozen=True)
class Link:
    section: Section
    order: int
    label: StrOrPromise
    url_name: str
    role: Role | None  # None: platform admins only


@dataclass
class Tab:
    label: StrOrPromise
    url: str
    current: bool = False


@dataclass
class Header:
    sections: list[Tab]
    tabs: list[Tab]


def admin_reverse(name: str, *args: object) -> str:
    """The address of an admin page that opens under the current hotel, whichever another tab has switched to."""
    return f"{reverse(name, args=args)}?{HOTEL_FIELD}={current_hotel().slug}"


@cache
def _links() -> list[Link]:
    listing = [app for app in apps.get_app_configs() if module_has_submodule(app.module, "navigation")]
    links = [link for app in listing for link in getattr(import_module(f"{app.name}.navigation"), "LINKS", [])]
    return sorted(links, key=lambda link: link.order)


def _address(link: Link) -> str:
    if link.role is None:
        return reverse(link.url_name)
    return admin_reverse(link.url_name) if link.url_name.startswith("admin:") else hotel_reverse(link.url_name)


def header_for(request: HttpRequest) -> Header:
    tabs: dict[Section, list[Tab]] = {section: [] for section in Section}
    for link in _links():
        if request.user.is_superuser if link.role is None else has_role(request, link.role):
            tabs[link.section].append(Tab(link.label, _address(link)))

    def matched_length(tab: Tab) -> int:
        path = tab.url.partition("?")[0]
        return len(path) if request.path.startswith(path) else 0

    current = max((tab for group in tabs.values() for tab in group), key=matched_length, default=None)
    if current and matched_length(current):
        current.current = True
    groups = {section: group for section, group in tabs.items() if group}
    if len(groups) == 1:
        return Header([], *groups.values())
    sections = [
        Tab(section.label, group[0].url, any(tab.current for tab in group)) for section, group in groups.items()
    ]
    shown = next((group for group in groups.values() if any(tab.current for tab in group)), [])
    return Header(sections, shown if len(shown) > 1 else [])
