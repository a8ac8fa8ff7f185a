"""Derived figures in lists, and the side panel that follows a form as it is filled in."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import URLPattern, path
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from foods.admin.base import ArchivingAdmin
from foods.allergens import CONTAINS, MAY_CONTAIN, UNKNOWN, names_with
from foods.diets import Diet
from foods.figures import Catalogue, Figures
from foods.models import Allergen
from foods.upkeep.health import Finding, figures_needed_to_plan
from menuplanning.hotels import formats
from menuplanning.hotels.tenancy import current_hotel


def badges(labels: Iterable[Any], tone: str = "") -> str:
    return format_html_join(" ", '<span class="badge {}">{}</span>', ((tone, label) for label in labels))


def known(figure: Decimal | float | None, text: str) -> str:
    return badges([text], "warn") if figure is None else text


def fine_money(amount: Decimal | None) -> str:
    """With a third place where two would show a real cost as nothing."""
    return formats.money(amount, 3 if amount and abs(amount) < Decimal("0.01") else None)


def allergen_summary(statuses: Mapping[str, str], declared: list[Allergen]) -> str:
    contains, traces, unknown = (names_with(status, statuses, declared) for status in (CONTAINS, MAY_CONTAIN, UNKNOWN))
    parts = [contains] if contains else []
    parts += [_("may contain %(allergens)s") % {"allergens": traces}] if traces else []
    doubt = badges([_("others unknown") if parts else _("unknown")], "warn") if unknown else ""
    return format_html("{} {}", "; ".join(parts), doubt) if parts or doubt else _("none")


def diet_labels(figures: Figures, met: bool | None = True) -> list[Any]:
    return [diet.label for diet in Diet if figures.diets[diet] is met]


def panel(catalogue: Catalogue, figures: Figures | None) -> dict[str, Any]:
    """The context of foods/admin/figures.html."""
    if figures is None:
        return {"figures": None}
    needed, gaps = figures_needed_to_plan(), figures.gaps
    return {
        "figures": figures,
        "cost": fine_money(figures.price),
        "nutrient_amounts": [(each, figures.nutrients[each.code]) for each in catalogue.nutrients],
        "allergen_summary": allergen_summary(figures.allergens, Allergen.declared_by(current_hotel())),
        "to_taste": [catalogue.ingredients[key] for key in figures.contents.to_taste],
        "diets": diet_labels(figures),
        "unknown_diets": diet_labels(figures, None),
        "gaps": [
            (gap.message, gap.row.pk and Finding(gap.row, gap.anchor).url) for gap in gaps if gap.figure in needed
        ],
    }


class LiveFiguresAdmin(ArchivingAdmin):
    def preview(self, request: HttpRequest, form: Any) -> dict[str, Any]:
        """The panel for what has been typed so far. The form has been cleaned and may have errors."""
        raise NotImplementedError

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(require_POST(self.figures_view))
        return [path("figures/", view, name=f"foods_{self.opts.model_name}_figures"), *super().get_urls()]

    def figures_view(self, request: HttpRequest) -> HttpResponse:
        if not self.has_change_permission(request):
            raise PermissionDenied
        key = request.POST.get("_row", "")
        row = self.get_object(request, key) if key else None
        if key and row is None:
            raise Http404
        form = self.get_form(request, row, change=row is not None)(request.POST, instance=row)
        form.is_valid()
        return render(request, "foods/admin/figures.html", self.preview(request, form))
