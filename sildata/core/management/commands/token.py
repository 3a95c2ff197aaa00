from argparse import ArgumentParser
from typing import Any

from sildata.core import services
from sildata.core.commands import DatabaseCommand
from sildata.core.editing import editing
from sildata.core.models import Role, Via


class Command(DatabaseCommand):
    help = "Print a new API token. Creates the user if new, and gives them the role on all plants."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user", metavar="USER")
        parser.add_argument("--role", required=True, choices=Role.values)

    def handle(self, *args: Any, **options: Any) -> None:
        with editing(None, Via.COMMAND) as editor:
            user = services.grant_role(editor, options["user"], options["role"])
            _, token = services.issue_token(editor, user, "Made on the command line")
        self.stdout.write(token)
