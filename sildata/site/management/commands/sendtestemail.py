from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.core.management.commands import sendtestemail


class Command(sendtestemail.Command):
    """Django's command, with the cause of a failure in place of a traceback."""

    help = "Try the mail server by sending a message to an address."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.EMAIL_HOST:
            raise CommandError("No mail server is set. Name one in SILDATA_EMAIL_URL.")
        try:
            super().handle(*args, **options)
        except OSError as error:
            server = f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}"
            raise CommandError(f"The mail server {server} did not take the message: {error}") from error
        self.stdout.write("The mail server took the message.")
