from playwright.sync_api import expect

from foods.importing.uploads import review_url, start_upload
from foods.models import Change, Ingredient
from tests.support.browser import PHONE, assert_accessible, log_in
from tests.support.forms import page_of
from tests.support.kitchen import add_ingredient


def test_a_chef_names_the_nut_removes_a_warning_and_checks_it_off(page, chef, in_hotel):
    pesto = add_ingredient("pesto", allergens={"peanuts": "contains"})
    log_in(page, chef)
    page.goto(page_of(pesto))
    page.get_by_label("Tree nuts").select_option("contains")
    page.get_by_label("Cashews").select_option("contains")
    page.get_by_label("Gluten").select_option("may_contain")
    page.get_by_label("Peanuts").select_option("free")
    page.get_by_role("button", name="I have checked").click()
    page.click("[name=_save]")
    expect(page.locator(".removals")).to_contain_text("Peanuts, from “contains” to “free”")
    assert_accessible(page)
    page.get_by_label("remove these warnings").check()
    page.click("[name=_save]")
    expect(page.locator(".removals")).to_have_count(0)
    saved = Ingredient.objects.get().allergens
    assert [saved.get(code) for code in ("peanuts", "cashews", "almonds", "rye")] == ["free", "contains", "free", None]

    page.set_viewport_size(PHONE)
    page.goto("/h/aegean/data-health/")
    assert_accessible(page)
    page.get_by_role("button", name="Checked: Pesto").click()
    expect(page.locator("#review")).to_have_count(0)


def test_an_import_removes_a_warning_once_and_only_with_the_tick(page, chef, in_hotel):
    add_ingredient("pesto", allergens={"peanuts": "contains"})
    upload = start_upload("ingredients", "a.csv", b"code,contains,free_from\npesto,milk,others\n", by=chef)
    log_in(page, chef)
    page.goto(review_url(upload))
    expect(page.locator(".removals")).to_contain_text("Pesto: Peanuts, from “contains” to “free”")
    confirm = page.locator(".decision button").first
    confirm.click()
    expect(page.locator(".removals")).to_be_visible()
    assert Ingredient.objects.get().allergens == {"peanuts": "contains"}
    page.get_by_label("remove these warnings").check()
    confirm.dblclick()
    expect(page.locator(".removals")).to_have_count(0)
    expect(page.locator(".messagelist .error, .errornote")).to_have_count(0)
    assert Ingredient.objects.get().allergens["peanuts"] == "free"
    assert Change.objects.filter(to_review=True).count() == 1
