"""Advice is followed through the pages, and has to give a menu."""

import html
import re
import time
from dataclasses import replace
from decimal import Decimal

import pytest

from foods.models import Allergen, Course, Dish, Family, FoodGroup, Meal
from foods.upkeep.history import last_change
from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.engine.conflicts.counting import counting_conflicts
from optimisation.engine.conflicts.explain import explain, explanations
from optimisation.engine.conflicts.loosening import current, loosens_downwards, steps
from optimisation.engine.conflicts.phrases import suggestion
from optimisation.engine.kinds import RuleKind
from optimisation.engine.result import Result, Rule
from optimisation.planning.advice import Advice
from optimisation.planning.finishing import finish
from optimisation.planning.models import Run
from optimisation.planning.queue.claims import claim_next
from optimisation.planning.runs import start_run
from optimisation.targets.freezing import freeze
from optimisation.targets.models import Targets
from optimisation.targets.suggestions.admin_links import suggestion_url, targets_url
from optimisation.targets.suggestions.amending import amendment_for
from optimisation.targets.suggestions.field_terms import FieldTerms
from tests.optimisation.planning.scenes import add_easy_targets, reread, solve_next_here
from tests.support.cast import client_of
from tests.support.kitchen import MONDAY, add_tiny_catalogue

pytestmark = pytest.mark.usefixtures("in_hotel")


def first_tried(problem):
    told = explanations(problem, time.monotonic() + 120)
    return next(each for each in told if all(c.suggestions and c.suggestions[0].verified for c in each))


def explained(targets, by, conflicts=first_tried):
    """An impossible run, without the second process that `plan` would start."""
    run = start_run(Targets.objects.get(pk=targets.pk), MONDAY, by=by, seed=1)
    finish(claim_next(), Result(status="impossible", conflicts=tuple(conflicts(run.frozen.problem))).to_json())
    return reread(run)


def page_of(run, user):
    return html.unescape(client_of(user).get(run.get_absolute_url()).text)


def buttons(page):
    return re.findall(r'name="way" value="(.*?)"', page)


def press(run, user, way):
    return client_of(user).post(hotel_reverse("planning:follow_advice", run.pk), {"way": way}, follow=True)


def half_board(targets):
    targets.meal_rules.create(meal=Meal.objects.get(code="breakfast"), served=False, minimum=30, maximum=50)


def too_little_energy(targets):
    targets.nutrient_limits.update(minimum=None, maximum=600)


def too_many_vegetables(targets):
    targets.group_limits.create(group=FoodGroup.objects.get(code="vegetables"), minimum=6)


def long_gaps(targets):
    Dish.objects.filter(course__code="main").update(min_gap=6)


def one_family(targets):
    Family.objects.create(code="stews", name="Stews", max_per_day=1).dishes.set(Dish.objects.filter(min_gap=2))


def theme(targets):
    targets.themes.create(name="Salad days", minimum=3).dishes.set(Dish.objects.filter(code="salad"))


def pins(targets):
    for code in ("main-1", "main-2"):
        targets.pins.create(day=1, meal=Meal.objects.get(code="lunch"), dish=Dish.objects.get(code=code))


def allergen(targets):
    targets.excluded_allergens.add(Allergen.objects.get(code="sesame"))


def station(targets):
    targets.course_rules.create(
        meal=Meal.objects.get(code="dinner"),
        course=Course.objects.get(code="vegetable"),
        weekdays=[2],
        minimum=3,
        take=1,
    )


def meal_shares(targets):
    targets.meal_rules.update(minimum=60)


CASES = [
    *([each] for each in (too_little_energy, too_many_vegetables, long_gaps, one_family, theme, pins, allergen)),
    [station],
    [meal_shares],
    [half_board, too_little_energy],
    [half_board, too_many_vegetables],
    [pins, too_many_vegetables],
]


@pytest.mark.parametrize("changes", CASES, ids=lambda changes: "-".join(each.__name__ for each in changes))
def test_the_first_way_out_was_tried_and_one_click_gives_a_menu(manager, changes):
    targets = add_easy_targets(penalty="none")
    for change in changes:
        change(targets)
    run = explained(targets, manager)
    page = page_of(run, manager)
    first = re.search(r'class="rows ways">(.*?)</li>', page, re.DOTALL)[1]
    assert "Tried: it gives a menu" in first
    press(run, manager, *buttons(first))
    again = solve_next_here()
    assert again.found_menu and again.start_plan


