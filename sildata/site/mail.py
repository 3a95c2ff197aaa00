"""Django's SMTP backend, trusting the site's own authority too."""

import ssl
from functools import cached_property

from django.core.mail.backends import smtp

from sildata.site import certificates


class EmailBackend(smtp.EmailBackend):
    @cached_property
    def ssl_context(self) -> ssl.SSLContext:
        return certificates.client_context()

    def open(self) -> bool | None:
        try:
            return super().open()
        except ssl.SSLCertVerificationError as error:
            raise OSError(certificates.explain(error)) from error
        except ssl.SSLError as error:
            if not (self.use_ssl and error.reason in ("WRONG_VERSION_NUMBER", "RECORD_LAYER_FAILURE")):
                raise
        # The server greeted in plain text. Release 0.1.0 read smtps:// as STARTTLS, which is as safe.
        self.use_ssl, self.use_tls = False, True
        return self.open()
