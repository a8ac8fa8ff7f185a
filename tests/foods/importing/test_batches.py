from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from foods.figures import Catalogue
from foods.importing import uploads
from foods.importing.models import Upload
from foods.importing.tasks import work_on_upload
from foods.models import Dish, Ingredient, Price, Recipe
from optimisation.menus.models import Menu
from tests.foods.importing.kitchen_files import cards, kitchen_files, workbook
from tests.foods.importing.sheets import load
from tests.support.cast import client_of

pytestmark = pytest.mark.usefixtures("in_hotel")


class Drop:
    """A person at the import page."""

    def __init__(self, user, files):
        self.client = client_of(user)
        sent = [SimpleUploadedFile(name, c.encode() if isinstance(c, str) else c) for name, c in files.items()]
        self.page = self.client.post("/admin/importing/upload/", {"file": sent}, follow=True)
        self.path = self.page.request["PATH_INFO"]
        self.upload = self.page.context["upload"]

    @property
    def overview(self):
        return self.page.context["overview"]

    def press(self, button, query="", **data):
        self.sent = {button: "", "digest": self.page.context["digest"]}
        self.sent |= {"create": "on"} if getattr(self.page.context.get("answers"), "create", False) else {}
        self.sent = {name: value for name, value in (self.sent | data).items() if value is not None}
        self.page = self.client.post(self.path + query, self.sent, follow=True)
        return self.page.text


def counts():
    return [model.objects.count() for model in (Ingredient, Price, Recipe, Dish, Menu)]


def test_files_are_sorted_out_and_imported_in_order_once(chef):
    drop = Drop(chef, kitchen_files())
    found = [(part.kind, part.preview.added, part.preview.faults) for part in drop.overview.parts]
    assert found == [("prices", 16, []), ("recipes", 12, []), ("menu", 7, [])]
    assert [sheet.name for sheet in drop.overview.left_out] == ["Dienstplan"]
    assert not drop.overview.questions() and counts() == [0] * 5
    assert "The files are imported" in drop.press("confirm")
    assert drop.page.request["PATH_INFO"].endswith("/data-health/")
    drop.client.post(drop.path, drop.sent)
    assert counts() == [16, 16, 12, 11, 1]
    compote = Dish.objects.get(name="Apfelkompott")
    assert (compote.course.code, Catalogue().figures(compote).price) == ("dessert", Decimal("0.2715"))


def test_what_is_missing_is_made_only_if_wanted(chef):
    load("dishes", "name,price\nTea,1")
    drop = Drop(chef, kitchen_files())
    assert len(drop.overview.missing["ingredients"]) == 16 and drop.overview.has_refusals
    assert "nothing was saved yet" in drop.press("confirm", create="on")
    assert counts() == [0, 0, 0, 1, 0]
    drop.press("confirm")
    assert counts() == [16, 16, 12, 12, 1]


def test_a_catalogue_that_changed_since_the_preview_leaves_no_part_saved(chef):
    drop = Drop(chef, kitchen_files())
    load("recipes", "name,portions,ingredient,quantity,unit\nBratapfel,4,Zimt,1,g", answers={"create": "yes"})
    assert "has changed since the preview" in drop.press("confirm")
    assert counts() == [1, 0, 1, 0, 0]


def test_refused_rows_stop_all_parts_unless_they_are_skipped(chef):
    drop = Drop(chef, kitchen_files() | {"more.csv": "ingredient,pack size,price\nSalz,1 kg,x\nMehl,1 kg,2"})
    drop.press("confirm")
    assert counts() == [0] * 5
    drop.press("confirm", skip_refused="1")
    assert counts() == [17, 17, 12, 11, 1]


def guide(*names):
    return [["Item", "Pack size", "Price"], *([name, "3/4 LB", 12] for name in names)]


def test_a_question_is_asked_once_and_remembered_for_that_suppliers_next_list(chef):
    def pounds(name):
        price = Price.objects.get(ingredient__name=name)
        return round(float(price.pack_size) * {"kg": 1000, "g": 1}[price.pack_unit] / 453.59, 2)

    for supplier, choice, (one, other) in (("Acme 01", 0, ("Ham", "Brie")), ("Best 01", 1, ("Cod", "Eel"))):
        drop = Drop(chef, {f"{supplier}.xlsx": workbook({"Chilled": guide(one), "Deli": guide(other)})})
        if supplier == "Acme 01":
            [asked] = drop.overview.questions()
            assert len(asked.parts) == 2 and drop.overview.blocked
            drop.press("recheck", answer0="case")
        drop.press("confirm")
        assert choice or (pounds(one), pounds(other)) == (12, 12)
    Upload.objects.filter(filename="Best 01.xlsx", kind="prices").update(
        options={"answers": {"pack_stroke": "fraction"}}
    )
    drop = Drop(chef, {"Acme 02.xlsx": workbook({"Chilled": guide("Tofu"), "Deli": guide("Feta")})})
    assert not drop.overview.questions()
    drop.press("confirm")
    assert pounds("Tofu") == 12