def test_every_preset_takes_its_advice_in_the_terms_of_its_fields(manager):
    """With a meal dropped, each value that is typed has to scale to at least what was tried, and not much more."""
    add_tiny_catalogue()
    client = client_of(manager)
    for targets in Targets.objects.all():
        targets.meal_rules.filter(meal__code="breakfast").update(served=False)
        Targets.objects.filter(pk=targets.pk).update(nutrition=True, weeks=1, penalty="none")
        targets.refresh_from_db()
        problem, form = freeze(targets, MONDAY).problem, client.get(targets_url(targets), follow=True).text
        rules = [
            Rule(kind, item.id, end)
            for kind in (RuleKind.NUTRIENT, RuleKind.GROUP)
            for item in getattr(problem, kind.collection)
            for end in ("min", "max")
            if getattr(item, end)
        ]
        tried, terms = {rule: steps(problem, rule)[:3][-1] for rule in rules}, FieldTerms(targets, problem)
        for rule, value in tried.items():
            way = terms.suggestion(suggestion(problem, rule, value))
            assert f'id="{suggestion_url(targets, way).partition("#")[2]}"' in form
            amendment_for(targets, problem, MONDAY, way).make(targets, by=manager, reason="")
        eased = freeze(targets, MONDAY).problem
        for rule, value in tried.items():
            looser_by = (current(eased, rule) - value) * (-1 if loosens_downwards(rule) else 1)
            assert 0 <= looser_by <= (0 if rule.kind == RuleKind.GROUP else value / 20), (targets, rule)


def test_half_board_is_told_the_number_to_type(manager):
    targets = add_easy_targets(penalty="none", day_percent=50)
    too_little_energy(targets)
    page = page_of(explained(targets, manager), manager)
    assert "at most 600 kcal of energy a day (300 kcal in your meals)" in page.lower() and "can be kept" not in page
    typed = re.search(r"Allow up to ([\d,]+) kcal", page)[1].replace(",", "")
    assert 2000 <= int(typed) <= 2500  # twice two mains of 500 to 520 kcal, and a margin
    targets.nutrient_limits.update(maximum=typed)
    start_run(targets, MONDAY, by=manager)
    assert solve_next_here().found_menu


def test_untried_advice_says_so_comes_last_and_has_no_button(manager):
    def last_one_tried(problem):
        (conflict,) = counting_conflicts(problem)
        *untried, last = conflict.suggestions
        return [replace(conflict, suggestions=(*untried, replace(last, verified=True)))]

    targets = add_easy_targets()
    long_gaps(targets)
    run = explained(targets, manager, last_one_tried)
    page = page_of(run, manager)
    assert page.index("Tried: it gives") < page.index("Not tried") and len(buttons(page)) == 1
    assert "no such advice" in press(run, manager, "0-0").text


def test_a_click_is_a_managers_counts_once_and_is_in_the_history(manager, chef):
    targets = add_easy_targets()
    too_many_vegetables(targets)
    run = explained(targets, manager, lambda problem: explain(problem, 120))
    way = buttons(page_of(run, manager))[0]
    assert not buttons(page_of(run, chef)) and press(run, chef, way).status_code == 403
    assert press(run, manager, way).redirect_chain == press(run, manager, way).redirect_chain
    assert Run.objects.count() == 2 and targets.group_limits.get().minimum == 2
    assert last_change(targets).by == manager and run.name in last_change(targets).reason
    assert "has been applied" in (page := page_of(run, manager)) and not buttons(page)


def test_a_stale_page_changes_nothing(manager):
    targets = add_easy_targets()
    too_many_vegetables(targets)
    run = explained(targets, manager)
    way = buttons(page_of(run, manager))[0]
    targets.group_limits.update(minimum=1)
    assert "have changed since this run" in press(run, manager, way).text
    assert Run.objects.count() == 1 and targets.group_limits.get().minimum == 1


@pytest.mark.parametrize("way", ["goal-day", "goal-menu"])
@pytest.mark.parametrize("main", [{"main_meals_percent": 50}, {"main_meals_percent": None, "main_meals_cost": 1}])
def test_a_missed_budget_leads_with_one_that_can_be_met(manager, way, main):
    start_run(add_easy_targets(daily_cost=Decimal(2), **main), MONDAY, by=manager)
    run = solve_next_here()
    page = page_of(run, manager)
    assert page.index("misses a cost goal on 7 of 7 days") < page.index("Cost per guest and day")
    assert "Menu found, over budget" in page and way in buttons(page)
    press(run, manager, way)
    again = solve_next_here()
    assert again.found_menu and not Advice(again).spans_over_budget and "over-budget" not in page_of(again, manager)


def test_a_run_that_was_ended_early_or_begun_again_says_so(chef):
    start_run(add_easy_targets(), MONDAY, by=chef)
    run = solve_next_here()
    assert "ended early" not in (page := page_of(run, chef)) and "begun again" not in page
    Run.objects.update(stop_asked=True, attempts=2, outcome="valid")
    assert "was ended early" in (page := page_of(run, chef)) and "begun again" in page


def test_rules_that_do_nothing_are_warned_of(manager):
    targets = add_easy_targets()
    targets.choice_rules.create(name="Veggie", course=Course.objects.get(code="main"))
    targets.themes.create(name="Eggs").meals.set(Meal.objects.filter(code="breakfast"))
    page = client_of(manager).get(targets_url(targets), follow=True).text
    assert "“Veggie” names no diet" in page and "do not serve Breakfast" in page and "No conflict found" not in page
