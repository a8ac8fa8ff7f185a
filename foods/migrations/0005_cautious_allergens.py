"""Takes back each “free” that nobody can be known to have stated, and lists what a chef should check.

The rules are written out here, so that later changes to foods.allergens do not change what an upgrade does.
"""

from typing import Any

from django.db import migrations

WARNINGS = ("contains", "may_contain")
RANK = {"contains": 0, "may_contain": 1, "free": 3}.get
KINDS = {
    "gluten": ("wheat", "rye", "barley", "oats", "spelt", "khorasan"),
    "nuts": ("almonds", "hazelnuts", "walnuts", "cashews", "pecans", "brazil_nuts", "pistachios", "macadamias"),
}
IMPLIES = [("spelt", "wheat"), ("khorasan", "wheat"), *((kind, p) for p, kinds in KINDS.items() for kind in kinds)]
OF_ORIGIN = {"dairy": "milk", "egg": "eggs", "fish": "fish"}
SHELLFISH = ("crustaceans", "molluscs")
US_LIST = {"wheat", "crustaceans", "eggs", "fish", "peanuts", "soybeans", "milk", "nuts", "sesame"}
EU_ONLY = {"gluten", "celery", "mustard", "sulphites", "lupin", "molluscs"}
STARTER_NOTE = "allergens are model-made estimates"


def cautious(stored: dict[str, str], origin: str, beyond_the_list: set[str]) -> dict[str, str]:
    statuses = dict(stored)

    def doubt(codes: Any) -> None:
        for code in codes:
            if statuses.get(code) == "free":
                del statuses[code]

    # “others” left nothing unknown. Where that is so, it cannot be told from a person's statements.
    if all(stored.get(code, "unknown") != "unknown" for code in US_LIST | EU_ONLY):
        doubt(beyond_the_list)
        for parent, kinds in KINDS.items():
            doubt(kinds if stored[parent] in WARNINGS else ())
    for code, wider in IMPLIES:
        if statuses.get(code) in WARNINGS and RANK(statuses[code], 2) < RANK(statuses.get(wider, ""), 2):
            statuses[wider] = statuses[code]
    if origin in OF_ORIGIN:
        statuses[OF_ORIGIN[origin]] = "contains"
    if origin == "shellfish" and not any(stored.get(code) in WARNINGS for code in SHELLFISH):
        doubt(SHELLFISH)
    return statuses


def make_cautious(apps: Any, schema_editor: Any) -> None:
    def table(app: str, name: str) -> Any:
        return apps.get_model(app, name)._base_manager.using(schema_editor.connection.alias)

    changes = table("foods", "Change")
    lists = dict(table("hotels", "Hotel").values_list("pk", "allergen_list"))
    for name in ("ingredient", "dish"):
        if not (foods := table("foods", name).in_bulk()):
            continue
        kind, _made = table("contenttypes", "ContentType").get_or_create(app_label="foods", model=name)
        history = changes.filter(kind=kind)
        for key, row_id, differences in list(history.values_list("pk", "row_id", "differences")):
            now = foods[row_id].allergens if row_id in foods else None
            warnings = [(part, old) for field, part, old, _new in differences if field == "allergens"]
            if now is not None and any(old in WARNINGS and RANK(old, 2) < RANK(now.get(c), 2) for c, old in warnings):
                changes.filter(pk=key).update(to_review=True)
        for food in foods.values():
            # The starter catalogue's estimates were made for both lists.
            beyond = EU_ONLY if lists[food.hotel_id] == "us" and STARTER_NOTE not in food.note else set()
            old = food.allergens
            new = cautious(old, "" if getattr(food, "recipe_id", None) else food.origin, beyond)
            if new == old:
                continue
            table("foods", name).filter(pk=food.pk).update(allergens=new)
            newest = history.filter(hotel=food.hotel_id, row_id=food.pk, state__isnull=False).order_by("pk")
            state = newest.values_list("state", flat=True).last()
            newest.update(state=None)
            codes = [code for code in old | new if old.get(code) != new.get(code)]
            changes.create(
                hotel_id=food.hotel_id,
                kind=kind,
                row_id=food.pk,
                name=food.name,
                action="upgraded",
                differences=[["allergens", code, old.get(code), new.get(code)] for code in codes],
                to_review=True,
                **({"state": state | {"allergens": new}} if state else {}),
            )


class Migration(migrations.Migration):
    dependencies = [("foods", "0004_changes_to_review")]
    operations = [migrations.RunPython(make_cautious, migrations.RunPython.noop)]
