"""The `sildata` command."""

import os
import sys


def main() -> None:
    if sys.argv[1:2] == ["calc"]:
        # Needs no database, so it is spared Django's start-up.
        from calculations.calc_command import main as calc

        sys.exit(calc(sys.argv[2:]))

    os.environ["DJANGO_SETTINGS_MODULE"] = "sildata.site.settings"
    from django.core.management import execute_from_command_line

    # A command is a Python module, whose name cannot hold the hyphen of `verify-report`.
    command = [name if name.startswith("-") else name.replace("-", "_") for name in sys.argv[1:2]]
    execute_from_command_line(["sildata", *command, *sys.argv[2:]])
