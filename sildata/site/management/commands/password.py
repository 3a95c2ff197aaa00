from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from sildata.core.commands import DatabaseCommand
from sildata.core.editing import editing
from sildata.core.models import Role, User, Via
from sildata.core.names import did_you_mean
from sildata.core.services import grant_role
from sildata.site.passwords import new_password


class Command(DatabaseCommand):
    help = "Give a user a new random password and print it. The old one stops working."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user", metavar="USER")
        parser.add_argument(
            "--role", choices=Role.values, help="create the user if new, and give this role on all plants"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        name, role = options["user"], options["role"]
        with editing(None, Via.COMMAND) as editor:
            user = grant_role(editor, name, role) if role else User.objects.filter(username=name).first()
            if user is None:
                hint = did_you_mean(name, list(User.objects.values_list("username", flat=True)))
                raise CommandError(f"There is no user “{name}”.{hint} With --role, one is created.")
            if not user.is_active:
                raise CommandError(f"“{name}” is deactivated, and could not log in with any password.")
            password = new_password(editor, user)
        self.stdout.write(password)
