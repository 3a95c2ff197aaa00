from typing import Any

from django.apps import AppConfig
from django.core.management import CommandError
from django.db.models.signals import pre_migrate
from django.utils.module_loading import autodiscover_modules

from sildata.core import search
from sildata.core.database import encoding_fault


class CoreConfig(AppConfig):
    name = "sildata.core"

    def ready(self) -> None:
        search.install()
        autodiscover_modules("panels")
        pre_migrate.connect(_check_encoding, sender=self)


def _check_encoding(**_: Any) -> None:
    if fault := encoding_fault():
        raise CommandError(fault)
