"""What can be done to the rows ticked in a list."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from foods.forms.bulk import DestinationForm
from foods.forms.prices import MergeForm
from foods.upkeep import bulk_actions
from foods.upkeep.copying import copy_to_hotel, duplicate, hotels_to_copy_to
from foods.upkeep.merging import merge_ingredients
from menuplanning.hotels.navigation import admin_reverse
from menuplanning.hotels.tenancy import lock_hotel


def _counted(rows: Iterable[Any]) -> str:
    counts = Counter(row._meta for row in rows)
    return ", ".join(f"{n} {kind.verbose_name if n == 1 else kind.verbose_name_plural}" for kind, n in counts.items())


def _ask(model_admin: Any, request: Any, rows: list[Any], **page: Any) -> HttpResponse:
    context = model_admin.admin_site.each_context(request) | {"opts": model_admin.opts, "rows": rows}
    context |= {"counted": _counted(rows), "action": request.POST["action"], **page}
    return TemplateResponse(request, "foods/admin/ask.html", context)


def _answers(request: Any) -> Any:
    return request.POST if "confirmed" in request.POST else None


@admin.action(description=gettext_lazy("Archive"), permissions=["change"])
def archive(model_admin: Any, request: Any, queryset: QuerySet[Any]) -> HttpResponse | None:
    return _set_archived(model_admin, request, list(queryset), True, _("Archived: %(rows)s."))


@admin.action(description=gettext_lazy("Bring back from the archive"), permissions=["change"])
def restore(model_admin: Any, request: Any, queryset: QuerySet[Any]) -> HttpResponse | None:
    return _set_archived(model_admin, request, list(queryset), False, _("Brought back: %(rows)s."))


def _set_archived(model_admin: Any, request: Any, rows: list[Any], archived: bool, done: str) -> HttpResponse | None:
    bulk_actions.set_archived(rows, archived, by=request.user)
    if rows:
        messages.success(request, done % {"rows": rows[0] if len(rows) == 1 else _counted(rows)})
    # Buttons outside the list post to the list of all rows; people expect the usual one back.
    return redirect(request.path) if "from_page" in request.POST else None


@admin.action(description=gettext_lazy("Duplicate"), permissions=["add"])
def duplicate_rows(model_admin: Any, request: Any, queryset: QuerySet[Any]) -> HttpResponse | None:
    copies = duplicate(list(queryset), by=request.user)
    if len(copies) == 1:
        messages.success(request, _("This is the copy. Give it a name of its own."))
        opts = model_admin.opts
        return redirect(admin_reverse(f"admin:{opts.app_label}_{opts.model_name}_change", copies[0].pk))
    if copies:
        messages.success(request, _("Added: %(rows)s.") % {"rows": _counted(copies)})
    return None


@admin.action(description=gettext_lazy("Change together…"), permissions=["change"])
@transaction.atomic
def change_together(model_admin: Any, request: Any, queryset: QuerySet[Any]) -> HttpResponse | None:
    lock_hotel()
    form = model_admin.bulk_form(_answers(request))
    rows = form.rows = list(queryset)
    if not form.is_valid():
        about = _("What you leave blank stays as it is.")
        return _ask(model_admin, request, rows, form=form, title=_("Change together"), about=about, submit=_("Change"))
    bulk_actions.change_together(rows, by=request.user, **form.changes())
    messages.success(request, _("Changed: %(rows)s.") % {"rows": _counted(rows)})
    return None


@admin.action(description=gettext_lazy("Their prices still hold today"), permissions=["change"])
def confirm_prices(model_admin: Any, request: Any, queryset: QuerySet[Any]) -> None:
    if prices := bulk_actions.confirm_prices(list(queryset), by=request.user):
        messages.success(request, _("Added: %(rows)s.") % {"rows": _counted(prices)})
    else:
        messages.info(request, _("None of these has a price from before today."))


@admin.action(description=gettext_lazy("Merge two into one…"), permissions=["delete"])
def merge(model_admin: Any, request: Any, queryset: QuerySet[Any]) -> HttpResponse | None:
    rows = list(queryset)
    if len(rows) != 2:
        messages.warning(request, _("To merge, tick exactly two ingredients."))
        return None
    form = MergeForm(_answers(request), rows)
    if not form.is_valid():
        about = _(
            "The one that you keep takes over the other's recipe lines and prices, and keeps its own name, nutrients "
            "and trimming. It gets the allergen warnings of both, and stays free only of what both are free of. "
            "The other is deleted. This cannot be undone."
        )
        return _ask(model_admin, request, rows, form=form, title=_("Merge"), about=about, submit=_("Merge"))
    kept, other = sorted(rows, key=lambda row: row.pk != form.cleaned_data["kept"])
    try:
        merge_ingredients(kept, other, by=request.user)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return None
    messages.success(request, _("%(other)s was merged into %(kept)s.") % {"other": other, "kept": kept})
    return redirect(admin_reverse("admin:foods_ingredient_change", kept.pk))


@admin.action(description=gettext_lazy("Copy to another hotel…"), permissions=["copy"])
def copy_rows(model_admin: Any, request: Any, queryset: QuerySet[Any]) -> HttpResponse | None:
    rows, form = list(queryset), DestinationForm(_answers(request), hotels=hotels_to_copy_to(request.user))
    if not form.is_valid():
        about = _(
            "The recipes, ingredients, prices and dishes that these need go with them. "
            "What the other hotel already has under the same name is used and left as it is."
        )
        title = _("Copy to another hotel")
        return _ask(model_admin, request, rows, form=form, title=title, about=about, submit=_("Copy"))
    hotel = form.cleaned_data["to"]
    copied = copy_to_hotel(rows, hotel, by=request.user)
    if copied.added:
        messages.success(request, _("Added to %(hotel)s: %(rows)s.") % {"hotel": hotel, "rows": _counted(copied.added)})
    if copied.kept:
        message = _("%(hotel)s already had these and keeps its own: %(rows)s.")
        messages.info(request, message % {"hotel": hotel, "rows": _counted(copied.kept)})
    if copied.lost_warnings:
        message = _("Its own warn of less than yours, so check them there. %(what)s.")
        messages.warning(request, message % {"what": ". ".join(copied.lost_warnings)})
    if copied.added and copied.without_prices:
        message = _("%(hotel)s counts in %(currency)s, so no price was copied. Cost goals were not converted.")
        messages.warning(request, message % {"hotel": hotel, "currency": hotel.currency})
    return redirect(request.path) if "from_page" in request.POST else None
