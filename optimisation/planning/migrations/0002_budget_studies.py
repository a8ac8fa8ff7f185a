from django.db import migrations, models

RUN_KINDS = [
    ("plan", "New menu"),
    ("replan", "Replan"),
    ("study_point", "Point of a study"),
    ("estimate", "Estimate of what the rules cost"),
    ("trial", "Trial of an eased rule"),
]
STUDY_KINDS = [("risk", "Risk study"), ("budget", "Budget study")]


class Migration(migrations.Migration):
    dependencies = [("planning", "0001_initial")]

    operations = [
        migrations.AlterModelOptions(
            "study", {"ordering": ["-pk"], "verbose_name": "study", "verbose_name_plural": "studies"}
        ),
        migrations.AlterModelOptions(
            "studypoint",
            {"ordering": ["pk"], "verbose_name": "point of a study", "verbose_name_plural": "points of studies"},
        ),
        migrations.AddField("study", "kind", models.CharField(choices=STUDY_KINDS, default="risk", max_length=6)),
        migrations.AddField("studypoint", "budget", models.FloatField(null=True)),
        migrations.AlterField("run", "kind", models.CharField(choices=RUN_KINDS, default="plan", max_length=12)),
    ]
