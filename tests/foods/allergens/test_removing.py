import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from foods.models import Allergen, Change, Ingredient
from foods.upkeep.health import check_health, needs_attention
from foods.upkeep.history import recording
from tests.support.api import Api
from tests.support.cast import client_of
from tests.support.forms import act_on, form_values, page_of, submit
from tests.support.kitchen import add_dish, add_ingredient, add_recipe, free_of_all_but

HEALTH = "/h/aegean/data-health/"
NAMED = "Pesto: Peanuts, from “contains” to “free”"


@pytest.fixture
def pesto(in_hotel):
    return add_ingredient("pesto", allergens=free_of_all_but("peanuts", "milk"), origin="dairy")


def peanuts():
    return Ingredient.objects.get(code="pesto").allergens["peanuts"]


def tick(page):
    return {"remove_warnings": re.search(r'name="remove_warnings"\s+value="(\w+)"', page.text)[1]}


def test_the_form_asks_and_the_chef_sees_it_listed_until_it_is_checked(pesto, chef):
    client = client_of(chef)
    asked = submit(client, page_of(pesto), {"allergens-peanuts": "free"})
    client.post(page_of(pesto), form_values(asked))
    assert NAMED in asked.text and peanuts() == "contains"
    client.post(page_of(pesto), form_values(asked) | tick(asked) | {"allergens-milk": "unknown", "origin": "plant"})
    assert peanuts() == "contains"
    client.post(page_of(pesto), form_values(asked) | tick(asked))
    assert peanuts() == "free"

    assert "Allergens: Peanuts" in client.get(HEALTH).text and needs_attention()[0].url.endswith("#review")
    page = client.post(HEALTH + "checked/", {"shown": Change.objects.get(to_review=True).pk}, follow=True)
    assert "Allergens: Peanuts" not in page.text


def test_a_stale_form_keeps_the_newer_warning(pesto, chef, manager):
    client = client_of(chef)
    opened = form_values(client.get(page_of(pesto)))
    submit(client_of(manager), page_of(pesto), {"allergens-walnuts": "contains"})
    client.post(page_of(pesto), form_values(client.post(page_of(pesto), opened | {"note": "Mine"})))
    pesto.refresh_from_db()
    assert (pesto.note, pesto.allergens["nuts"], pesto.allergens["walnuts"]) == ("Mine", "contains", "contains")


def test_changing_together_asks(pesto, chef):
    answers = {"confirmed": 1, "free": Allergen.objects.get(code="peanuts").pk}
    asked = act_on(client_of(chef), [pesto], "change_together", **answers)
    assert NAMED in asked.text and peanuts() == "contains"
    act_on(client_of(chef), [pesto], "change_together", **answers, **tick(asked))
    assert peanuts() == "free" and Change.objects.get(to_review=True).by == chef


def test_the_import_page_asks(pesto, chef):
    client, file = client_of(chef), SimpleUploadedFile("a.csv", b"code,Peanuts\npesto,no")
    page = client.post("/admin/importing/upload/", {"kind": "ingredients", "file": file}, follow=True)
    confirm = {"confirm": "", "digest": page.context["preview"].digest}
    client.post(page.request["PATH_INFO"], confirm)
    assert NAMED in page.text and peanuts() == "contains"
    client.post(page.request["PATH_INFO"], confirm | tick(page))
    assert peanuts() == "free" and Change.objects.get(to_review=True).by == chef


def test_the_api_refuses_a_stale_read_and_lists_a_plain_removal(pesto, chef, in_hotel):
    api, path = Api(chef, in_hotel), f"ingredients/{pesto.pk}/"
    old = api.get(path)
    new = api.patch(path, old | {"allergens": old["allergens"] | {"almonds": "contains"}})
    assert new["allergens"]["nuts"] == "contains"
    assert api.patch(path, old, 409)["error"]["code"] == "stale"
    api.patch(path, {"allergens": new["allergens"] | {"peanuts": "free"}})
    assert peanuts() == "free" and Change.objects.get(to_review=True).by == chef


def test_no_way_in_lets_origin_and_allergens_contradict(pesto, chef, in_hotel):
    client, said = client_of(chef), "marked as free, but"
    assert said in submit(client, page_of(pesto), {"allergens-milk": "free"}).text
    assert said in submit(client, page_of(pesto), {"origin": "fish"}).text
    assert said in act_on(client, [pesto], "change_together", confirmed=1, origin="egg").text
    hake = {"name": "Hake", "origin": "fish", "allergens": {"fish": "free"}}
    assert said in str(Api(chef, in_hotel).post("ingredients/", hake, 400))
    add_ingredient("sauce", allergens={"fish": "contains"}, origin="plant")
    assert "but it contains: Fish." in str([each.messages for each in check_health().doubtful])


def test_a_warning_that_goes_with_a_line_or_a_recipe_is_listed(pesto, chef):
    cream = add_ingredient("cream", allergens=free_of_all_but("milk"))
    dip, plain = add_recipe("dip", (pesto, 10), (cream, 10)), add_recipe("plain", (add_ingredient("oil"), 10))
    dish = add_dish("dip", recipe=dip)
    with recording([dip], by=chef):
        dip.lines.filter(ingredient=pesto).delete()
    with recording([dish], by=chef):
        dish.recipe = plain
        dish.save()
    lost = [change.differences[-1] for change in Change.objects.filter(to_review=True)]
    assert lost == [["allergens", "milk", "contains", "free"], ["allergens", "peanuts", "contains", "free"]]
