from django.db import migrations, models


def count_days_served(apps, schema_editor):
    menus = apps.get_model("menus", "Menu")._base_manager.using(schema_editor.connection.alias)
    for pk, content in list(menus.values_list("pk", "content")):
        menus.filter(pk=pk).update(days_served=sum(any(day.values()) for day in content["days"]))


class Migration(migrations.Migration):
    dependencies = [("menus", "0001_initial")]

    operations = [
        migrations.AddField("menu", "days_served", models.PositiveSmallIntegerField(default=0, editable=False)),
        migrations.RunPython(count_days_served, migrations.RunPython.noop),
    ]
