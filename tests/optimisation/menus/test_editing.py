import random
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from optimisation.engine.checker import check_menu
from optimisation.menus.edits import steps
from optimisation.menus.edits.dishes import add_dish, move_dish, remove_dish, swap_dish, trade_dishes
from optimisation.menus.edits.locks import ban_dish, lift_bans, lock_dish, lock_meals
from optimisation.menus.edits.steps import ChangedMeanwhile, redo, undo
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Menu
from tests.support.kitchen import add_tiny_menu

LUNCH, SALAD, DINNER = (
    PlacedDish(1, "lunch", "main-1"),
    PlacedDish(1, "lunch", "salad"),
    PlacedDish(1, "dinner", "main-2"),
)


@pytest.fixture
def menu(in_hotel):
    return add_tiny_menu()


@pytest.fixture
def do(menu, chef):
    def run(action, *args, **options):
        action(menu, *args, revision=menu.revision, by=chef, **options)
        return Menu.objects.get(pk=menu.pk)

    return run


def test_a_swap_is_stored_with_its_cost_and_verdict(do):
    stored = do(swap_dish, LUNCH, "main-7")
    assert stored.plan.days[0]["lunch"] == ("main-7", "salad")
    assert (stored.valid, stored.total_cost, stored.revision) == (True, Decimal("25.90"), 2)
    assert stored.dishes_used.count() == 9


def test_a_change_may_break_a_rule_and_the_draft_says_so(do):
    stored = do(remove_dish, DINNER)
    assert not stored.valid
    assert "course" in {fault["rule"] for fault in stored.faults}
    assert do(add_dish, DINNER).valid


def test_a_dish_moves_to_another_meal(do):
    assert do(move_dish, SALAD, 2, "dinner").plan.days[:2] == (
        {"lunch": ("main-1",), "dinner": ("main-2",)},
        {"lunch": ("main-3", "salad"), "dinner": ("main-4", "salad")},
    )


@pytest.mark.parametrize("other", ["main-3", ""])
def test_two_dishes_trade_places(do, other):
    days = do(trade_dishes, DINNER, PlacedDish(2, "lunch", other)).plan.days
    assert (days[0]["dinner"], days[1]["lunch"]) == (("main-3",), ("main-2", "salad"))


def test_a_change_that_makes_no_sense_is_refused_and_nothing_is_saved(menu, do, subtests):
    for action, args, cause in [
        (add_dish, [SALAD], "already served"),
        (add_dish, [PlacedDish(8, "lunch", "salad")], "no such day"),
        (add_dish, [PlacedDish(0, "lunch", "salad")], "no such day"),
        (add_dish, [PlacedDish(1, "breakfast", "salad")], "no such day or meal"),
        (swap_dish, [LUNCH, "caviar"], "not among the dishes"),
        (remove_dish, [PlacedDish(1, "dinner", "salad")], "not served there"),
        (move_dish, [SALAD, 2, "lunch"], "already served"),
        (trade_dishes, [SALAD, PlacedDish(2, "dinner", "")], "no dish of the same course"),
        (lock_meals, [9], "no such day"),
        (lift_bans, ["salad"], "not banned"),
        (undo, [], "nothing to undo"),
        (redo, [], "nothing to redo"),
    ]:
        with subtests.test(cause):
            before = menu.plan
            with pytest.raises(ValidationError, match=cause):
                do(action, *args)
            stored = Menu.objects.get()
            assert (stored.plan, stored.revision, stored.changes.count()) == (before, 1, 0)


def test_a_locked_dish_stays_until_it_is_unlocked(do):
    do(lock_dish, LUNCH)
    for action, *args in [(remove_dish,), (swap_dish, "main-7"), (move_dish, 2, "dinner"), (ban_dish,)]:
        with pytest.raises(ValidationError, match="locked"):
            do(action, LUNCH, *args)
    do(lock_dish, LUNCH, locked=False)
    assert LUNCH not in do(remove_dish, LUNCH).plan.servings()


def test_a_locked_day_gains_and_loses_nothing(do):
    assert do(lock_meals, 1).holds.meals == {(1, "lunch"), (1, "dinner")}
    with pytest.raises(ValidationError, match="locked"):
        do(move_dish, PlacedDish(2, "lunch", "salad"), 1, "dinner")
    with pytest.raises(ValidationError, match="locked"):
        do(remove_dish, SALAD)
    do(lock_meals, 1, "lunch", locked=False)
    assert SALAD not in do(remove_dish, SALAD).plan.servings()


def test_a_ban_at_one_meal_leaves_the_others(do):
    assert do(ban_dish, SALAD).plan.days[1]["lunch"] == ("main-3", "salad")
    with pytest.raises(ValidationError, match="banned"):
        do(add_dish, SALAD)
    do(lift_bans, "salad")
    assert SALAD in do(add_dish, SALAD).plan.servings()


def test_a_ban_from_the_menu_takes_the_dish_off_every_day(do):
    stored = do(ban_dish, SALAD, everywhere=True)
    assert "salad" not in {dish for _, _, dish in stored.plan.servings()}
    assert not stored.dishes_used.filter(dish__code="salad").exists()


def test_the_second_of_two_editors_is_told_and_overwrites_nothing(menu, chef, manager):
    theirs = Menu.objects.get()
    swap_dish(menu, LUNCH, "main-7", revision=1, by=chef)
    with pytest.raises(
        ChangedMeanwhile, match=r"chef changed this menu first\. Mon 1 Mar · Lunch: swapped Main-1 for Main-7"
    ):
        remove_dish(theirs, SALAD, revision=1, by=manager)
    with pytest.raises(ChangedMeanwhile):
        undo(theirs, revision=1, by=manager)
    assert Menu.objects.get().plan.days[0]["lunch"] == ("main-7", "salad")


def test_any_run_of_changes_is_undone_and_redone_exactly(menu, do):
    def state(stored):
        assert stored.valid == (check_menu(stored.frozen.problem, stored.plan) == [])
        return stored.plan, stored.holds, stored.total_cost, stored.faults

    chance, states = random.Random(1), [state(Menu.objects.get())]
    while len(states) < 15:
        serving = PlacedDish(*chance.choice(sorted(menu.plan.servings())))
        other, day = f"main-{chance.randint(1, 8)}", chance.randint(1, 7)
        action, *args = chance.choice(
            [(swap_dish, other), (remove_dish,), (move_dish, day, "dinner"), (lock_dish,), (ban_dish,)]
        )
        try:
            states.append(state(do(action, serving, *args)))
        except ValidationError:
            continue
    assert [state(do(undo)) for _ in states[1:]] == states[-2::-1]
    assert [state(do(redo)) for _ in states[1:]] == states[1:]


def test_a_new_change_ends_what_could_be_redone(do):
    do(remove_dish, SALAD)
    do(undo)
    do(lock_dish, LUNCH)
    with pytest.raises(ValidationError, match="nothing to redo"):
        do(redo)


def test_only_the_latest_steps_are_kept(do, monkeypatch):
    monkeypatch.setattr(steps, "STEPS_KEPT", 2)
    for day in (1, 2, 3):
        stored = do(lock_meals, day)
    assert [step.summary for step in stored.changes.all()] == ["Locked Tue 2 Mar.", "Locked Wed 3 Mar."]
