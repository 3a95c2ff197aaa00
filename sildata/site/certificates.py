"""Which certificates of outside services are trusted: the machine's authorities, and SILDATA_CA_FILE."""

import ssl

from django.conf import settings

ADVICE = (
    "The address must use a host name that the server's certificate holds. "
    "If your own authority signed it, set SILDATA_CA_FILE to that authority's certificate."
)


def client_context() -> ssl.SSLContext:
    context = ssl.create_default_context()
    if settings.SILDATA_CA_FILE:
        context.load_verify_locations(settings.SILDATA_CA_FILE)
    return context


def explain(error: Exception) -> str:
    """The error's text, and for a refused certificate what to set."""
    text = str(error) or type(error).__name__
    # By its text, since each library wraps OpenSSL's error in one of its own.
    return f"{text} {ADVICE}" if "CERTIFICATE_VERIFY_FAILED" in text else text
