"""Whatever is imported, edited, copied and published, no dish reads as safer than what people said of its parts."""

import random
from contextlib import suppress

import pytest

from foods.figures import Catalogue
from foods.importing.exporting import export_sheet
from foods.importing.importer import ImportRefused, check_import, import_sheet
from foods.models import Dish, Ingredient
from foods.upkeep.bulk_actions import change_together
from foods.upkeep.copying import copy_to_hotel, duplicate
from menuplanning.hotels.tenancy import hotel_scope
from tests.optimisation.publishing.dining import march, publish_dishes, served
from tests.support.api import Api
from tests.support.kitchen import add_dish, add_ingredient, add_recipe

SAFETY = ["contains", "may_contain", "unknown", "free"].index
# Written out apart from the code under test.
WIDER = {"barley": "gluten", "wheat": "gluten", "almonds": "nuts", "walnuts": "nuts"}
CODES = [*WIDER, "gluten", "nuts", "milk", "peanuts"]
RECIPES = {"pie": ["pâte", "pâté"], "dip": ["pâté", "oil"], "roll": ["pâte"]}


class Kitchen:
    """Acts at random, and notes the safest that each ingredient may read after what was said of it."""

    def __init__(self, seed, user, hotel, other_hotel):
        self.random, self.user, self.other_hotel, self.api = random.Random(seed), user, other_hotel, Api(user, hotel)
        self.foods = {name: add_ingredient(name, name=name, allergens={}) for name in ("pâte", "pâté", "oil")}
        for dish, names in RECIPES.items():
            add_dish(dish, recipe=add_recipe(dish, *((self.foods[name], 50) for name in names)))
        self.said = {name: dict.fromkeys(CODES, "unknown") for name in self.foods}
        self.old_reads = []
        self.publish()

    def pick(self):
        return self.random.choice(list(self.foods)), self.random.choice(CODES)

    def note(self, name, code, status):
        said = self.said[name]
        said[code] = status
        if code in WIDER and status != "free":
            said[WIDER[code]] = min(status, said[WIDER[code]], key=SAFETY)

    def declare_in_a_sheet(self):
        name, code = self.pick()
        import_sheet("ingredients", f"name,contains,may_contain,free_from\n{name},{code},,others".encode())
        self.said[name] = {each: "unknown" if WIDER.get(each) == code else "free" for each in CODES}
        self.note(name, code, "contains")

    def import_an_error_cell(self):
        with suppress(ImportRefused):
            import_sheet("ingredients", f"name,contains,free_from\n{self.pick()[0]},#N/A,others".encode())

    def warn_together(self):
        name, code = self.pick()
        change_together([self.foods[name]], allergens={code: "contains"}, by=self.user)
        self.note(name, code, "contains")

    def warn_during_an_import(self):
        name, code = self.pick()
        checked = check_import("ingredients", f"name,{code}\n{name},yes".encode())
        self.warn_together()
        with suppress(ImportRefused):
            checked.save()
            self.note(name, code, "contains")

    def read_for_later(self):
        path = f"ingredients/{self.foods[self.pick()[0]].pk}/"
        self.old_reads.append((export_sheet("ingredients", "csv"), path, self.api.get(path), self.as_stored()))

    def as_stored(self):
        return {food.name: food.allergens for food in Ingredient.objects.filter(name__in=self.foods)}

    def send_an_old_read(self):
        if self.old_reads:
            sheet, path, read, then = self.random.choice(self.old_reads)
            self.api.patch(path, read, 200 if then[read["name"]] == self.as_stored()[read["name"]] else 409)
            import_sheet("ingredients", sheet, skip_refused=True)

    def copy(self):
        dish = Dish.objects.get(code=self.random.choice(list(RECIPES)))
        [twin] = duplicate([dish], by=self.user)
        self.check(dish.code, Catalogue().figures(twin).allergens)
        copy_to_hotel([dish], self.other_hotel, by=self.user)
        with hotel_scope(self.other_hotel):
            copied = Dish.objects.get()
            self.check(dish.code, Catalogue().figures(copied).allergens)
            for row in (copied, copied.recipe, Ingredient.objects.all()):
                row.delete()

    def publish(self):
        publish_dishes([{"lunch": list(RECIPES)}], replace=True)

    def check(self, dish, shown):
        for code in CODES:
            safest = min((self.said[name][code] for name in RECIPES[dish]), key=SAFETY)
            assert SAFETY(shown.get(code, "unknown")) <= SAFETY(safest), (dish, code)


@pytest.mark.parametrize("seed", range(3))
def test_no_dish_reads_as_safer_than_its_ingredients_statements(seed, in_hotel, other_hotel, admin_user):
    kitchen = Kitchen(seed, admin_user, in_hotel, other_hotel)
    steps = [kitchen.declare_in_a_sheet, kitchen.read_for_later, kitchen.send_an_old_read] * 2
    steps += [kitchen.import_an_error_cell, kitchen.warn_together, kitchen.warn_during_an_import]
    steps += [kitchen.copy, kitchen.publish]
    read_as_free = 0
    for step in kitchen.random.sample(steps * 3, 3 * len(steps)):
        step()
        catalogue = Catalogue()
        for dish in RECIPES:
            shown = served(march(1), dish).declared.allergens
            kitchen.check(dish, shown)
            kitchen.check(dish, catalogue.figures(catalogue.dishes[dish]).allergens)
            read_as_free += "free" in shown.values()
    assert read_as_free