def test_a_worksheet_in_doubt_or_hidden_waits_for_the_persons_word_which_is_remembered(chef):
    sheets = {"A": [["Name", "Contains"], ["Pesto", "milk"]], "B": guide(), "Old": cards({"Sud": {"Salz": 1}})}
    sheets["B"].append(["Ham", "1 kg", 9])
    drop = Drop(chef, {"Book 1.xlsx": workbook(sheets, hidden=["Old"]), "scan.pdf": b"%PDF-1.4"})
    left_out = [(sheet.name, sheet.is_in_doubt, bool(sheet.fault)) for sheet in drop.overview.left_out]
    assert left_out == [("A", True, False), ("Old", False, False), ("", False, True)]
    drop.press("recheck", holds0="ingredients", holds2="recipes")
    assert drop.overview.parts[0].has_allergens
    drop.press("confirm")
    assert Ingredient.objects.get(name="Pesto").allergens == {"milk": "contains"} and Recipe.objects.get().name == "Sud"
    assert not Drop(chef, {"Book 2.xlsx": workbook(sheets, hidden=["Old"])}).overview.left_out


def test_a_part_is_corrected_on_its_own_page(chef):
    drop = Drop(chef, {"a.csv": "Dish,Course,Wat\nStew,main,2.5", "b.csv": "ingredient,pack size,price\nHam,1 kg,9"})
    assert "Wat" in drop.client.get(f"{drop.path}?part=2").text
    assert drop.client.get(f"{drop.path}?part=3").status_code == 404
    drop.press("recheck", "?part=2", field2="price")
    drop.press("confirm")
    assert Dish.objects.get().price == Decimal("2.5")


def test_a_file_of_sauces_goes_before_the_file_that_names_them(chef):
    mains, sauces = {"Nudeln": {"Pesto": 0.2, "Penne": 1}}, {"Pesto": {"Basilikum": 0.3, "Öl": 0.1}}
    drop = Drop(chef, {"a.xlsx": workbook({"A": cards(mains)}), "b.xlsx": workbook({"B": cards(sauces)})})
    drop.press("confirm")
    assert Recipe.objects.get(name="Nudeln").lines.filter(sub_recipe__name="Pesto").exists()
    assert not Ingredient.objects.filter(name="Pesto").exists()


def test_one_file_of_one_kind_gets_that_kinds_page_and_can_be_read_as_another(chef):
    drop = Drop(chef, {"list.csv": "Dish,Course,Contains\nPesto,main,milk"})
    assert drop.upload.kind == "dishes"
    drop.press("read_as", read_as="ingredients")
    assert drop.page.context["upload"].kind == "ingredients"


@pytest.mark.parametrize("beside", [{}, {"p.csv": "ingredient,pack size,price\nHam,1 kg,9"}])
def test_a_warning_that_goes_with_a_recipes_line_needs_its_named_confirmation(chef, beside):
    load("ingredients", "name,contains\nNüsse,nuts\nÄpfel,\nZucker,")
    load("recipes", workbook({"A": cards({"Bratapfel": {"Äpfel": 1, "Nüsse": 0.1}})}))
    load("dishes", "name,course,recipe\nWinterapfel,dessert,Bratapfel")
    drop = Drop(chef, {"r.xlsx": workbook({"A": cards({"Bratapfel": {"Äpfel": 1, "Zucker": 0.1}})})} | beside)
    assert "Winterapfel: Tree nuts, from “contains” to “unknown”" in drop.page.text
    assert "Tick the box" in drop.press("confirm", skip_refused="1")
    assert Ingredient.objects.get(name="Nüsse").lines.exists()
    drop.press("confirm", skip_refused="1", remove_warnings=drop.page.context["digest"])
    assert not Ingredient.objects.get(name="Nüsse").lines.exists()


def test_big_files_take_each_step_on_the_queue(chef, monkeypatch):
    monkeypatch.setattr(uploads, "BIG_FILE_BYTES", 100)
    drop = Drop(chef, kitchen_files())
    assert "Waiting for a free worker" in drop.page.text
    work_on_upload("batch", drop.upload.pk)
    drop.page = drop.client.get(drop.path)
    drop.press("confirm")
    assert counts() == [0] * 5
    work_on_upload("batch", drop.upload.pk)
    assert counts() == [16, 16, 12, 11, 1]
    assert drop.client.post(drop.path.replace("change", "progress"))["HX-Redirect"].endswith("/data-health/")


def test_no_file_is_an_error_of_the_form(chef):
    assert "Choose a file, or paste recipes." in client_of(chef).post("/admin/importing/upload/").text
