from typing import Any

from django.db import migrations

KINDS = [
    ("rye", "Rye", "Σίκαλη"),
    ("barley", "Barley", "Κριθάρι"),
    ("oats", "Oats", "Βρώμη"),
    ("spelt", "Spelt", "Ντίνκελ"),
    ("khorasan", "Khorasan wheat", "Σιτάρι χορασάν"),
    ("almonds", "Almonds", "Αμύγδαλα"),
    ("hazelnuts", "Hazelnuts", "Φουντούκια"),
    ("walnuts", "Walnuts", "Καρύδια"),
    ("cashews", "Cashews", "Κάσιους"),
    ("pecans", "Pecans", "Πεκάν"),
    ("brazil_nuts", "Brazil nuts", "Καρύδια Βραζιλίας"),
    ("pistachios", "Pistachios", "Φιστίκια Αιγίνης"),
    ("macadamias", "Macadamias", "Μακαντάμια"),
]


def add_kinds(apps: Any, schema_editor: Any) -> None:
    allergens = apps.get_model("foods", "Allergen").objects.using(schema_editor.connection.alias)
    # A new installation's empty table is filled whole after migrating.
    if allergens.exists():
        for position, (code, name, greek) in enumerate(KINDS, 15):
            allergens.get_or_create(code=code, defaults={"name": name, "names": {"el": greek}, "position": position})


class Migration(migrations.Migration):
    dependencies = [("foods", "0001_initial")]
    operations = [migrations.RunPython(add_kinds, migrations.RunPython.noop)]
