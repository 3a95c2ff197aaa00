from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "sildata.site"

    def ready(self) -> None:
        from sildata.site import celery  # noqa: F401
        from sildata.site.status import pulse

        pulse.connect()
