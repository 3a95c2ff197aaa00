"""Single sign-on by OpenID Connect. The provider says who someone is; their roles are granted here."""

import logging
import re
from collections.abc import Mapping
from itertools import count
from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from sildata.core.editing import editing
from sildata.core.models import User, Via
from sildata.core.services import save_user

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
        claims = provider.authorize_access_token(request)["userinfo"]
    except Exception as error:
        return _refuse(request, error)
    user = _user_for(claims)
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
    from authlib.integrations.django_client import OAuth  # Slow to import, and most sites never need it.

    return OAuth().register(
        "company",
        client_id=settings.OIDC_CLIENT_ID,
        client_secret=settings.OIDC_CLIENT_SECRET,
        server_metadata_url=f"{settings.OIDC_ISSUER.rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid profile email",
            "code_challenge_method": "S256",
            "default_timeout": 10,
        },
    )


def _refuse(request: HttpRequest, error: Exception) -> HttpResponse:
    logger.warning("Single sign-on failed: %r", error)
    messages.error(request, "Logging in with your company account failed. The server's log has the cause.")
    return redirect("login")


def _user_for(claims: Mapping[str, Any]) -> User:
    """The user of this identity, the one prepared for its verified address, or a new one with no role."""
    subject, email = claims["sub"], claims.get("email", "") if claims.get("email_verified") is True else ""
    with editing(None, Via.SYSTEM, "First single sign-on") as editor:
        if known := User.objects.filter(oidc_subject=subject).first():
            return known
        prepared = list(User.objects.filter(email__iexact=email, oidc_subject="")[:2]) if email else []
        if len(prepared) == 1:
            return save_user(editor, prepared[0], {"oidc_subject": subject})
        values = {
            "oidc_subject": subject,
            "username": _free_name(claims.get("preferred_username") or claims.get("email") or subject),
            "email": email,
            "first_name": claims.get("given_name", "")[:150],
            "last_name": claims.get("family_name", "")[:150],
        }
        return save_user(editor, User(), values)


def _free_name(wish: str) -> str:
    base = re.sub(r"[^\w.@+-]", "-", wish)[:140]
    names = (f"{base}-{number}" if number > 1 else base for number in count(1))
    return next(name for name in names if not User.objects.filter(username__iexact=name).exists())
