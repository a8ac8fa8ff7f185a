import pytest

from foods.models import Course, Dish, Meal, Recipe
from foods.upkeep.health import check_health
from foods.upkeep.obstacles import obstacles_in
from tests.foods.importing.sheets import load
from tests.support.cast import client_of

SERVE = "/h/aegean/data-health/serve/"


@pytest.fixture(autouse=True)
def kitchen(in_hotel):
    load("prices", "ingredient,pack size,price\nRice,1 kg,2", answers={"create": "yes"})
    lines = ["A,1,Rice,1,kg", "B,1,Rice,1,kg", "C,1,Rice,1,kg", "C,1,Saffron,1,g", "D,1,Stock,1,kg", "E,1,Rice,1,kg"]
    sheet = "\n".join(["name,portions,ingredient,quantity,unit", *lines, "Stock,1,Rice,1,kg"])
    load("recipes", sheet, answers={"create": "yes"})
    load("dishes", "name,course,meals,recipe\nA,main,lunch,A\nB,main,lunch,B\nC,main,lunch,C")


def test_the_largest_effect_comes_first_and_each_link_opens(chef):
    found = obstacles_in(check_health())
    assert [(each.title, each.dishes, [str(row.row) for row in each.rows]) for each in found] == [
        ("Ingredients that lack nutrients", 3, ["Rice", "Saffron"]),
        ("Recipes that no dish serves", 2, []),
        ("Ingredients with no price", 1, ["Saffron"]),
    ]
    client = client_of(chef)
    page = client.get("/h/aegean/data-health/").text
    for each in found:
        assert each.url in page and client.get(each.url, follow=True).status_code == 200


def test_recipes_become_dishes_once_and_a_dish_from_an_allergen_sheet_keeps_its_warning(chef):
    load("dishes", "dish,contains\nE,sesame")
    keys = list(Recipe.objects.filter(name__in="DE").values_list("pk", flat=True))
    sent = {"recipes": keys, "course": Course.objects.get(code="soup").pk, "meals": [Meal.objects.first().pk]}
    client = client_of(chef)
    assert "Stock" not in client.get(SERVE).text
    for _click in range(2):
        assert client.post(SERVE, sent).status_code == 302
    soups = Dish.objects.filter(course__code="soup", meals__isnull=False).order_by("name")
    assert [(dish.recipe.name, dish.allergens) for dish in soups] == [("D", {}), ("E", {"sesame": "contains"})]
    assert Dish.objects.count() == 5
