"""The import pages: choose a file, see and correct what was recognised, confirm."""

import copy
import json
from typing import Any

from django.conf import settings
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_http_methods, require_POST
from django_htmx.http import HttpResponseClientRedirect

from foods.importing import exporting, uploads
from foods.importing.batches.pages import page_after_step, review_batch
from foods.importing.fdc.client import FoodDataCentralError, fetch_foods, search_foods
from foods.importing.fdc.food_records import SOURCE
from foods.importing.forms import (
    ChosenFoodsForm,
    CorrectionForm,
    FilesForm,
    LibraryUploadForm,
    RecipeUploadForm,
    SearchForm,
    UploadForm,
)
from foods.importing.kinds import Kind
from foods.importing.models import BATCH, BaseUpload, LibraryUpload, Upload
from foods.importing.options import Options
from foods.importing.preview import Preview
from foods.importing.registry import KINDS, ImportKind, import_kinds
from foods.importing.tables.writing import CONTENT_TYPES, download
from foods.importing.tasks import fail_abandoned
from foods.importing.undoing.pages import undo_page
from menuplanning.hotels.navigation import admin_reverse
from menuplanning.hotels.pages import show_refusal
from menuplanning.hotels.scoped_admin import HotelAdmin, PlatformAdmin
from menuplanning.hotels.tenancy import hotel_in_scope


def _address(name: str, *args: object, query: str = "") -> str:
    address = admin_reverse(name, *args) if hotel_in_scope() else reverse(name, args=args)
    return f"{address}{'&' if '?' in address else '?'}{query}" if query else address


class ImportPages(admin.ModelAdmin[Any]):
    # What the page opens with.
    first_kind: Kind
    search_kind: Kind
    upload_form = UploadForm

    @property
    def kinds(self) -> list[ImportKind]:
        return import_kinds(shared=KINDS[self.first_kind].is_shared)

    def get_urls(self) -> list[URLPattern]:
        get_or_post = require_http_methods(["GET", "POST"])
        pages = [
            ("", "changelist", get_or_post(self.start)),
            ("add/", "add", get_or_post(self.start)),
            ("template/", "template", require_GET(self.template)),
            ("export/", "export", require_GET(self.export)),
            ("search/", "search", get_or_post(self.search)),
            ("<int:pk>/change/", "change", get_or_post(self.review)),
            ("<int:pk>/progress/", "progress", require_POST(self.progress)),
        ]
        return [path(route, self._guarded(view), name=self._name(page)) for route, page, view in pages]

    def _guarded(self, view: Any) -> Any:
        def guarded(request: HttpRequest, **kwargs: Any) -> Any:
            if not self.has_change_permission(request):
                raise PermissionDenied
            return view(request, **kwargs)

        return self.admin_site.admin_view(guarded)

    def _name(self, page: str) -> str:
        return f"importing_{self.opts.model_name}_{page}"

    def _url(self, page: str, *args: object, query: str = "") -> str:
        return _address(f"admin:{self._name(page)}", *args, query=query)

    def _kind(self, request: HttpRequest) -> ImportKind:
        kind = KINDS.get(request.POST.get("kind") or request.GET.get("kind") or self.first_kind)
        if kind is None or kind not in self.kinds:
            raise Http404
        return kind

    def _format(self, request: HttpRequest) -> str:
        file_format = request.GET.get("format", "xlsx")
        if file_format not in CONTENT_TYPES:
            raise Http404
        return file_format

    def start(self, request: Any) -> HttpResponse:
        kind = self._kind(request)
        form_class = RecipeUploadForm if kind.key == Kind.RECIPES else self.upload_form
        form = form_class(request.POST, request.FILES) if request.method == "POST" else form_class()
        if form.is_valid():
            file, source = form.cleaned_data["file"], form.cleaned_data.get("source", "")
            upload = uploads.start_upload(kind.key, file.name, file.read(), by=request.user, source=source)
            return redirect(self._url("change", upload.pk))
        context = self._start_context() | {
            "kind": kind,
            "form": form,
            "guide": exporting.column_guide(kind.key),
            "template_url": self._url("template", query=f"kind={kind}"),
            "export_url": self._url("export", query=f"kind={kind}") if kind.exports else "",
            "search_url": self._url("search") if kind.key == self.search_kind else "",
        }
        return render(request, "importing/start.html", context)

    def _listed(self) -> QuerySet[Any]:
        return self.model.rows()

    def _start_context(self) -> dict[str, Any]:
        fail_abandoned(self.model.rows())
        return {
            "any_kind_url": self._url("changelist"),
            "tabs": [(each, self._url("add", query=f"kind={each}")) for each in self.kinds],
            "recent": [(each, self._url("change", each.pk)) for each in self._listed().select_related("by")[:10]],
        }

    def template(self, request: HttpRequest) -> HttpResponse:
        kind, file_format = self._kind(request), self._format(request)
        return download(exporting.template_sheet(kind.key, file_format), f"{kind}-template.{file_format}")

    def export(self, request: HttpRequest) -> HttpResponse:
        kind, file_format = self._kind(request), self._format(request)
        if not kind.exports:
            raise Http404
        return download(exporting.export_sheet(kind.key, file_format), f"{kind}.{file_format}")

    def _upload(self, pk: int) -> BaseUpload:
        fail_abandoned(self.model.rows().filter(pk=pk))
        return get_object_or_404(self._listed(), pk=pk)

    def review(self, request: Any, pk: int) -> HttpResponse:
        return self._review(request, self._upload(pk))

    def _review(self, request: Any, upload: Any) -> HttpResponse:
        preview, options = Preview.from_json(upload.preview), Options(**upload.options)
        start_url = self._url("changelist")
        form = CorrectionForm(request.POST or None, preview, KINDS[upload.kind].resource().sheet_fields, options)
        if request.method == "POST":
            if "discard" in request.POST:
                uploads.discard_upload(upload)
                return redirect(start_url)
            try:
                self._act(request, upload, form)
            except ValidationError as error:
                show_refusal(request, error)
            return redirect(self._url("change", upload.pk))
        context = self._review_context(upload) | {
            "digest": preview.digest,
            "other_kinds": [kind for kind in self.kinds if kind.key != upload.kind],
            "preview": preview,
            "form": form,
            "source": options.source if upload.kind == Kind.LIBRARY else "",
            "to_save": preview.added + preview.changed,
            "list_url": preview.result_url or KINDS[upload.kind].list_url(),
        }
        return render(request, "importing/review.html", context)

    def _review_context(self, upload: Any) -> dict[str, Any]:
        return {
            "upload": upload,
            "start_url": self._url("changelist"),
            "progress_url": reverse(f"admin:{self._name('progress')}", args=[upload.pk]),
        }

    def _act(self, request: Any, upload: BaseUpload, form: CorrectionForm) -> None:
        if (kind := KINDS.get(request.POST.get("read_as", ""))) in self.kinds and kind:
            uploads.recheck_upload(
                upload, Options(encoding=form.options.encoding, source=form.options.source), kind.key
            )
            return
        if not form.is_valid():
            raise ValidationError(_("The preview has changed since you opened it. Look at it again."))
        before = copy.deepcopy(form.options)
        options = form.corrected_options()
        if "confirm" in request.POST and options == before:
            uploads.confirm_as_posted(upload, request.POST, by=request.user)
            return
        if "confirm" in request.POST:
            messages.warning(request, _("You changed how the file is read, so nothing was saved yet. Look again."))
        uploads.recheck_upload(upload, options)

    def progress(self, request: HttpRequest, pk: int) -> HttpResponse:
        upload = self._upload(pk)
        if not upload.is_busy:
            return HttpResponseClientRedirect(self._after_step(request, upload))
        return render(request, "importing/progress.html", {"upload": upload})

    def _after_step(self, request: HttpRequest, upload: BaseUpload) -> str:
        return self._url("change", upload.pk)

    def search(self, request: Any) -> HttpResponse:
        form, page = SearchForm(request.GET if "q" in request.GET else None), None
        try:
            if request.method == "POST" and (upload := self._fetch_chosen(request)):
                return redirect(self._url("change", upload.pk))
            if form.is_valid():
                asked = form.cleaned_data
                page = search_foods(asked["q"], branded=asked["branded"], page=asked["page"] or 1)
        except FoodDataCentralError as error:
            messages.error(request, str(error))
        context = {
            "form": form,
            "page": page,
            "has_key": bool(settings.FDC_API_KEY),
            "start_url": self._url("add", query=f"kind={self.search_kind}"),
        }
        return render(request, "importing/search.html", context)

    def _fetch_chosen(self, request: Any) -> BaseUpload | None:
        chosen = ChosenFoodsForm(request.POST)
        if not chosen.is_valid():
            messages.error(request, str(chosen.non_field_errors()[0]))
            return None
        foods = fetch_foods(chosen.cleaned_data["foods"])
        if len(foods) < len(chosen.cleaned_data["foods"]):
            messages.warning(request, _("FoodData Central has no details of some of the foods that you ticked."))
        return uploads.start_upload(
            self.search_kind, SOURCE, json.dumps(foods).encode(), by=request.user, source=SOURCE
        )


