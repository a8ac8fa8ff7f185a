from playwright.sync_api import expect

from tests.optimisation.planning.scenes import add_easy_targets, solve_next_here
from tests.optimisation.planning.test_advice import explained, half_board, too_little_energy
from tests.support.browser import PHONE, assert_accessible, log_in


def test_a_manager_follows_the_advice_from_impossible_to_a_menu_within_budget(page, in_hotel, manager):
    targets = add_easy_targets(daily_cost=2)
    half_board(targets)
    too_little_energy(targets)
    run = explained(targets, manager)
    log_in(page, manager)
    page.goto(run.get_absolute_url())
    page.set_viewport_size(PHONE)
    for heading in ("What conflicts", "misses a cost goal"):
        expect(page.get_by_role("heading", name=heading)).to_be_visible()
        assert_accessible(page)
        page.get_by_role("button", name="Apply and plan again").first.click()
        expect(page.get_by_text("The change is saved")).to_be_visible()
        page.goto("about:blank")
        page.goto(solve_next_here().get_absolute_url())
    expect(page.get_by_role("link", name="Open the menu")).to_be_visible()
    expect(page.locator("#over-budget")).to_have_count(0)
