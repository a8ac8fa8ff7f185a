from playwright.sync_api import expect

from foods.models import Ingredient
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
