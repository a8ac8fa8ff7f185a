"""The whole way of a new hotel, from its own files to a planned menu and the saving on last season's."""

import os
import re

from playwright.sync_api import expect

from optimisation.menus.models import Menu
from tests.foods.importing.kitchen_files import kitchen_files
from tests.support.browser import LAPTOP, PHONE, assert_accessible, log_in
from tests.support.worker import cluster

MOST_STEPS = 7


class Walk:
    """Counts each click that leads to another page."""

    def __init__(self, page):
        self.page, self.steps = page, []

    def click(self, role, name):
        self.page.get_by_role("main").get_by_role(role, name=name).first.click()
        self.steps.append(name)

    def see(self, text, patience_ms=40_000):
        try:
            self.page.get_by_text(text).first.wait_for(timeout=patience_ms)
        finally:
            if folder := os.environ.get("SCREENSHOTS"):
                self.page.screenshot(path=f"{folder}/{len(self.steps)}.png", full_page=True)

    def check_the_page(self):
        assert_accessible(self.page)
        self.page.set_viewport_size(PHONE)
        assert self.page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        self.page.set_viewport_size(LAPTOP)


def test_from_a_kitchens_files_to_a_planned_menu_and_a_saving(page, in_hotel, manager):
    page.set_default_timeout(60_000)
    log_in(page, manager)
    walk = Walk(page)
    walk.click("link", "Import your own sheets")
    files = [{"name": name, "mimeType": "text/plain", "buffer": content} for name, content in kitchen_files().items()]
    page.get_by_label("Your files").set_input_files(files)
    walk.see("Import your files")
    walk.click("button", "Check the files")
    walk.see("Found, in the order of importing")
    walk.check_the_page()
    walk.click("button", "Confirm the import")
    walk.see("Between you and a plan")
    walk.check_the_page()

    walk.click("link", "Answer five questions")
    page.get_by_role("checkbox", name="Half board").check()
    page.get_by_role("group", name="Dinner").get_by_label("One set menu").check()
    page.locator("input[name^=guests_]:visible").fill("60")
    page.get_by_label("What may a guest's food cost").fill("6")
    walk.see("Five questions")
    walk.click("button", "Make my targets")
    walk.see("is ready: press Plan")
    page.get_by_label("Seconds to search").fill("20")
    # For the test's sake only: the usual search would first have to be compiled.
    page.get_by_text("More options").click()
    page.get_by_label("Method").select_option("exact")
    with cluster(MENUPLANNING_WORKERS="1", MENUPLANNING_SOLVER_THREADS="1"):
        walk.click("button", re.compile("^Plan$"))
        walk.see(re.compile("Open the menu|No menu"), patience_ms=150_000)
    planned = Menu.objects.get(runs__isnull=False)
    assert planned.valid

    walk.click("button", "See the saving")
    walk.see("The swaps that save most")
    expect(page.get_by_text("Together these save")).to_be_visible()
    # The grid's 21 dishes cost 24.4472 at the list's prices.
    assert float(Menu.objects.get(runs=None, targets=planned.targets).total_cost) == 24.4472
    assert len(walk.steps) <= MOST_STEPS, walk.steps
