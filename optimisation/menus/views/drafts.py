from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from foods.importing.options import Options
from foods.importing.tables.writing import download, write_table
from foods.importing.uploads import import_or_ask
from menuplanning.hotels.access import HotelRequest, hotel_page
from menuplanning.hotels.pages import show_refusal, whole_number
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import hotel_reverse, lock_hotel
from optimisation.menus.drafts import delete_menu, duplicate_menu, enter_menu
from optimisation.menus.importing.export import menu_rows
from optimisation.menus.models import Menu
from optimisation.menus.views.forms import EnterForm
from optimisation.menus.views.lookups import menu_or_404
from optimisation.targets.models import Targets

MENUS_A_PAGE = 30


@hotel_page(Role.CHEF)
@require_GET
def menu_list(request: HotelRequest) -> HttpResponse:
    menus = Menu.objects.filter(listed=True).select_related("targets", "changed_by", "created_by")
    menus = menus.defer("content", "take_up", "locks_and_bans").order_by("-changed_at", "-pk")
    return render(
        request, "menus/list.html", {"page": Paginator(menus, MENUS_A_PAGE).get_page(request.GET.get("page"))}
    )


@hotel_page(Role.CHEF)
@require_http_methods(["GET", "POST"])
def enter(request: HotelRequest) -> HttpResponse:
    sent = (request.POST, request.FILES) if request.method == "POST" else ()
    form = EnterForm(*sent, initial={"start_date": request.hotel.today()})
    if form.is_valid():
        data = form.cleaned_data
        about = {key: data[key] for key in ("name", "targets", "start_date")}
        try:
            if data["sheet"]:
                answers = {"name": data["name"], "targets": data["targets"].name, "start_date": str(data["start_date"])}
                filename = str(request.FILES["sheet"])
                checked = import_or_ask("menu", filename, data["sheet"], Options(answers=answers), by=request.user)
                for remark in checked.preview.remarks():
                    messages.info(request, remark)
                return redirect(checked.preview.result_url)
            return redirect(enter_menu(days=[{}] * data["days"], **about, by=request.user))
        except ValidationError as error:
            form.add_error(None, error)
    if request.FILES:
        # The browser forgets the file, and sending the form again must not make an empty draft in its place.
        form.data = {**request.POST.dict(), "days": ""}
    return render(request, "menus/enter.html", {"form": form})


@hotel_page(Role.CHEF)
@require_GET
def download_sheet(request: HotelRequest, pk: int) -> HttpResponse:
    menu, kind = menu_or_404(pk), "csv" if request.GET.get("format") == "csv" else "xlsx"
    return download(write_table(menu_rows(menu), kind, _("Menu")), f"{menu.name}.{kind}")


@hotel_page(Role.CHEF)
@require_POST
def duplicate(request: HotelRequest, pk: int) -> HttpResponse:
    if "targets" in request.POST:
        return _copy_under_other_targets(request, menu_or_404(pk))
    copy = duplicate_menu(menu_or_404(pk), by=request.user)
    messages.success(request, _("This is the copy."))
    return redirect(copy)


@transaction.atomic
def _copy_under_other_targets(request: HotelRequest, menu: Menu) -> HttpResponse:
    """For the saving on a menu that was brought in before the hotel had targets of its own. It is made once."""
    lock_hotel()
    targets = get_object_or_404(Targets, pk=whole_number(request.POST["targets"]) or 0)
    same: dict[str, Any] = {"name": menu.name, "targets": targets, "start_date": menu.start_date}
    try:
        copy = Menu.objects.filter(**same).first() or enter_menu(**same, days=menu.plan.days, by=request.user)
    except ValidationError as error:
        show_refusal(request, error)
        return redirect(menu)
    return redirect(f"{copy.get_absolute_url()}#savings")


@hotel_page(Role.CHEF)
@require_POST
def delete(request: HotelRequest, pk: int) -> HttpResponse:
    menu = menu_or_404(pk)
    try:
        delete_menu(menu, revision=whole_number(request.POST.get("revision")) or 0, by=request.user)
    except ValidationError as error:
        show_refusal(request, error)
        return redirect(menu)
    messages.success(request, _("Deleted “%(name)s”.") % {"name": menu.name})
    return redirect(hotel_reverse("menus:list"))
