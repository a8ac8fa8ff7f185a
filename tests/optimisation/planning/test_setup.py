from decimal import Decimal

import pytest

from foods.models import Course, Dish
from foods.upkeep.health import check_health
from foods.upkeep.history import recording
from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.planning.runs import start_run
from optimisation.planning.setup import Answers, set_up
from optimisation.publishing.models import Board
from optimisation.targets.models import Targets
from optimisation.targets.review import review
from optimisation.targets.service import Service, Style
from tests.optimisation.planning.scenes import reread, solve_next_here
from tests.support.cast import client_of
from tests.support.kitchen import MONDAY

pytestmark = pytest.mark.usefixtures("in_hotel")

THIRTY_DISHES = {"main": 11, "soup": 3, "vegetable": 5, "starch": 3, "dessert": 4, "egg": 2, "cereal": 1, "fruit": 1}


def add_thirty_dishes():
    """Each has a name, a course and a cost, and nothing else."""
    for code, count in THIRTY_DISHES.items():
        course = Course.objects.get(code=code)
        for number in range(count):
            name = f"{code}-{number}"
            Dish.objects.create(code=name, name=name, course=course, price=Decimal(3 + number) / 10)


def answers(board="HB", **styles):
    return Answers({Board.objects.get(code=board): 80}, styles, Decimal(12))


def typed(**changes):
    guests = {f"guests_{Board.objects.get(code='HB').pk}": "80"}
    styles = {"breakfast": "buffet", "lunch": "buffet", "dinner": "choice"}
    return {"boards": ["HB"], **guests, **styles, "budget": "9,50", "start_date": MONDAY} | changes


@pytest.mark.parametrize(
    ("board", "meal", "style"),
    [
        ("BB", "breakfast", Style.BUFFET),
        ("HB", "dinner", Style.CHOICE),
        ("AI", "dinner", Style.BUFFET),
        ("FB", "dinner", Style.SET),
    ],
)
def test_each_way_of_serving_plans_with_thirty_bare_dishes(manager, board, meal, style):
    add_thirty_dishes()
    targets = set_up(answers(board, **{meal: style}), by=manager)
    assert check_health().left_out == 0
    run = start_run(targets, MONDAY, by=manager, seconds=3)
    solve_next_here()
    menu = reread(run).menu
    assert menu.valid
    assert Service(targets, menu.frozen.problem, MONDAY).style(1, meal) == style
    assert len({frozenset(day[meal]) for day in menu.plan.days}) > 1


def test_the_review_says_what_was_fitted(manager):
    add_thirty_dishes()
    eased = review(set_up(answers(), by=manager), MONDAY).eased
    assert "Dinner, Dessert: 2 on offer in place of 3." in eased
    assert "Dinner, Main: some dishes have no weight, so a guest is taken to have 1.2 servings." in eased


def test_the_home_page_leads_through_the_questions_to_the_plan_page(manager):
    add_thirty_dishes()
    client, page = client_of(manager), hotel_reverse("planning:setup")
    assert page in client.get(hotel_reverse("home")).text
    client.post(page, typed())
    second_click = client.post(page, typed())
    targets = Targets.objects.get(archived=False)
    assert second_click.url.endswith(f"plan/?targets={targets.pk}&start_date={MONDAY}")
    assert (targets.name, targets.daily_cost, targets.weeks) == ("Half board, choice menu", Decimal("9.5"), 4)
    assert list(Board.objects.exclude(usual_guests=None).values_list("code", "usual_guests")) == [("HB", 80)]


def test_a_board_without_guests_is_asked_about_and_nothing_is_saved(manager):
    page = client_of(manager).post(hotel_reverse("planning:setup"), typed(boards=["HB", "AI"])).text
    assert page.count("Say how many guests usually have this board.") == 1
    assert Targets.objects.count() == 3


def test_answering_again_keeps_targets_that_were_changed_by_hand(manager):
    first = set_up(answers(), by=manager)
    with recording([first], by=manager):
        Targets.objects.filter(pk=first.pk).update(weeks=1)
    assert set_up(answers(), by=manager).name == "Half board, buffet 2"
    assert Targets.objects.get(pk=first.pk).weeks == 1
