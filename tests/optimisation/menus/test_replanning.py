import pytest
from django.core.exceptions import ValidationError

from foods.models import Dish
from optimisation.engine.planner import plan as make_plan
from optimisation.engine.result import Settings
from optimisation.menus.edits.dishes import remove_dish, swap_dish
from optimisation.menus.edits.locks import ban_dish, lock_dish, lock_meals
from optimisation.menus.edits.replanning import apply_replan, breaks_nothing_new, prepare_replan
from optimisation.menus.edits.steps import undo
from optimisation.menus.freshness import bring_up_to_date
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Menu
from tests.support.kitchen import add_tiny_menu


@pytest.fixture
def menu(in_hotel):
    return add_tiny_menu()


def solved(replan):
    settings = Settings(method="exact", threads=1, start=replan.start, free=replan.free)
    return make_plan(replan.problem, settings, lambda progress: None).menu


def test_a_replan_keeps_locks_and_bans_and_is_undone_in_one_step(menu, chef):
    lock_dish(menu, PlacedDish(4, "dinner", "main-8"), revision=1, by=chef)
    lock_meals(menu, 3, "lunch", revision=2, by=chef)
    ban_dish(menu, PlacedDish(1, "lunch", "main-1"), everywhere=True, revision=3, by=chef)
    before, replan = menu.plan, prepare_replan(menu, "all")
    assert apply_replan(menu, solved(replan), start=replan.start, by=chef) == menu
    stored = Menu.objects.get()
    assert stored.valid
    assert "main-8" in stored.plan.days[3]["dinner"]
    assert stored.plan.days[2]["lunch"] == ("main-5", "salad")
    assert "main-1" not in {dish for _, _, dish in stored.plan.servings()}
    undo(stored, revision=5, by=chef)
    assert Menu.objects.get().plan == before


def test_each_scope_frees_its_own_unlocked_meals(menu, chef):
    lock_meals(menu, 2, "lunch", revision=1, by=chef)
    remove_dish(menu, PlacedDish(5, "dinner", "main-2"), revision=2, by=chef)
    assert prepare_replan(menu, "day", 2).free == {(2, "dinner")}
    assert len(prepare_replan(menu, "week", 1).free) == 13
    assert prepare_replan(menu, "broken").free == {(5, "lunch"), (5, "dinner")}


def test_a_replan_of_nothing_is_refused(menu, chef):
    lock_meals(menu, 2, revision=1, by=chef)
    for scope, number in [("day", 2), ("day", 8), ("week", 2), ("week", None), ("month", 1), ("broken", None)]:
        with pytest.raises(ValidationError):
            prepare_replan(menu, scope, number)


def test_edits_made_elsewhere_while_it_ran_are_kept(menu, chef):
    start = prepare_replan(menu, "day", 4).start
    remove_dish(menu, PlacedDish(1, "lunch", "salad"), revision=1, by=chef)
    apply_replan(menu, start.with_meal(4, "dinner", ("main-3",)), start=start, by=chef)
    days = Menu.objects.get().plan.days
    assert (days[0]["lunch"], days[3]["dinner"]) == (("main-1",), ("main-3",))


@pytest.mark.parametrize("meanwhile", [(swap_dish, "main-4"), (lock_dish,)])
def test_a_replan_that_collides_with_an_edit_becomes_a_copy(menu, chef, meanwhile):
    start = prepare_replan(menu, "day", 4).start
    meanwhile[0](menu, PlacedDish(4, "dinner", "main-8"), *meanwhile[1:], revision=1, by=chef)
    theirs = menu.plan
    copy = apply_replan(menu, start.with_meal(4, "dinner", ("main-3",)), start=start, by=chef)
    assert Menu.objects.get(pk=menu.pk).plan == theirs
    assert (copy.name, copy.plan.days[3]["dinner"]) == ("Spring week (replanned)", ("main-3",))
    assert not copy.holds.dishes


def test_an_archived_dish_goes_only_from_the_replanned_day(menu, chef):
    Dish.objects.filter(code="salad").update(archived=True)
    bring_up_to_date(menu, revision=1, by=chef)
    replan = prepare_replan(menu, "day", 2)
    apply_replan(menu, solved(replan), start=replan.start, by=chef)
    assert [day for day, _, dish in sorted(menu.plan.servings()) if dish == "salad"] == [1, 3, 4, 5, 6, 7]


def test_a_nearest_menu_is_worth_having_only_if_it_breaks_nothing_new(menu):
    problem, start = menu.frozen.problem, menu.plan.with_meal(6, "dinner", ())
    assert breaks_nothing_new(problem, start, start.with_meal(4, "dinner", ("main-3",)))
    assert not breaks_nothing_new(problem, start, start.with_meal(4, "dinner", ()))
