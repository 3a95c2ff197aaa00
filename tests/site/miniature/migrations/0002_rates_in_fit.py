from django.db import migrations, models


def convert(apps, editor):
    apps.get_model("notes", "Note").objects.update(fit=models.F("fit") * 1e9)
    book = apps.get_model("notes", "Book").objects.create()
    apps.get_model("notes", "Note").objects.create(book=book, title="Converted")


class Migration(migrations.Migration):
    dependencies = [("notes", "0001_initial")]
    operations = [migrations.RenameField("Note", "rate", "fit"), migrations.RunPython(convert)]
