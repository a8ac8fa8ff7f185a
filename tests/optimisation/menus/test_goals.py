"""A day that costs exactly its goal meets it on every page, however its prices were divided."""

from decimal import Decimal

import pytest

from optimisation.engine.checker import menu_figures
from optimisation.engine.problem import TOLERANCE
from optimisation.menus.advice.equivalents import stand_ins
from optimisation.menus.drafts import enter_menu
from optimisation.menus.holds import PlacedDish
from optimisation.menus.views.week_view import WeekView
from tests.support.kitchen import MONDAY, add_dish, add_ingredient, add_recipe, add_tiny_targets


@pytest.mark.parametrize(
    ("pack_price", "goal", "over"), [("0.30", "0.30", False), ("2.00", "2.00", False), ("2.00", "1.99", True)]
)
def test_three_thirds_of_a_pack_against_a_goal(in_hotel, chef, pack_price, goal, over):
    third = add_recipe("third", (add_ingredient("beans", pack_price, pack=(300, "g")), 100))
    for code in "abcd":
        add_dish(code, recipe=third, name=f"Beans {code}")
    targets, days = add_tiny_targets(daily_cost=Decimal(goal)), [{"lunch": ("a", "b"), "dinner": ("c",)}]
    menu = enter_menu(name="Thirds", targets=targets, start_date=MONDAY, days=days, by=chef)
    week, [stand_in] = WeekView(menu, 1), stand_ins(menu, PlacedDish(1, "lunch", "a"), search="Beans d").found
    assert (menu_figures(menu.frozen.problem, menu.plan).overshoot > TOLERANCE) is over
    assert (bool(week.days_over_goal), bool(week.whole.daily_cost.over), stand_in.over_goal) == (over, over, over)
