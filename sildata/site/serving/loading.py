import gc
import logging
from importlib import import_module

from django.conf import settings

from sildata.site.activity import log_jobs
from sildata.site.serving import workers


def preload() -> None:
    """Loaded once before the fork, the code is shared by all the processes."""
    logging.captureWarnings(True)
    import_module(settings.ROOT_URLCONF)
    workers.load_tasks()
    log_jobs()
    gc.freeze()
