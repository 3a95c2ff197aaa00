from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("notes", "0001_initial")]
    operations = [migrations.AlterField("Note", "title", models.CharField(max_length=10, unique=True))]
