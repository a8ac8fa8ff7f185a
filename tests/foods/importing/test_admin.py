import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from foods.importing.models import Upload
from foods.models import Change, Dish, Ingredient, LibraryFood
from menuplanning.accounts.models import AuditEntry
from tests.foods.importing.sheets import load
from tests.support.cast import client_of

START = "/admin/importing/upload/"


class Visit:
    def __init__(self, user, text, kind="dishes", start=START):
        self.client = client_of(user)
        file = SimpleUploadedFile("menu.csv", text.encode())
        self.page = self.client.post(start, {"kind": kind, "file": file}, follow=True)
        self.path = self.page.request["PATH_INFO"]

    def press(self, button, **data):
        data = {button: "", "digest": self.page.context["preview"].digest} | data
        self.page = self.client.post(self.path, data, follow=True)
        return self.page.text


def test_nothing_is_saved_before_confirming_and_only_once_after(chef, in_hotel):
    visit = Visit(chef, "name,price\n<b>Soup</b>,1")
    assert "&lt;b&gt;Soup" in visit.page.text and not Dish.objects.exists()
    assert "The file is imported" in visit.press("confirm")
    visit.press("confirm")
    assert (Dish.objects.count(), Change.objects.get().by, bytes(Upload.objects.get().content)) == (1, chef, b"")
    assert AuditEntry.objects.get(action="import.dishes").summary.startswith("Import of menu.csv: 1 added")


def test_refused_rows_stop_the_import_unless_they_are_skipped(chef, in_hotel):
    visit = Visit(chef, "name,price\nSoup,1\nTea,x")
    assert "Nothing was saved" in visit.press("confirm") and not Dish.objects.exists()
    visit.press("confirm", skip_refused="1")
    assert Dish.objects.get().name == "Soup"


def test_corrections_and_answers_are_used_and_remembered(chef, in_hotel):
    visit = Visit(chef, "Wat;Natrium\nRye;0,5", "ingredients")
    visit.press("recheck", field0="name")
    assert "names no unit" in visit.page.text
    visit.press("recheck", answer0="Natrium=sodium_mg:g")
    visit.press("confirm")
    Visit(chef, "Wat;Natrium\nOat;0,2", "ingredients").press("confirm")
    assert dict(Ingredient.objects.values_list("name", "nutrients")) == {"Rye": {"sodium": 500}, "Oat": {"sodium": 200}}


def test_a_correction_is_previewed_before_it_is_saved(chef, in_hotel):
    visit = Visit(chef, "name,Energy (kcal)\nRye,418.4", "ingredients")
    assert "nothing was saved yet" in visit.press("confirm", field1="energy_kcal", unit1="kj", basis1="100g")
    visit.press("confirm")
    assert Ingredient.objects.get().nutrients == {"energy": 100}


def test_a_catalogue_that_changed_since_the_preview_gets_a_new_preview(chef, in_hotel):
    visit = Visit(chef, "name,price\nSoup,1")
    load("dishes", "name,price\nSoup,5")
    assert "has changed since the preview" in visit.press("confirm")
    assert Dish.objects.get().price == 5


def test_an_upload_is_closed_to_staff_and_to_other_hotels(chef, staff, other_manager, in_hotel):
    path = Visit(chef, "name,price\nSoup,1").path
    assert client_of(other_manager).post(path, {"discard": ""}).status_code == 404
    assert client_of(staff).post(path, {"discard": ""}, follow=True).status_code == 403
    assert Upload.objects.count() == 1


@pytest.mark.parametrize("page", ["", "export/", "template/", "search/"])
def test_the_library_is_for_platform_admins(manager, page):
    client = client_of(manager)
    assert client.get(f"/admin/importing/libraryupload/{page}").status_code == 403
    assert client.get(f"{START}{page}?kind=library").status_code == (200 if page == "search/" else 404)


def test_a_platform_admin_needs_no_hotel(platform_admin):
    visit = Visit(platform_admin, "code,name,fat\n1,Rye,2", "library", "/admin/importing/libraryupload/")
    visit.press("confirm")
    assert LibraryFood.objects.get().source == "menu"
    assert "menu.csv" in visit.client.get("/admin/importing/libraryupload/").text
