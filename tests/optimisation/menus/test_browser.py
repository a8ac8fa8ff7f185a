import pytest
from playwright.sync_api import expect

from foods.models import Dish, Price
from menuplanning.hotels.tenancy import hotel_scope
from optimisation.menus.edits.dishes import swap_dish
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Menu
from tests.support.browser import TABLET, assert_accessible, log_in
from tests.support.kitchen import add_dish, add_tiny_catalogue, add_tiny_menu, add_tiny_targets


@pytest.fixture
def menu(page, hotel, chef):
    with hotel_scope(hotel):
        add_dish("mystery", price=None)
        menu = add_tiny_menu()
        Dish.objects.filter(code__in=["main-1", "main-5"]).update(exchange_group="meat")
        log_in(page, chef)
        page.goto(menu.get_absolute_url())
    return menu


def stored(menu):
    with hotel_scope(menu.hotel):
        return Menu.objects.first()


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def test_a_chef_shapes_a_draft_by_keyboard_and_the_focus_follows(page, menu):
    page.locator("#dish-1-lunch-main-1").focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Enter")
    expect(page.locator("#search")).to_be_focused()
    assert_accessible(page)
    page.keyboard.type("main-7")
    expect(page.locator(".option")).to_have_count(1)
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    swapped = page.locator("#dish-2-lunch-main-7")
    expect(swapped).to_be_focused()
    expect(page.locator("#toast")).to_contain_text("The day costs €4.10. The menu keeps every rule.")

    page.keyboard.press("l")
    expect(swapped).to_have_attribute("data-locked", "")
    page.keyboard.press("Delete")
    expect(page.locator("#toast")).to_contain_text("Unlock it first")
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("Delete")
    expect(page.locator("#add-1-lunch")).to_be_focused()
    expect(page.locator("h1")).to_contain_text("Breaks")
    page.locator(".risk").scroll_into_view_if_needed()
    expect(page.locator(".risk")).to_contain_text("Energy")
    assert_accessible(page)

    page.keyboard.press("Control+z")
    expect(page.locator("h1")).to_contain_text("Keeps every rule")
    assert stored(menu).holds.dishes == {(2, "lunch", "main-7")}


def test_a_chef_moves_adds_and_offers_choices_by_mouse(page, menu):
    page.locator("#dish-1-dinner-main-2").drag_to(page.locator("#dish-4-dinner-main-8"))
    expect(page.locator("#dish-4-dinner-main-2")).to_be_focused()
    page.locator("#add-1-dinner").click()
    page.locator(".option", has_text="Salad").click()
    page.locator("#dish-1-dinner-salad").click()
    button(page, "Move").click()
    page.get_by_label("To the day").select_option("3")
    button(page, "Move it there").click()
    expect(page.locator("#dish-3-dinner-salad")).to_be_focused()

    page.locator("#dish-1-lunch-main-1").click()
    button(page, "Equivalents and choices").click()
    expect(page.locator("li.option")).to_contain_text("The day holds with it.")
    page.locator("#offer-main-5").click()
    expect(page.get_by_label("% take it")).to_be_focused()
    page.get_by_label("% take it").fill("25")
    button(page, "Save").click()
    expect(page.locator("#panel-outcome")).to_contain_text("25% of guests")
    assert_accessible(page)
    page.keyboard.press("Escape")
    expect(page.locator("#dish-1-lunch-main-1")).to_be_focused()
    assert stored(menu).take_up == {"1|lunch|main-1|main-5": 0.25}


def test_the_page_tells_of_another_editor_and_of_new_prices(page, menu, hotel, manager):
    with hotel_scope(hotel):
        swap_dish(menu, PlacedDish(1, "lunch", "main-1"), "main-7", revision=1, by=manager)
        Price.objects.filter(ingredient__code="tomato").update(price="2.00")
    page.locator("#lock-1").click()
    expect(page.locator("#toast")).to_contain_text("manager changed this menu first")
    expect(page.locator("#dish-1-lunch-main-7")).to_be_visible()
    assert not stored(menu).holds.meals

    page.reload()
    expect(page.locator("#drift")).to_contain_text("New prices: Salad.")
    button(page, "Bring up to date").click()
    expect(page.locator("#drift .notice")).to_have_count(0)
    expect(page.locator("#daily-cost")).to_contain_text("€4.00")


