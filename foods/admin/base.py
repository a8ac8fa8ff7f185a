"""The admin of a hotel's own rows: search, history, and archiving in place of deleting what is in use."""

from collections.abc import Callable, Iterator
from typing import Any

from django.contrib import admin
from django.contrib.contenttypes.models import ContentType
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from foods.admin import actions
from foods.admin.sections import SectionedAdmin
from foods.figures import Catalogue
from foods.forms.rows import NamedForm
from foods.parts import owner_field
from foods.searching import fold, search_words
from foods.upkeep.bulk_actions import delete_unused, uses_of
from foods.upkeep.copying import hotels_to_copy_to
from foods.upkeep.history import catch_up, last_change, record_changes
from menuplanning.hotels.formats import moment
from menuplanning.hotels.scoped_admin import HotelAdmin
from menuplanning.hotels.tenancy import hotel_reverse, lock_hotel


def catalogue_of(request: Any) -> Catalogue:
    """Read once for a request's filters, columns and side panel."""
    if not hasattr(request, "catalogue"):
        request.catalogue = Catalogue()
    catalogue: Catalogue = request.catalogue
    return catalogue


def keys_named(rows: QuerySet[Any], query: str) -> list[int]:
    """Searched here, because SQLite ignores neither accents nor the case of Greek letters."""
    words = search_words(query)
    texts = {key: fold(" ".join([code, name, *names.values()])) for key, code, name, names in _names_of(rows)}
    return [key for key, text in texts.items() if all(word in text for word in words)]


def _names_of(rows: QuerySet[Any]) -> Any:
    return rows.prefetch_related(None).values_list("pk", "code", "name", "names")


class RecordedAdmin(SectionedAdmin, HotelAdmin):
    """Django's own log spans hotels and outlives them, so the catalogue's history takes its place."""

    delete_confirmation_template = delete_selected_confirmation_template = "foods/admin/delete.html"

    def get_search_results(self, request: HttpRequest, queryset: QuerySet[Any], search_term: str) -> Any:
        return queryset.filter(pk__in=keys_named(queryset, search_term)) if search_term else queryset, False

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if request.method != "POST":
            return super().changeform_view(request, *args, **kwargs)
        with transaction.atomic():
            # Or another's write could fall between reading the row and saving the whole of it.
            lock_hotel()
            return super().changeform_view(request, *args, **kwargs)

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form_class: Any = super().get_form(request, obj, change, **kwargs)
        newest = last_change(obj) if obj is not None else None
        seen = str(newest.pk if newest else 0)

        class GuardedForm(form_class):
            """Refuses once if somebody else has saved the row since this form was opened."""

            last_seen = seen

            def clean(self) -> Any:
                if newest and self.data.get("_last_seen", seen) != seen:
                    message = _(
                        "%(who)s changed this on %(when)s, after you opened it. See its history in another tab, "
                        "or save again to put your version in its place."
                    )
                    self.add_error(None, message % {"who": newest.by or _("Somebody"), "when": moment(newest.at)})
                    if isinstance(self, NamedForm) and self.keep_graver_allergens():
                        self.add_error(None, _("The graver allergens of the saved version have been kept below."))
                return super().clean()

        return GuardedForm

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        if change or owner_field(self.model):
            catch_up([obj])
        super().save_model(request, obj, form, change)

    def log_addition(self, request: Any, obj: Any, message: Any) -> Any:
        record_changes([obj], by=request.user)

    log_change = log_addition

    def log_deletions(self, request: HttpRequest, queryset: Any) -> Any:
        """`delete_unused` records them."""

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        row = self.get_object(request, object_id)
        if row is None or not self.has_view_permission(request):
            return super().history_view(request, object_id, extra_context)
        owner = owner_field(self.model)
        whole = getattr(row, owner.name) if owner else row
        return redirect(
            f"{hotel_reverse('foods:history')}?kind={ContentType.objects.get_for_model(whole).pk}&row={whole.pk}"
        )

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        rows = list(objs)
        return [str(row) for row in rows], {}, set(), uses_of(rows)

    def delete_model(self, request: Any, obj: Any) -> None:
        delete_unused([obj], by=request.user)

    def delete_queryset(self, request: Any, queryset: QuerySet[Any]) -> None:
        delete_unused(list(queryset), by=request.user)


class ArchiveFilter(admin.SimpleListFilter):
    title = _("archive")
    parameter_name = "show"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("archived", _("Archived")), ("all", _("All"))]

    def choices(self, changelist: Any) -> Iterator[Any]:
        first, *others = super().choices(changelist)
        yield {**first, "display": _("Current")}
        yield from others

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset if self.value() == "all" else queryset.filter(archived=self.value() == "archived")


class ArchivingAdmin(RecordedAdmin):
    actions: Any = [actions.duplicate_rows, actions.archive, actions.restore, actions.copy_rows]
    can_archive = True
    bulk_form: Any = None
    # Columns of derived figures, and what to sort each by once `derive` has run.
    derived_columns: dict[str, Callable[[Any], Any]] = {}

    def derive(self, request: HttpRequest, rows: list[Any]) -> None:
        """Give the rows of a list what its columns show."""

    def has_copy_permission(self, request: Any) -> bool:
        if not hasattr(request, "may_copy"):
            request.may_copy = hotels_to_copy_to(request.user).exists()
        return bool(request.may_copy)

    def aside(self, request: HttpRequest, row: Any) -> dict[str, Any]:
        return {"can_archive": True, "may_copy": self.has_copy_permission(request)}

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        listing: Any = super().get_changelist_instance(request)
        column, direction = next(iter(listing.get_ordering_field_columns().items()), (0, ""))
        figure = self.derived_columns.get(dict(enumerate(listing.list_display)).get(column, ""))
        rows = list(listing.queryset if figure else listing.result_list)
        self.derive(request, rows)
        if figure:
            sign = -1 if direction == "desc" else 1
            rows.sort(key=lambda row: (figure(row) is None, sign * (figure(row) or 0)))
            if listing.multi_page and not (listing.show_all and listing.can_show_all):
                rows = rows[(listing.page_num - 1) * listing.list_per_page :][: listing.list_per_page]
        listing.result_list = rows
        return listing
