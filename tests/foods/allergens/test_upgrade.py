import sqlite3
from json import dumps, loads

from tests.support.installation import Installation

RELEASED = """gluten wheat crustaceans eggs fish peanuts soybeans milk nuts celery mustard sesame sulphites lupin
    molluscs"""
OTHERS = dict.fromkeys(RELEASED.split(), "free")
# By name: the hotel's list, the origin, what was stored, and what must differ afterwards.
FOODS = {
    "Couscous": ("eu", "plant", OTHERS | {"wheat": "contains"}, {"gluten": "contains"}),
    "Noodles": ("eu", "plant", OTHERS | {"gluten": "contains"}, {"wheat": None}),
    "Hake": ("eu", "fish", OTHERS, {"fish": "contains"}),
    "Prawn": ("eu", "shellfish", OTHERS, {"crustaceans": None, "molluscs": None}),
    "Rice": ("eu", "plant", OTHERS, {}),
    "Barley": ("us", "plant", OTHERS, dict.fromkeys(["gluten", "celery", "mustard", "sulphites", "lupin", "molluscs"])),
    "Millet": ("us", "plant", {"gluten": "free"}, {}),
}
FILL = """
import json
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
old = MigrationExecutor(connection).migrate([("foods", "0001_initial")]).apps.get_model
old("foods", "Allergen").objects.create(code="gluten", name="Gluten", in_eu_list=True)
hotels = {key: old("hotels", "Hotel").objects.create(slug=key, name=key, allergen_list=key) for key in ("eu", "us")}
for name, (key, origin, allergens, _) in json.loads(%r).items():
    food = old("foods", "Ingredient").objects.create(
        hotel=hotels[key], code=name, name=name, origin=origin, allergens=allergens
    )
kind = old("contenttypes", "ContentType").objects.create(app_label="foods", model="ingredient")
old("foods", "Change").objects.create(
    hotel=food.hotel, kind=kind, row_id=food.pk, name=name, differences=[["allergens", "nuts", "contains", None]]
)
"""


def test_stored_foods_move_to_the_cautious_side_and_are_listed(tmp_path):
    installation = Installation(tmp_path)
    installation.run("shell", "-c", FILL % dumps(FOODS))
    installation.run("migrate", "foods")
    database = sqlite3.connect(next(tmp_path.glob("*.sqlite3")))
    stored = dict(database.execute("select name, allergens from foods_ingredient"))
    listed = {name for [name] in database.execute("select name from foods_change where to_review")}
    codes = {code for [code] in database.execute("select code from foods_allergen")}
    database.close()
    for name, (_list, _origin, before, differences) in FOODS.items():
        assert loads(stored[name]) == {code: status for code, status in (before | differences).items() if status}
    assert listed == FOODS.keys() - {"Rice"}
    assert {"barley", "macadamias"} < codes
