from decimal import Decimal

import pytest

from optimisation.engine.checker import check_menu
from optimisation.menus.advice import savings
from optimisation.menus.advice.alternatives import alternatives, swapped
from optimisation.menus.advice.savings import best_swaps
from optimisation.menus.edits.dishes import remove_dish, swap_dish
from optimisation.menus.edits.locks import ban_dish, lock_dish
from optimisation.menus.holds import PlacedDish
from optimisation.menus.views.fault_labels import labelled
from tests.support.kitchen import add_dish, add_tiny_menu, nutrients


@pytest.fixture
def menu(in_hotel):
    add_dish("broth", name="Bouillon léger", price="0.10", nutrients=nutrients(50))
    return add_tiny_menu()


def test_alternatives_come_cheapest_first_with_what_the_checker_would_find(menu):
    found = alternatives(menu, 2, "lunch", "main-3", course="main").judged
    assert [each.dish.id for each in found] == ["broth", *(f"main-{number}" for number in (1, 2, 4, 5, 6, 7, 8))]
    assert found[1].extra_cost == Decimal("-0.40")
    for each in found:
        assert set(each.breaks) == set(
            check_menu(menu.frozen.problem, swapped(menu.plan, 2, "lunch", "main-3", each.dish.id))
        )
    assert [each.dish.id for each in found if not each.breaks] == ["main-7", "main-8"]
    labels = labelled(menu.frozen.problem, [*found[0].breaks, *found[1].breaks])
    assert set(labels) == {"Energy too low", "Lunch too light", "Dinner too heavy", "Repeats too soon"}


def test_of_dishes_that_break_several_rules_the_nearest_to_fitting_come_first(menu):
    add_dish("heavy", price="9.00", nutrients=nutrients(900))
    several = alternatives(menu, 2, "lunch", "main-3", course="main").sections[2]
    counts = [len(each.breaks) for each in several]
    assert counts == sorted(counts) and several[-1].dish.id == "broth" and len(several) > 1


def test_a_search_ignores_case_and_accents(menu):
    assert [each.dish.id for each in alternatives(menu, 1, "lunch", search="LEGER bouil").judged] == ["broth"]


def test_a_banned_dish_is_not_offered(menu, chef):
    ban_dish(menu, PlacedDish(1, "lunch", "main-1"), everywhere=True, revision=1, by=chef)
    assert "main-1" not in {each.dish.id for each in alternatives(menu, 3, "dinner").judged}


def test_a_rule_already_broken_counts_against_a_dish_only_if_it_gets_worse(menu, chef):
    remove_dish(menu, PlacedDish(1, "dinner", "main-2"), revision=1, by=chef)
    (mending,) = alternatives(menu, 1, "dinner", search="main-2").judged
    assert (mending.breaks, len(mending.mends)) == ([], len(menu.faults))
    (worse,) = alternatives(menu, 1, "lunch", "main-1", search="broth").judged
    assert [fault.rule for fault in worse.breaks] == ["nutrient_min"]


def test_the_best_swaps_save_what_they_say_and_keep_every_rule(menu, chef):
    found, cost = best_swaps(menu), menu.total_cost
    amounts = [swap.amount for swap in found.swaps]
    assert amounts == sorted(amounts, reverse=True)
    assert amounts[0] == Decimal("1.00")
    assert (4, "dinner", "main-8") in [swap.serving for swap in found.swaps]
    for swap in reversed(found.swaps):
        swap_dish(menu, swap.serving, swap.other.id, revision=menu.revision, by=chef)
        assert menu.valid
    assert cost - menu.total_cost == found.total


def test_a_locked_dish_is_not_saved_on(menu, chef):
    lock_dish(menu, PlacedDish(4, "dinner", "main-8"), revision=1, by=chef)
    assert (4, "dinner", "main-8") not in [swap.serving for swap in best_swaps(menu).swaps]


def test_a_search_for_savings_that_was_cut_short_says_so(menu, monkeypatch):
    monkeypatch.setattr(savings, "MOST_TRIED", 2)
    assert not best_swaps(menu).complete
