"""A small buffet, with figures that can be worked out by hand. Call these in the hotel's scope."""

from decimal import Decimal

from foods.models import Course, Dish, Meal
from optimisation.menus.drafts import enter_menu
from optimisation.targets.models import Targets
from tests.support.kitchen import MONDAY, add_dish, free_of_all_but

# Price, rating and origin. The ratings 0, 1 and 2 are the appeals 1, 1.5 and 2, and a dish draws as it appeals.
MAINS = {
    "steak": ("4.00", 2, "meat"),
    "fish": ("3.00", 0, "fish"),
    "risotto": ("1.00", 0, "dairy"),
    "lasagne": ("2.00", 1, "meat"),
    "beans": ("0.50", 0, "plant"),
    "nuggets": ("2.50", 2, "poultry"),
}
DINNER = ("steak", "fish", "risotto", "bread", "oil")


def add_buffet_targets(**fields):
    """Dinner alone, without nutrients: one of three mains, a tenth spare, two standing items, and a steak night."""
    for code, (price, liking, origin) in MAINS.items():
        food = {"origin": origin, "allergens": free_of_all_but(), "nutrients": {}, "min_gap": 1}
        add_dish(code, meals=["dinner"], price=price, liking=liking, **food)
    defaults = {"weeks": 1, "daily_cost": 4, "main_meals_percent": 100, "nutrition": False}
    targets = Targets.objects.create(name="Buffet", **defaults | {"aim": "appeal", "goals_per": "week"} | fields)
    dinner, main = Meal.objects.get(code="dinner"), Course.objects.get(code="main")
    targets.meal_rules.create(meal=dinner, main=True, minimum=0, maximum=100)
    targets.course_rules.create(meal=dinner, course=main, minimum=3, maximum=3, take=1, spare_percent=10)
    for code, price, servings in (("bread", "0.10", 2), ("oil", "0.20", Decimal("0.5"))):
        dish = add_dish(code, "bread", meals=["dinner"], price=price, nutrients={})
        targets.standing_items.create(meal=dinner, dish=dish, servings=servings)
    night = targets.themes.create(name="Steak night", printed=True, weekdays=[3])
    night.meals.add(dinner)
    night.dishes.add(Dish.objects.get(code="steak"))
    targets.refresh_from_db()
    return targets


def add_buffet_menu(by, **fields):
    """Each day costs 1.1 × (4.00 / 2 + 3.00 / 4 + 1.00 / 4) + 0.30 = 3.60."""
    targets = Targets.objects.filter(name="Buffet").first() or add_buffet_targets(**fields)
    return enter_menu(name="Buffet", targets=targets, start_date=MONDAY, days=[{"dinner": DINNER}] * 7, by=by)
