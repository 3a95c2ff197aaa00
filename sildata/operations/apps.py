from django.apps import AppConfig


class OperationsConfig(AppConfig):
    name = "sildata.operations"

    def ready(self) -> None:
        from sildata.operations import services, tallying  # noqa: F401
        from sildata.operations.services import in_service  # noqa: F401
