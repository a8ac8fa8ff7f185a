import pytest

from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.menus.differences import differences
from optimisation.menus.edits.dishes import remove_dish, swap_dish
from optimisation.menus.edits.locks import lock_dish, lock_meals
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Menu
from optimisation.planning.models import Run
from optimisation.planning.queue.working import take_next_run
from optimisation.planning.replans import start_replan
from tests.optimisation.planning.scenes import reread, solve_next_here
from tests.support.cast import client_of
from tests.support.kitchen import add_tiny_menu


@pytest.fixture
def menu(in_hotel):
    return add_tiny_menu()


def edit(action, menu, by, *arguments):
    menu.refresh_from_db()
    action(menu, *arguments, revision=menu.revision, by=by)
    menu.refresh_from_db()


def changed_meals(before, menu):
    return {(each.day, each.meal) for each in differences(before, Menu.objects.get(pk=menu.pk).plan)}


@pytest.mark.django_db(transaction=True)
def test_a_day_is_replanned_around_its_locked_meal(menu, chef):
    edit(lock_meals, menu, chef, 4, "lunch")
    before, client = menu.plan, client_of(chef)
    for _ in range(2):
        client.post(hotel_reverse("planning:replan", menu.pk), {"scope": "day", "number": 4})
    run = Run.objects.get()
    take_next_run()
    assert reread(run).menu == menu and changed_meals(before, menu) == {(4, "dinner")}
    assert client.get(hotel_reverse("planning:run_progress", run.pk))["HX-Redirect"].startswith(menu.get_absolute_url())


def test_replanning_everything_keeps_a_locked_dish_and_saves(menu, chef):
    edit(lock_dish, menu, chef, PlacedDish(4, "dinner", "main-8"))
    start_replan(menu, "all", by=chef)
    after = solve_next_here().menu
    assert after == menu and after.valid and after.total_cost < menu.total_cost
    assert "main-8" in after.plan.days[3]["dinner"]


def test_mending_changes_only_what_it_must(menu, chef):
    edit(remove_dish, menu, chef, PlacedDish(4, "dinner", "main-8"))
    before = menu.plan
    start_replan(menu, "broken", by=chef)
    assert solve_next_here().menu.valid and changed_meals(before, menu) == {(4, "dinner")}


def test_a_day_is_replanned_while_another_is_still_broken(menu, chef):
    edit(remove_dish, menu, chef, PlacedDish(1, "dinner", "main-2"))
    before = menu.plan
    start_replan(menu, "day", 4, by=chef)
    run = solve_next_here()
    assert (run.outcome, run.menu, run.menu.valid) == ("partly", menu, False)
    assert {day for day, _meal in changed_meals(before, menu)} == {4}


def test_an_edit_made_meanwhile_is_never_overwritten(menu, chef):
    run = start_replan(menu, "day", 4, by=chef)
    edit(swap_dish, menu, chef, PlacedDish(4, "dinner", "main-8"), "main-3")
    edited = menu.plan
    copy = solve_next_here().menu
    assert copy != menu and copy.valid and changed_meals(edited, menu) == set()
    assert "Those changes stay" in client_of(chef).get(run.get_absolute_url()).text


def test_a_replan_of_a_deleted_draft_becomes_a_draft(menu, chef):
    start_replan(menu, "week", 1, by=chef)
    menu.delete()
    assert solve_next_here().menu == Menu.objects.get()


def test_a_day_that_does_not_exist_is_refused_on_the_calendar(menu, chef):
    for number in ("8", "-1", "²", "9" * 5000):
        answer = client_of(chef).post(hotel_reverse("planning:replan", menu.pk), {"scope": "day", "number": number})
        assert answer.url == menu.get_absolute_url()
    assert not Run.objects.exists()


def mains_of(plan, days):
    return {dish for day, _meal, dish in plan.servings() if day in days and dish.startswith("main")}


def test_a_day_that_is_already_the_cheapest_can_be_given_other_main_dishes(menu, chef):
    start_replan(menu, "day", 1, by=chef)
    assert mains_of(solve_next_here().menu.plan, [1]) == {"main-1", "main-2"}
    client_of(chef).post(hotel_reverse("planning:replan", menu.pk), {"scope": "day", "number": 1, "other_dishes": 1})
    after = solve_next_here().menu
    assert after == menu and after.valid and mains_of(after.plan, [1]).isdisjoint({"main-1", "main-2"})
    assert after.holds == menu.holds and after.frozen == menu.frozen


def test_other_dishes_leave_a_locked_dish_and_make_do_with_a_small_catalogue(menu, chef):
    edit(lock_dish, menu, chef, PlacedDish(4, "dinner", "main-8"))
    before = menu.plan
    start_replan(menu, "week", 1, by=chef, other_dishes=True)
    after = solve_next_here().menu
    kept = {day: same for day in range(1, 8) if (same := mains_of(before, [day]) & mains_of(after.plan, [day]))}
    assert after.valid and kept == {4: {"main-8"}}
