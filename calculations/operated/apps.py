from django.apps import AppConfig


class OperatedConfig(AppConfig):
    name = "calculations.operated"

    def ready(self) -> None:
        from calculations.operated import staleness  # noqa: F401
