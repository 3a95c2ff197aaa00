from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError

from sildata.core.commands import DatabaseCommand
from sildata.site.serving import parts, web


class Command(BaseCommand):
    help = "Run one part of a deployed site until stopped: web, worker or beat."
    requires_system_checks = []
    suppressed_base_arguments = DatabaseCommand.suppressed_base_arguments

    def add_arguments(self, parser: ArgumentParser) -> None:
        each = parser.add_subparsers(dest="part", required=True)
        server = each.add_parser("web", help="pages and API, in plain HTTP for the TLS proxy")
        server.add_argument(
            "--host", default=web.HOST, help="default %(default)s; only the proxy may reach it"
        )
        server.add_argument("--port", type=int, default=8000, help="default %(default)s")
        each.add_parser("worker", help="calculations, reports and imports; run one on each machine")
        each.add_parser("beat", help="the clock for periodic jobs; run one for the site")

    def handle(self, *args: Any, **options: Any) -> None:
        if not (settings.BEHIND_TLS and settings.REDIS_URL):
            raise CommandError(
                "A deployed site needs SILDATA_URL, as https://HOST, and REDIS_URL. "
                "To run everything on this computer alone, use `sildata serve`."
            )
        with parts.sharing_home():
            if options["part"] == "web":
                parts.run_web(options["host"], options["port"])
            elif options["part"] == "worker":
                parts.run_workers()
            else:
                parts.run_beat()
