"""The planning pages in Chromium, with a real worker."""

import re

import pytest
from playwright.sync_api import expect

from foods.models import FoodGroup
from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.menus.models import Menu
from optimisation.planning.runs import start_run
from tests.optimisation.planning.scenes import add_easy_targets, cap_cheap_mains
from tests.support.browser import TABLET, assert_accessible, log_in
from tests.support.kitchen import MONDAY, add_tiny_menu
from tests.support.worker import cluster

PATIENCE_MS = 150_000


@pytest.fixture
def desk(page, in_hotel, manager):
    page.set_default_timeout(PATIENCE_MS)
    log_in(page, manager)
    return page


@pytest.fixture
def small_worker(transactional_db):
    with cluster(MENUPLANNING_WORKERS="1", MENUPLANNING_SOLVER_THREADS="2"):
        yield


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def follow(page, name):
    page.get_by_role("main").get_by_role("link", name=name).first.click()


def see(page, text):
    page.get_by_text(text).first.wait_for()


def test_an_empty_hotel_plans_four_weeks_and_publishes_them_to_its_staff(small_worker, desk, staff):
    assert_accessible(desk)
    press(desk, "Add the starter catalogue")
    follow(desk, "Plan a menu")
    desk.get_by_label("Seconds to search").fill("300")
    assert_accessible(desk)
    press(desk, "Plan")
    see(desk, "Found a menu")
    assert_accessible(desk)
    press(desk, "Use the best so far")
    see(desk, "Could it be cheaper?")
    assert_accessible(desk)
    follow(desk, "Open the menu")
    follow(desk, "Publish")
    press(desk, "Publish")
    desk.wait_for_url("**/versions/**")

    menu = Menu.objects.get()
    problem = menu.frozen.problem
    assert (menu.valid, menu.days, problem.risk.penalty) == (True, 28, "max")
    lunch = problem.dish(menu.plan.days[0]["lunch"][0]).name
    desk.goto(hotel_reverse("home"))
    expect(desk.locator(".served")).to_contain_text(lunch)
    assert_accessible(desk)
    log_in(desk, staff)
    expect(desk.get_by_role("main")).to_contain_text(lunch)
    expect(desk.get_by_role("main")).not_to_contain_text("€")


def test_a_run_waits_for_a_worker_and_then_explains_the_impossible(desk, manager):
    targets = add_easy_targets()
    targets.group_limits.create(group=FoodGroup.objects.get(code="vegetables"), minimum=3)
    desk.goto(start_run(targets, MONDAY, by=manager, method="exact", seconds=10).get_absolute_url())
    see(desk, "No worker is running.")
    with cluster(MENUPLANNING_WORKERS="1"):
        see(desk, "No menu can keep all of these rules.")
    assert_accessible(desk)
    desk.locator(".rows a[href*='#id_group_limits']").first.click()
    desk.wait_for_url("**/admin/**")
    expect(desk.locator(f"#{desk.url.partition('#')[2]}")).to_have_value(re.compile(r"^3(\.00)?$"))


def test_a_manager_replans_a_day_studies_risk_and_works_out_the_business(small_worker, desk):
    desk.set_viewport_size(TABLET)
    targets = add_easy_targets()
    cap_cheap_mains(targets, most=4)
    menu = add_tiny_menu(targets=targets)

    desk.goto(menu.get_absolute_url())
    press(desk, "Replan Thu")
    assert "Main-8" in desk.locator("#replanned").text_content()

    desk.goto(hotel_reverse("planning:studies"))
    desk.get_by_label("Targets").select_option(label="Tiny")
    desk.get_by_text("Misses, rounds and time").click()
    for name, value in {"max": "10", "expected": "", "draws": "1", "seconds": "10"}.items():
        desk.fill(f"[name={name}]", value)
    see(desk, "2 menus in about")
    assert_accessible(desk)
    press(desk, "Start the study")
    expect(desk.locator(".chart a")).to_have_count(2, timeout=PATIENCE_MS)
    assert_accessible(desk)
    desk.locator(".chart a").last.click()
    see(desk, "Keep this menu")

    desk.goto(hotel_reverse("planning:business"))
    desk.get_by_label("Half board: usual guests").fill("30")
    desk.get_by_label("Half board: revenue per guest", exact=True).fill("6")
    desk.get_by_label("Half board: revenue per guest, up to").fill("8")
    desk.get_by_label("Fixed costs a day", exact=True).fill("100")
    press(desk, "Save")
    expect(desk.locator(".figures")).to_contain_text("you expect 30")
    press(desk, "Estimate what the rules cost")
    press(desk, "Try it")
    see(desk, "Confirmed: saves")
    assert_accessible(desk)
    assert desk.evaluate("document.documentElement.scrollWidth <= innerWidth")
