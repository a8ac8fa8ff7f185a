from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("planning", "0001_initial")]

    operations = [migrations.RenameField(model_name="run", old_name="free_days", new_name="free")]
