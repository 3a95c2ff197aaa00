"""Single sign-on by OpenID Connect. The provider says who someone is; their roles are granted here."""

import logging
from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from sildata.core.models import User
from sildata.site import certificates
from sildata.site.users import identities
from sildata.site.users.claims import Identity, read_identity

logger = logging.getLogger(__name__)


@login_not_required
def start(request: HttpRequest) -> HttpResponse:
    provider = _provider()
    request.session["oidc_next"] = request.GET.get("next", "")
    try:
        return provider.authorize_redirect(request, request.build_absolute_uri(reverse("oidc-callback")))
    except Exception as error:
        return _refuse(request, error)


@login_not_required
def callback(request: HttpRequest) -> HttpResponse:
    provider = _provider()
    try:
        # Authlib checks the state, and the ID token's signature, issuer, audience, nonce and expiry.
        token = provider.authorize_access_token(request)
        identity = read_identity(token["userinfo"])
    except Exception as error:
        return _refuse(request, error)
    user = identities.linked_user(identity.subject)
    if user is None or identities.awaits_role(user):
        identity = read_identity(token["userinfo"], _userinfo(provider, token))
        try:
            user = identities.link_or_create(identity)
        except ValidationError as error:
            return _refuse(request, error)
        _report_missed_account(request, user, identity)
    if not user.is_active:
        messages.error(request, "Your account is deactivated. Ask an administrator.")
        return redirect("login")
    target = request.session.pop("oidc_next", "")
    auth.login(request, user, "django.contrib.auth.backends.ModelBackend")
    return redirect(
        target if target.startswith("/") and url_has_allowed_host_and_scheme(target, None) else "home"
    )


def _provider() -> Any:
    if not settings.OIDC_ISSUER:
        raise Http404
    from sildata.site.users import oidc_client  # Slow to import, and most sites never need it.

    return oidc_client.provider()


def _userinfo(provider: Any, token: dict[str, Any]) -> dict[str, Any]:
    """Okta, as the standard allows, leaves the names and `email_verified` out of the ID token."""
    if not provider.server_metadata.get("userinfo_endpoint"):
        return {}
    try:
        return provider.userinfo(token=token)
    except Exception as error:
        # It may be on a host that the firewall hides, as Entra ID's is. The next login asks again.
        logger.warning("Single sign-on got no answer from userinfo: %s", certificates.explain(error))
        return {}


def _report_missed_account(request: HttpRequest, user: User, identity: Identity) -> None:
    if not identities.awaits_role(user):
        return
    if not (others := [other for other in identities.users_with_email(identity.email) if other != user]):
        return
    if not identity.email_verified:
        why = "the provider does not vouch for the address (Entra ID needs the optional claim xms_edov)"
    elif len(others) > 1:
        why = "several users have the address"
    else:
        why = "that user is linked to another identity"
    logger.warning("Single sign-on of %s was not linked to %s: %s.", user, others[0], why)
    messages.warning(
        request,
        f"You are logged in as the new user “{user}”. "
        "If you should have another account, give this name to an administrator, who can link the two.",
    )


def _refuse(request: HttpRequest, error: Exception) -> HttpResponse:
    logger.warning("Single sign-on failed: %s: %r", type(error).__name__, certificates.explain(error))
    messages.error(request, "Logging in with your company account failed. The server's log has the cause.")
    return redirect("login")
