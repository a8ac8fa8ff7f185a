import pytest
from django.core.exceptions import ValidationError

from foods.models import Dish
from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.planning.runs import start_run
from optimisation.targets.fitting import FITTED, add_fitted_targets
from optimisation.targets.models import Targets
from tests.optimisation.planning.scenes import reread, solve_next_here
from tests.support.cast import client_of
from tests.support.kitchen import MONDAY, add_dish

pytestmark = pytest.mark.usefixtures("in_hotel")

CALORIES_ALONE = {"energy": 400}


def test_a_few_dishes_with_only_cost_and_calories_give_a_varied_week(manager):
    for number in range(6):
        add_dish(f"main-{number}", price=1 + number, nutrients=CALORIES_ALONE)
    add_dish("only-soup", "soup", nutrients=CALORIES_ALONE)
    add_dish("porridge", "cereal", ["breakfast"], nutrients=CALORIES_ALONE)
    client, offer = client_of(manager), "Make simple targets"
    assert offer in client.get(hotel_reverse("planning:plan")).text
    assert offer not in client.post(hotel_reverse("planning:fit_targets"), follow=True).text

    run = start_run(Targets.objects.get(name=FITTED), MONDAY, by=manager)
    solve_next_here()
    days = reread(run).report.menu.days
    assert [{meal: len(dishes) for meal, dishes in day.items()} for day in days] == 7 * [
        {"breakfast": 1, "lunch": 2, "dinner": 1}
    ]
    assert len({dish for day in days for dishes in day.values() for dish in dishes}) == 8


def test_a_gap_that_the_hotel_chose_is_kept(manager):
    for number, gap in enumerate([1, 1, 2]):
        add_dish(f"main-{number}", meals=["dinner"], min_gap=gap)
    add_fitted_targets(by=manager)
    assert list(Dish.objects.order_by("code").values_list("min_gap", flat=True)) == [3, 3, 2]


def test_without_calories_it_says_what_is_needed(manager):
    add_dish("stew", nutrients={})
    with pytest.raises(ValidationError, match="its energy"):
        add_fitted_targets(by=manager)
    assert not Targets.objects.filter(name=FITTED).exists()
