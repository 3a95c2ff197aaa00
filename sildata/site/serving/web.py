"""gunicorn, on a socket that stays open while it restarts."""

import errno
import os
import socket
from http.client import HTTPConnection, HTTPException
from typing import Any

from django.core.management import CommandError
from django.core.wsgi import get_wsgi_application
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

HOST = "127.0.0.1"


def listen(port: int, host: str = HOST) -> socket.socket:
    if not 0 <= port <= 65535:
        raise CommandError(f"A port is a number up to 65535, not {port}.")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno not in (errno.EADDRINUSE, errno.EACCES):
            raise CommandError(f"Cannot listen on “{host}”: {error.strerror}") from error
        why = "is in use" if error.errno == errno.EADDRINUSE else "is not open to this user"
        raise CommandError(f"Port {port} {why}. Choose another with --port.") from error


def answers(port: int) -> bool:
    connection = HTTPConnection(HOST, port, timeout=2)
    try:
        connection.request("GET", "/health/")
        return connection.getresponse().status == 200
    except (OSError, HTTPException):
        return False
    finally:
        connection.close()


class SiteLog(Logger):
    """gunicorn's own messages, in the format of the site's log."""

    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        self.error_log.handlers.clear()
        self.error_log.propagate = True


class WebServer(BaseApplication):
    def __init__(self, listener: socket.socket) -> None:
        self.listener = listener
        super().__init__()

    def load_config(self) -> None:
        options = {
            # gunicorn closes the one that it is given.
            "bind": f"fd://{os.dup(self.listener.fileno())}",
            "workers": 2,
            "threads": 8,
            "preload_app": True,
            "logger_class": SiteLog,
            "loglevel": "warning",
            "timeout": 120,
            # As long as nginx allows: an address may list a whole page of ticked rows.
            "limit_request_line": 8190,
            # A browser's idle connection would be waited for at shutdown.
            "keepalive": 0,
            "graceful_timeout": 3,
            "control_socket_disable": True,
        }
        for name in options.keys() & self.cfg.settings.keys():
            self.cfg.set(name, options[name])

    def load(self) -> Any:
        return get_wsgi_application()
