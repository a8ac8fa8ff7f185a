import tempfile

from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from menuplanning.accounts.audit import record
from menuplanning.hotels.access import HotelRequest, hotel_page
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import hotel_reverse
from menuplanning.operations.forms import HotelSettingsForm
from menuplanning.operations.whole_hotel import write_archive


@hotel_page(Role.MANAGER)
def hotel_settings(request: HotelRequest) -> HttpResponse:
    # A copy, since the form writes refused values to its instance and this page is shown in the hotel's formats.
    form = HotelSettingsForm(request.POST or None, instance=Hotel.objects.get(pk=request.hotel.pk))
    if form.is_valid():
        form.save()
        record("hotel.settings_changed", _("Changed the hotel's settings."), request.user)
        messages.success(request, _("The settings are saved."))
        return redirect(hotel_reverse("hotel:settings"))
    return render(request, "operations/settings.html", {"form": form})


@hotel_page(Role.MANAGER)
@require_POST
def download_everything(request: HotelRequest) -> FileResponse:
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    write_archive(request.hotel, file)
    file.seek(0)
    record("hotel.downloaded", _("Downloaded all of the hotel's data."), request.user)
    return FileResponse(file, as_attachment=True, filename=f"{request.hotel.slug}-{request.hotel.today()}.zip")
