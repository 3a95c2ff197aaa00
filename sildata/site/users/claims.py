"""What an OpenID Connect provider says about a person. Any claim but `sub` may be missing or null."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

Claims = Mapping[str, Any]

# Entra ID has no `email_verified`. Its `xms_edov` says that the owner of the address's domain is verified.
VERIFIED_CLAIMS = ("email_verified", "xms_edov")
NAME_LENGTH = 150


@dataclass(frozen=True)
class Identity:
    subject: str
    email: str
    email_verified: bool
    username: str
    first_name: str
    last_name: str


def read_identity(id_token: Claims, userinfo: Claims | None = None) -> Identity:
    subject = id_token.get("sub")
    if isinstance(subject, int):
        subject = str(subject)
    if not (isinstance(subject, str) and subject and subject.isprintable()):
        raise ValueError("The ID token has no usable `sub`.")
    sources = [id_token]
    # Only the ID token is signed, so the standard forbids using an answer about someone else.
    if userinfo and str(userinfo.get("sub")) == subject:
        sources.append(userinfo)

    def first(name: str) -> str:
        return next((text for source in sources if (text := _text(source.get(name)))), "")

    email, first_name, last_name = first("email"), first("given_name"), first("family_name")
    if not (first_name or last_name):
        first_name, _, last_name = first("name").rpartition(" ")
    return Identity(
        subject=subject,
        email=email,
        email_verified=_is_verified(email, sources),
        username=first("preferred_username") or email or subject,
        first_name=first_name[:NAME_LENGTH],
        last_name=last_name[:NAME_LENGTH],
    )


def _is_verified(email: str, sources: list[Claims]) -> bool:
    """A flag counts only for the address that it came with, and one "no" outweighs any "yes"."""
    flags = [
        source[name]
        for source in sources
        for name in VERIFIED_CLAIMS
        if source.get("email") == email and source.get(name) is not None
    ]
    # Some providers send the flag as text.
    return bool(flags) and all(flag is True or flag == "true" for flag in flags)


def _text(claim: Any) -> str:
    if not isinstance(claim, str):
        return ""
    return "".join(filter(str.isprintable, " ".join(claim.split())))
