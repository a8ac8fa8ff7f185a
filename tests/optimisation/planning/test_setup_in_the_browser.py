from playwright.sync_api import expect

from optimisation.targets.models import Targets
from tests.optimisation.planning.test_setup import add_thirty_dishes
from tests.support.browser import LAPTOP, PHONE, assert_accessible, log_in
from tests.support.forms import page_of


def test_a_manager_answers_the_questions_and_opens_a_station_for_saturdays(page, in_hotel, manager):
    add_thirty_dishes()
    page.set_viewport_size(PHONE)
    log_in(page, manager)
    page.get_by_role("link", name="Answer five questions").click()
    page.get_by_role("checkbox", name="Half board").check()
    expect(page.get_by_role("group", name="Lunch")).to_be_hidden()
    page.get_by_role("textbox", name="Half board").fill("120")
    page.get_by_label("What may a guest's food cost").fill("8,50")
    assert_accessible(page)
    page.get_by_role("button", name="Make my targets").click()
    expect(page.get_by_text("“Half board, buffet” is ready")).to_be_visible()

    targets = Targets.objects.get(archived=False)
    page.set_viewport_size(LAPTOP)
    page.goto(page_of(targets))
    expect(page.get_by_label("Allowed miss")).to_be_hidden()
    page.get_by_role("button", name="Add a station").click()
    card = page.locator(f"#course_rules-{targets.station_rules().count()}")
    card.get_by_label("Meal", exact=True).select_option(label="Dinner")
    card.get_by_label("Course").select_option(label="Main")
    card.get_by_label("At least", exact=True).fill("5")
    card.get_by_label("Servings a guest takes").fill("1,2")
    card.get_by_label("Sat").check()
    assert_accessible(page)
    page.get_by_role("button", name="Save and continue editing").click()
    expect(page.get_by_text("Dinner: Main (Sat) · 5 on offer · 1.2 servings a guest")).to_be_visible()
    page.set_viewport_size(PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
