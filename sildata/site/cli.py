"""The `sildata` command."""

import os
import sys
from typing import NoReturn

from sildata import __version__


def main() -> None:
    name, *arguments = sys.argv[1:] or ["--help"]
    if name == "help":
        name, arguments = (arguments or ["--help"])[0], ["--help"]
    try:
        if name == "calc":
            # Needs no database, so it is spared Django's start-up.
            from calculations.calc_command import main as calc

            sys.exit(calc(arguments))
        elif name == "verify-report":
            from reports.verify_command import main as verify

            sys.exit(verify(arguments))
        elif name in ("--version", "version"):
            print(f"sildata {__version__}")
        elif name in ("-h", "--help", "help"):
            from sildata.site.overview import overview

            print(overview())
        else:
            _run_in_django(name, arguments)
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)


def _run_in_django(name: str, arguments: list[str]) -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "sildata.site.settings"
    if name in ("serve", "run-part"):
        # The workers already take one core each.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import get_commands, load_command_class
    from django.db import DatabaseError
    from django.db.migrations.exceptions import MigrationSchemaMissing
    from django.db.utils import OperationalError

    from sildata.core.names import did_you_mean
    from sildata.site.overview import commands

    try:
        django.setup()
    except ImproperlyConfigured as error:
        _refuse(str(error))
    # A command is a Python module, whose name cannot hold the hyphen of `verify-report`.
    module = name.replace("-", "_")
    if module not in get_commands():
        _refuse(f"There is no command “{name}”.{did_you_mean(name, commands())} `sildata --help` lists them.")
    try:
        load_command_class(get_commands()[module], module).run_from_argv(["sildata", name, *arguments])
    except DatabaseError as error:
        # The other kinds, such as a broken constraint, are our own bugs and keep their traceback.
        if type(error) not in (DatabaseError, OperationalError, MigrationSchemaMissing):
            raise
        _refuse(f"The database cannot be used: {error}")


def _refuse(reason: str) -> NoReturn:
    sys.exit(f"sildata: {reason}")