def test_todays_menu_is_imported_saved_on_and_compared(page, menu):
    page.set_viewport_size(TABLET)
    page.goto("/h/aegean/menus/")
    assert_accessible(page)
    page.get_by_role("link", name="Enter or import your own").click()
    assert_accessible(page)
    page.get_by_label("Judge it by these targets").select_option(label="Tiny")
    sheet = {"name": "today.csv", "mimeType": "text/csv", "buffer": b"day,lunch,dinner\n1,Main-8,Main-7"}
    page.get_by_label("Its sheet").set_input_files(sheet)
    button(page, "Make the draft").click()
    expect(page.locator("#panel")).to_contain_text("Together these save €2.40")
    page.locator("#saving-1").click()
    expect(page.locator("#panel")).to_contain_text("This menu costs €3.20")
    button(page, "Close").click()
    page.locator("#more").click()
    page.get_by_role("link", name="Compare with another menu").click()
    expect(page.locator("#days")).to_have_text("14 meals differ")
    assert_accessible(page)


def test_a_worker_mends_the_rest_around_the_chefs_dish(page, menu, worker):
    page.locator("#dish-2-dinner-main-4").click()
    page.locator(".option", has_text="Main-1").click()
    button(page, "Lock it and mend the rest").click()
    expect(page.locator("#replanned")).to_contain_text("1 meal changed", timeout=180_000)
    expect(page.locator("h1")).to_contain_text("Keeps every rule")
    expect(page.locator("#dish-2-dinner-main-1")).to_have_attribute("data-locked", "")
    assert_accessible(page)
    page.locator("#undo").click()
    expect(page.locator("#dish-1-lunch-main-1")).to_be_visible()


def test_the_offer_to_mend_after_a_ban_waits_for_the_chef(page, menu):
    page.clock.install()
    page.locator("#dish-2-dinner-main-4").click()
    button(page, "Ban here").click()
    expect(button(page, "Let the planner mend it")).to_be_visible()
    page.clock.fast_forward("01:00")
    button(page, "Let the planner mend it").click()
    page.wait_for_url("**/plan/runs/*/")


def test_a_day_has_the_same_date_in_every_browser(page, menu):
    devtools = page.context.new_cdp_session(page)
    for zone in ("America/Los_Angeles", "Pacific/Auckland"):
        devtools.send("Emulation.setTimezoneOverride", {"timezoneId": zone})
        page.reload()
        expect(page.locator(".week thead th").first).to_contain_text("Mon 1 Mar")


def test_a_dish_moved_to_another_week_is_locked_for_the_mending(page, hotel, chef):
    with hotel_scope(hotel):
        add_tiny_catalogue()
        menu = add_tiny_menu(targets=add_tiny_targets(weeks=2))
        log_in(page, chef)
        page.goto(menu.get_absolute_url())
    page.locator("#dish-1-lunch-main-1").click()
    button(page, "Move").click()
    page.get_by_label("To the day").select_option("10")
    button(page, "Move it there").click()
    expect(button(page, "Lock it and mend the rest")).to_be_visible()
    page.locator("#week-2").click()
    expect(page.locator("#dish-10-lunch-main-1")).to_be_visible()
    page.locator("#week-1").click()
    expect(page.locator("#dish-1-lunch-salad")).to_be_visible()
    button(page, "Lock it and mend the rest").click()
    page.wait_for_url("**/plan/runs/*/")
    assert stored(menu).holds.dishes == {(10, "lunch", "main-1")}


def test_the_undo_in_a_message_never_undoes_another_editors_change(page, menu, hotel, manager):
    page.locator("#lock-1").click()
    expect(page.locator("#toast-undo")).to_be_visible()
    with hotel_scope(hotel):
        swap_dish(menu, PlacedDish(2, "lunch", "main-3"), "main-7", revision=2, by=manager)
    page.locator("#week-1").click()
    expect(page.locator("#dish-2-lunch-main-7")).to_be_visible()
    page.locator("#toast-undo").dispatch_event("click")
    expect(page.locator("#toast")).to_contain_text("manager changed this menu first")
    assert stored(menu).revision == 3
