import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "sildata.site.settings")

app = Celery("sildata")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# The current app is per thread; the web server's other threads must find this one too.
app.set_default()
