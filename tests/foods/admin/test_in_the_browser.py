from playwright.sync_api import expect

from foods.models import Dish, Family, Ingredient, LibraryFood, Recipe
from tests.support.browser import assert_accessible, log_in
from tests.support.forms import page_of
from tests.support.kitchen import add_ingredient, add_tiny_catalogue, add_tiny_targets, nutrients


def save(page):
    page.get_by_role("button", name="Save and continue editing").click()
    page.get_by_text("successfully").wait_for()


def test_a_chef_goes_from_the_library_to_a_dish(page, in_hotel, chef):
    LibraryFood.objects.create(source="Table", code="1", name="Crème fraîche", nutrients=nutrients(300))
    add_ingredient("oil", "8.00", (1, "l"), density_g_per_ml="0.92")
    Family.objects.create(code="creamy", name="Creamy")
    log_in(page, chef)

    page.goto("/h/aegean/library/")
    page.get_by_label("Food").fill("fraiche creme")
    expect(page.get_by_role("link", name="Make an ingredient")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("link", name="Make an ingredient").click()
    page.get_by_label("Milk").select_option("contains")
    page.get_by_role("button", name="I have checked").click()
    page.fill("[name=prices-0-pack_size]", "1")
    page.fill("[name=prices-0-price]", "6,00")
    save(page)
    assert_accessible(page)
    assert Ingredient.objects.get(code="creme-fraiche").allergens["eggs"] == "free"

    page.goto("/admin/foods/recipe/add/")
    page.get_by_label("Name", exact=True).fill("Dip")
    page.get_by_label("Portions in a batch").fill("2")
    page.fill("[name=lines-0-uses]", "Crème fraîche")
    page.fill("[name=lines-0-quantity]", "500")
    figures = page.locator("[data-live-figures]")
    expect(figures.locator("[data-cost]")).to_have_text("€1.50")
    expect(figures).to_contain_text("Allergens: Milk")
    page.get_by_role("button", name="Add a line").click()
    page.fill("[name=lines-4-uses]", "Oil")
    page.fill("[name=lines-4-quantity]", "2")
    page.select_option("[name=lines-4-unit]", "tbsp")
    expect(page.locator("#lines-4 [data-derived]")).to_have_text("€0.24")
    assert_accessible(page)
    assert not Recipe.objects.exists()
    save(page)

    page.get_by_role("link", name="Serve it as a new dish").click()
    expect(figures.locator("[data-cost]")).to_have_text("€1.62")
    expect(page.get_by_label("Cost of a serving")).to_be_hidden()
    page.get_by_label("Course").select_option(label="Snack")
    page.get_by_label("Lunch").check()
    page.get_by_label("Families").fill("creamy")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Remove: Creamy")).to_be_visible()
    save(page)
    assert_accessible(page)
    assert Dish.objects.values_list("name", "recipe__code", "families__code").get() == ("Dip", "dip", "creamy")

    page.goto("/admin/foods/dish/")
    assert_accessible(page)
    page.get_by_label("Course").select_option(label="Soup")
    expect(page.get_by_text("Nothing matches.")).to_be_visible()
    page.emulate_media(color_scheme="dark")
    for name in ("data-health", "price-changes", "catalogue-history"):
        page.goto(f"/h/aegean/{name}/")
        assert_accessible(page)


def test_a_manager_follows_a_suggestion_out_of_a_conflict(page, in_hotel, manager):
    add_tiny_catalogue()
    targets = add_tiny_targets()
    log_in(page, manager)
    page.goto(page_of(targets))

    page.get_by_role("button", name="Add a theme").click()
    theme = page.locator("#themes-0")
    theme.get_by_label("Name").fill("Salad days")
    theme.get_by_label("At least").fill("5")
    theme.get_by_label("Or these dishes").fill("Salad")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Save", exact=True).click()
    page.wait_for_selector("#conflicts")

    expect(page.locator("#conflicts")).to_contain_text("Salad days")
    page.locator("#conflicts a[href$='minimum']").click()
    expect(theme.get_by_label("At least")).to_be_focused()
    assert_accessible(page)
    theme.get_by_label("At least").fill("1")
    save(page)
    page.get_by_text("No conflict found").wait_for()
    assert targets.themes.values_list("minimum", "dishes__code").get() == (1, "salad")
