import pytest

from foods.figures import Catalogue
from foods.library import ingredient_from
from foods.models import Ingredient, LibraryFood
from foods.upkeep.nutrient_doubts import doubts
from tests.foods.importing.sheets import load, refusal
from tests.support.api import Api, faults_in
from tests.support.cast import client_of
from tests.support.forms import page_of, submit
from tests.support.kitchen import add_dish

pytestmark = pytest.mark.usefixtures("in_hotel")
LENTILS = {"energy": 352, "protein": 24.6, "fat": 1.1, "carbohydrate": 63.4, "fibre": 10.7}


def test_a_contradiction_is_refused_by_form_and_sheet(chef):
    typed = {"name": "Oil", "nutrients-energy": "90", "nutrients-fat": "100"}
    assert "90 kcal is too little" in submit(client_of(chef), "/admin/foods/ingredient/add/", typed).text
    assert "58 g of sugars" in refusal("ingredients", "name,carbohydrate,sugars\nJam,6,58")
    assert not Ingredient.objects.exists()


def test_a_stored_contradiction_is_listed_and_holds_up_no_other_edit(chef):
    oil, client = (
        Ingredient.objects.create(code="oil", name="Oil", nutrients={"energy": 90, "fat": 100}),
        client_of(chef),
    )
    assert submit(client, page_of(oil), {"note": "Cold pressed"}).status_code == 302
    assert "too little" in str(load("ingredients", "code,energy_kcal,fat_g\noil,90,100").warnings[0])
    add_dish("soup")
    assert "90 kcal is too little" in client.get("/h/aegean/data-health/").text


@pytest.mark.parametrize("advice", [{"nutrients-carbohydrate": "52.7"}, {"note": "Without fibre"}])
def test_the_advice_on_carbohydrate_takes_a_food_off_the_list(chef, advice):
    lentils = Ingredient.objects.create(code="lentils", name="Lentils", source="USDA SR28", nutrients=LENTILS)
    client = client_of(chef)
    add_dish("soup")
    assert "change 63.4 g to 52.7 g" in client.get("/h/aegean/data-health/").text
    submit(client, page_of(lentils), advice)
    assert "seems to include fibre" not in client.get("/h/aegean/data-health/").text


def test_a_contradiction_is_refused_by_the_api(chef, in_hotel):
    answer = Api(chef, in_hotel).post(
        "ingredients/", {"name": "Ghee", "nutrients": {"fat": 9, "saturated_fat": 60}}, 400
    )
    assert "more saturated fat than fat" in faults_in(answer)["nutrients"]


def test_a_converted_food_is_not_in_doubt_however_low_its_energy():
    sheet = "code;name;Energy (kcal);Protein;Fat;Carbohydrate, by difference;Fibre\n1;Cocoa;228;20;14;58;25"
    load("library", sheet, source="USDA")
    ingredient_from(LibraryFood.objects.get()).save()
    load("ingredients", sheet.replace("Cocoa", "Cacao"))
    assert load("ingredients", sheet.replace("Cocoa", "Cacao")).unchanged == 1
    assert (Ingredient.objects.count(), list(doubts(Catalogue()))) == (2, [])
    Ingredient.objects.update(note="", source="USDA", source_code="")
    assert len(list(doubts(Catalogue()))) == 2
