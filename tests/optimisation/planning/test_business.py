"""The tiny menu's seven lunches cost 12.70 and its dinners 12.00."""

from dataclasses import replace
from decimal import Decimal

import pytest

from foods.models import Price
from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.engine.problem import Choice
from optimisation.kitchen.covers import set_covers
from optimisation.menus.storing import store_plan
from optimisation.planning.business.accounts import Accounts, BreakEven
from optimisation.planning.business.assumptions import set_terms
from optimisation.planning.business.breakdown import Breakdown
from optimisation.planning.business.rule_costs import rule_costs, start_estimate, start_trial
from optimisation.planning.models import FixedCosts, Revenue
from optimisation.planning.queue.working import take_next_run
from optimisation.planning.runs import start_run
from optimisation.publishing.models import Board
from tests.optimisation.planning.scenes import add_easy_targets, cap_cheap_mains, reread, solve_next_here
from tests.support.cast import client_of
from tests.support.kitchen import MONDAY, add_tiny_menu, add_tiny_targets


@pytest.fixture
def menu(in_hotel):
    return add_tiny_menu()


def board(code):
    return Board.objects.get(code=code)


def enter(half=(6, None), full=(10, None), fixed=(100, None)):
    revenues = {board("HB"): half, board("FB"): full}
    set_terms(usual_guests={board("HB"): 30, board("FB"): 10}, revenues=revenues, fixed_costs=fixed)


def ends(amount):
    return pytest.approx([float(amount.low), float(amount.high)])


def test_covers_revenue_and_fixed_costs_give_share_margin_and_break_even(menu):
    enter()
    accounts, daily_food = Accounts(menu), (10 * 24.7 + 30 * 12) / 7
    assert ends(accounts.takings.food_cost) == [daily_food / 40] * 2
    assert ends(accounts.takings.food_share) == [daily_food / 280] * 2
    assert ends(accounts.daily_margin) == [280 - daily_food - 100] * 2
    assert accounts.break_even == BreakEven(21, 21, 21)
    assert [float(line.takings.food_cost.expected) for line in accounts.board_lines] == pytest.approx(
        [0, 12 / 7, 24.7 / 7, 24.7 / 7]
    )


def test_ranges_in_give_ranges_out(menu):
    enter(half=(4, 8), fixed=(100, 200))
    Price.objects.filter(ingredient__code="tomato").update(price_low="0.50", price_high="2.00")
    accounts = Accounts(menu)
    cheapest, dearest = 607 / 7 - 10 * 0.15, 607 / 7 + 10 * 0.30
    assert ends(accounts.takings.food_share) == [cheapest / 340, dearest / 220]
    assert ends(accounts.daily_margin) == [220 - dearest - 200, 340 - cheapest - 100]
    assert accounts.break_even == BreakEven(16, 32, 62)
    for parts in (Breakdown(accounts).by_meal(), Breakdown(accounts).by_group(), Breakdown(accounts).by_ingredient()):
        assert ends(accounts.takings.food_cost) == [
            float(sum(getattr(p.cost, end) for p in parts)) for end in ("low", "high")
        ]


def test_guests_who_pay_less_than_they_eat_never_break_even(menu):
    enter(half=(1, None), full=(1, None))
    assert Accounts(menu).break_even == BreakEven(None, None, None)


def test_a_day_without_covers_is_unknown_and_other_menus_guests_do_not_count(menu):
    Board.objects.filter(code="FB").update(targets=add_tiny_targets("Children"), usual_guests=500)
    set_covers({(MONDAY, board("HB")): 50})
    accounts = Accounts(menu)
    assert (accounts.days_with_covers, accounts.daily_guests) == (1, 50)
    assert accounts.takings.food_cost.expected == Decimal("1.2")
    assert accounts.takings.revenue is None and accounts.boards_without_revenue == [board("HB")]


def test_a_choice_counts_at_its_take_up_in_cost_and_carbon(menu):
    store_plan(menu, replace(menu.plan, choices=(Choice(day=1, meal="dinner", dish="main-2", choice="main-7"),)))
    accounts = Accounts(menu)
    assert ends(accounts.takings.food_cost) == [(24.7 + 0.1 * 1.0) / 7] * 2
    grams = 220 + 150 + 200 + 0.1 * 20 / 7
    assert Breakdown(accounts).carbon_kg() == pytest.approx(grams / 1000, rel=1e-6)


def test_a_missing_price_makes_the_cost_unknown_and_is_named(menu, manager):
    enter()
    Price.objects.filter(ingredient__code="tomato").delete()
    accounts = Accounts(menu)
    assert accounts.takings.food_cost is None and accounts.break_even is None
    assert "no price today: Salad." in client_of(manager).get(hotel_reverse("planning:business")).text


def test_a_backward_range_saves_nothing_and_revenue_is_for_managers(menu, manager, chef):
    half, address = board("HB").pk, hotel_reverse("planning:business_terms")
    answers = {f"guests-{half}": 30, f"low-{half}": "17.77", "low-fixed": 100, "high-fixed": 50}
    assert "Nothing was saved" in client_of(manager).post(address, answers).text
    assert not Revenue.objects.exists() and board("HB").usual_guests is None
    assert "17.77" in client_of(manager).post(address, answers | {"high-fixed": ""}, follow=True).text
    assert FixedCosts.objects.get().high == 100
    assert client_of(chef).post(address, answers).status_code == 403
    assert "17.77" not in client_of(chef).get(hotel_reverse("planning:business")).text


@pytest.mark.django_db(transaction=True)
def test_the_dearest_rule_is_estimated_and_a_replan_confirms_it(in_hotel, chef):
    targets = add_easy_targets()
    cap_cheap_mains(targets, most=3)
    start_run(targets, MONDAY, by=chef)
    menu = solve_next_here().menu
    estimate = start_estimate(menu, by=chef)
    take_next_run()
    [cost] = rule_costs(estimate := reread(estimate))
    # One more main-2 at 1.20 takes the place of the dearest main in use, main-6 at 2.00.
    assert (cost.change.rule[:3], cost.change.value) == (("group", "red_meat", "max"), 4)
    assert cost.estimate == pytest.approx(0.8 / 7, abs=1e-3) and cost.confirmed_saving is None

    assert start_trial(estimate, 0, by=chef) == start_trial(estimate, 0, by=chef)
    solve_next_here(), solve_next_here()
    assert rule_costs(estimate)[0].confirmed_saving == pytest.approx(0.8 / 7)
    assert targets.group_limits.get().maximum == 3 and list(targets.menus.filter(listed=True)) == [menu]