@admin.register(Upload)
class UploadAdmin(ImportPages, HotelAdmin):
    first_kind = Kind.DISHES
    search_kind = Kind.INGREDIENTS

    def _listed(self) -> QuerySet[Any]:
        return Upload.rows().filter(batch=None)

    def start(self, request: Any) -> HttpResponse:
        if "kind" in request.POST or "kind" in request.GET:
            return super().start(request)
        form = FilesForm(request.POST, request.FILES) if request.method == "POST" else FilesForm()
        if form.is_valid():
            return redirect(self._url("change", uploads.start_batch(form.cleaned_data["files"], by=request.user).pk))
        return render(request, "importing/start.html", self._start_context() | {"form": form})

    def _review(self, request: Any, upload: Any) -> HttpResponse:
        if "undo" in request.GET:
            return undo_page(request, upload)
        if upload.kind != BATCH:
            return super()._review(request, upload)
        if "discard" in request.POST:
            uploads.discard_upload(upload)
            return redirect(self._url("changelist"))
        return review_batch(request, upload, self._review_context(upload))

    def _review_context(self, upload: Any) -> dict[str, Any]:
        can_undo = upload.status == Upload.Status.DONE and upload.journal
        return super()._review_context(upload) | {"undo_url": can_undo and self._url("change", upload.pk, query="undo")}

    def _after_step(self, request: HttpRequest, upload: BaseUpload) -> str:
        return page_after_step(request, upload)


@admin.register(LibraryUpload)
class LibraryUploadAdmin(ImportPages, PlatformAdmin):
    first_kind = Kind.LIBRARY
    search_kind = Kind.LIBRARY
    upload_form = LibraryUploadForm
