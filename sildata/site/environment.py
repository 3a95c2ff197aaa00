"""The environment variables that can be wrong, refused by name before anything uses them."""

import os
import re
import ssl
import warnings
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import environ
from django.core.exceptions import ImproperlyConfigured

SQLITE, POSTGRESQL = "django.db.backends.sqlite3", "django.db.backends.postgresql"
STARTTLS_PORTS = (25, 587)


def database(home: Path) -> dict[str, Any]:
    config: dict[str, Any] = {"ENGINE": SQLITE, "NAME": home / "sildata.sqlite3"}
    if url := os.environ.get("DATABASE_URL"):
        config = _parse_database(url)
    if config["ENGINE"] == SQLITE:
        # Web server and workers write at once: a writer must queue at BEGIN, not fail halfway.
        options = {"transaction_mode": "IMMEDIATE", "timeout": 60, "init_command": "PRAGMA journal_mode=WAL"}
        return {**config, "OPTIONS": options}
    options = {"connect_timeout": 10, **config.get("OPTIONS", {})}
    config |= {"ENGINE": "sildata.site.postgresql", "OPTIONS": options}
    return {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True, **config}


def ca_file() -> str:
    if not (path := os.environ.get("SILDATA_CA_FILE", "")):
        return ""
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(path)
    except OSError as error:
        why = "holds no certificate in PEM format" if isinstance(error, ssl.SSLError) else "cannot be read"
        raise ImproperlyConfigured(f"SILDATA_CA_FILE is “{path}”, which {why}.") from None
    return str(Path(path).absolute())


def redis_url(ca_file: str) -> str:
    """With the TLS options in it, so that every connection to the broker has them."""
    url = os.environ.get("REDIS_URL", "")
    try:
        parts = urlsplit(url)
        usable = parts.scheme in ("redis", "rediss", "redis+socket") and parts.port != 0
    except ValueError:
        usable = False
    if url and not usable:
        raise ImproperlyConfigured("REDIS_URL must look like redis://:PASSWORD@HOST:6379/0.")
    # Celery takes several servers, with semicolons between.
    return ";".join(_with_certificate_checks(server, ca_file) for server in url.split(";"))


def mail_server() -> dict[str, Any]:
    """As Django's settings. The URL may hold a password, so it is not repeated."""
    if not (url := os.environ.get("SILDATA_EMAIL_URL")):
        return {"EMAIL_HOST": ""}
    try:
        config = environ.Env.email_url_config(url) if url.startswith("smtp") else {}
    except (ValueError, ImproperlyConfigured):
        config = {}
    if not (config.get("EMAIL_HOST") and config.get("EMAIL_PORT")):
        raise ImproperlyConfigured("SILDATA_EMAIL_URL must look like smtp+tls://USER:PASSWORD@HOST:587.")
    # django-environ reads smtps:// as STARTTLS, but it means TLS from the first byte.
    if url.startswith("smtps:") and config["EMAIL_PORT"] not in STARTTLS_PORTS:
        config |= {"EMAIL_USE_SSL": True, "EMAIL_USE_TLS": False}
    return {**config, "EMAIL_BACKEND": "sildata.site.mail.EmailBackend", "EMAIL_TIMEOUT": 30}


def time_zone() -> str:
    name = os.environ.get("SILDATA_TIME_ZONE") or "UTC"
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ImproperlyConfigured(
            f"SILDATA_TIME_ZONE is “{name}”, which is not a time zone such as Europe/Oslo."
        ) from None
    return name


def site_url() -> str:
    url = os.environ.get("SILDATA_URL", "").strip().rstrip("/").lower()
    if url and not re.fullmatch(r"https?://([a-z\d.-]+|\[[a-f\d:]+\])(:\d{1,5})?", url):
        raise ImproperlyConfigured("SILDATA_URL must look like https://sildata.example.com, with no path.")
    return url


def allowed_hosts() -> list[str]:
    return os.environ.get("SILDATA_ALLOWED_HOSTS", "127.0.0.1,localhost").replace(",", " ").split()


def log_format() -> str:
    style = os.environ.get("SILDATA_LOG_FORMAT") or "text"
    if style not in ("text", "json"):
        raise ImproperlyConfigured(f"SILDATA_LOG_FORMAT is “{style}”, but must be text or json.")
    return style


def _with_certificate_checks(url: str, ca_file: str) -> str:
    """Celery checks no certificate unless it is told to, nor if `ssl_cert_reqs` is misspelt."""
    if urlsplit(url).scheme != "rediss":
        return url
    address, _, query = url.partition("?")
    options = {"ssl_cert_reqs": "required", "ssl_check_hostname": "true"}
    if ca_file:
        options["ssl_ca_certs"] = ca_file
    options |= parse_qsl(query)
    wanted = options["ssl_cert_reqs"] = options["ssl_cert_reqs"].lower().removeprefix("cert_")
    if wanted not in ("required", "optional", "none"):
        raise ImproperlyConfigured(
            "In REDIS_URL, ssl_cert_reqs must be required or none. Leave it out to check the certificate."
        )
    if wanted == "none":
        options["ssl_check_hostname"] = "false"
    return f"{address}?{urlencode(options)}"


def _parse_database(url: str) -> dict[str, Any]:
    # The URL holds a password, so neither it nor the parser's complaint about it is repeated.
    try:
        with warnings.catch_warnings(action="ignore"):
            config = environ.Env.db_url_config(url)
    except (ValueError, ImproperlyConfigured):
        config = {}
    if config.get("ENGINE") not in (SQLITE, POSTGRESQL) or config.get("NAME") in (None, "", ":memory:"):
        raise ImproperlyConfigured(
            "DATABASE_URL must look like postgresql://USER:PASSWORD@HOST:5432/DATABASE. "
            "Leave it unset to use SQLite."
        )
    # PostgreSQL's URLs name a socket's folder as a percent-encoded host.
    return {**config, "HOST": unquote(config.get("HOST") or "")}
