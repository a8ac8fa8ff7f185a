import io
import json
import zipfile

from django.contrib.auth.models import User

from foods.importing.importer import import_sheet
from foods.models import Dish
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_scope
from tests.support.busy_hotel import everything_of, fill_hotel
from tests.support.cast import client_of


def download(manager):
    archive = zipfile.ZipFile(io.BytesIO(client_of(manager).post("/h/aegean/settings/download/").getvalue()))
    return {name: archive.read(name) for name in archive.namelist()}


def test_the_download_holds_every_row_of_the_hotel_and_nothing_else(hotel, other_hotel):
    manager, _other = fill_hotel(hotel, "Zebra"), fill_hotel(other_hotel, "Lion")
    stored = everything_of(hotel)
    files = download(manager)
    for table, rows in stored.items():
        assert [json.loads(line)["id"] for line in files[f"tables/{table.lower()}.jsonl"].splitlines()] == [
            row[0] for row in rows
        ]
    whole = b"".join(files.values())
    assert [word for word in (b"Zebra", b"Lion", b"secret_hash", b"password") if word in whole] == [b"Zebra"]


def test_the_downloads_sheets_import_into_another_hotel(hotel, other_hotel):
    files = download(fill_hotel(hotel, "Zebra"))
    with hotel_scope(other_hotel):
        for name in sorted(name for name in files if name.startswith("sheets/")):
            import_sheet(name.removesuffix(".csv").rpartition("-")[2], files[name])
        assert Dish.objects.filter(name__startswith="Zebra", recipe__isnull=False).count() == 9


def test_deleting_a_hotel_leaves_nothing_of_it_and_all_of_the_others(hotel, other_hotel, platform_admin):
    shared_manager, _other = fill_hotel(hotel, "Zebra"), fill_hotel(other_hotel, "Lion")
    other_hotel.memberships.create(user=shared_manager, role="chef")
    theirs, client = everything_of(other_hotel), client_of(platform_admin)
    address = f"/admin/hotels/hotel/{hotel.pk}/delete/"
    assert "Dishes: 10" in client.get(address).text

    assert client.post(address, {"post": "yes", "_hotel": "aegean"}, follow=True).status_code == 200

    assert list(Hotel.objects.all()) == [other_hotel]
    assert not any(everything_of(hotel).values())
    assert everything_of(other_hotel) == theirs
    assert [user.username for user in User.objects.filter(username__startswith="Zebra")] == ["Zebra-manager"]
