from django.apps import AppConfig


class LibraryConfig(AppConfig):
    name = "sildata.library"

    def ready(self) -> None:
        from sildata.library import flags  # noqa: F401
