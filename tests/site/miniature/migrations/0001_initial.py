from django.db import migrations, models


class Migration(migrations.Migration):
    operations = [
        migrations.CreateModel("Book", [("id", models.BigAutoField(primary_key=True))]),
        migrations.CreateModel(
            "Note",
            [
                ("id", models.BigAutoField(primary_key=True)),
                ("book", models.ForeignKey("Book", models.PROTECT)),
                ("title", models.CharField(max_length=10)),
                ("text", models.TextField()),
                ("count", models.PositiveSmallIntegerField(null=True)),
                ("rate", models.FloatField(null=True)),
                ("done", models.BooleanField(null=True)),
                ("day", models.DateField(null=True)),
                ("at", models.DateTimeField(null=True)),
                ("token", models.UUIDField(null=True)),
                ("data", models.JSONField(null=True)),
                ("scan", models.BinaryField(null=True)),
            ],
        ),
        migrations.AddField("Book", "latest", models.ForeignKey("Note", models.PROTECT, "+", null=True)),
    ]
