from playwright.sync_api import expect as see

from foods.models import Ingredient
from optimisation.publishing.guest_links import create_link
from tests.optimisation.publishing.dining import expect, march
from tests.support.browser import PHONE, assert_accessible, log_in
from tests.support.kitchen import free_of_all_but


def assert_fits_and_is_accessible(page):
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url
    assert_accessible(page)


def test_staff_and_guests_on_a_phone(page, published, staff):
    expect(march(1), FB=20)
    Ingredient.objects.filter(code="tomato").update(allergens=free_of_all_but("celery"))
    page.set_viewport_size(PHONE)
    log_in(page, staff)
    see(page.get_by_role("heading", level=1)).to_contain_text("Monday 1 March")
    page.get_by_text("Main-1").click()
    see(page.get_by_text("Base-1 · Tahini")).to_be_visible()
    assert_fits_and_is_accessible(page)
    for tab in ("Week", "Kitchen", "Purchasing", "Published", "Guest's diet"):
        page.get_by_role("link", name=tab, exact=True).click()
        assert_fits_and_is_accessible(page)
    page.get_by_label("Sesame").check()
    see(page.locator(".unsuitable")).to_contain_text("Main-1")
    page.emulate_media(color_scheme="dark")
    assert_fits_and_is_accessible(page)

    page.context.clear_cookies()
    page.goto(create_link(place="Tables", by=None).get_absolute_url())
    assert_fits_and_is_accessible(page)
    page.get_by_role("link", name="Ελληνικά").click()
    see(page.get_by_text("Περιέχει: Σουσάμι")).to_be_visible()
    assert_fits_and_is_accessible(page)


def test_a_manager_publishes_a_cycle_and_withdraws_it(page, draft, manager):
    log_in(page, manager)
    page.goto(f"/h/aegean/published/new/{draft.pk}/")
    page.get_by_label("Last day").fill("2027-03-28")
    see(page.get_by_text("as a repeating cycle")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Publish").click()
    see(page.get_by_text("1 Mar – 28 Mar 2027")).to_be_visible()
    assert_accessible(page)
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_text("Withdraw this menu").click()
    page.get_by_role("button", name="Withdraw from today").click()
    page.get_by_role("link", name="Today", exact=True).click()
    see(page.get_by_text("No menu is published for this day.")).to_be_visible()


def test_a_date_is_the_same_in_every_time_zone(page, browser, live_server, published, staff):
    log_in(page, staff)
    for zone in ("America/Los_Angeles", "Pacific/Auckland"):
        with browser.new_context(timezone_id=zone, storage_state=page.context.storage_state()) as abroad:
            there = abroad.new_page()
            there.goto(f"{live_server.url}/h/aegean/kitchen/?date=2027-03-01")
            see(there.get_by_role("heading", level=1)).to_contain_text("Monday 1 March")
            see(there.get_by_label("Day", exact=True)).to_have_value("2027-03-01")
