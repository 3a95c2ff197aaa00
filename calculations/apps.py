from django.apps import AppConfig


class CalculationsConfig(AppConfig):
    name = "calculations"

    def ready(self) -> None:
        from calculations import staleness, upgrading  # noqa: F401
