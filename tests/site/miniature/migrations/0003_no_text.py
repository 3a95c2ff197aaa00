from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("notes", "0002_rates_in_fit")]
    operations = [
        migrations.RemoveField("Note", "text"),
        migrations.AddField("Note", "pages", models.IntegerField(default=1)),
    ]
