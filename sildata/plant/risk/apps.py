from django.apps import AppConfig


class RiskConfig(AppConfig):
    name = "sildata.plant.risk"

    def ready(self) -> None:
        from sildata.plant.risk import copying, in_force  # noqa: F401
