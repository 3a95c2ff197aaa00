"""Which user a single sign-on identity logs in as."""

import re
from itertools import count
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from sildata.core.editing import Editor, Values, editing
from sildata.core.models import User, Via
from sildata.core.services import end_sessions, save_user
from sildata.site.users.claims import Identity

EMAIL_LENGTH = 254


def linked_user(subject: str) -> User | None:
    return User.objects.filter(oidc_subject=subject).first() if subject else None


def awaits_role(user: User) -> bool:
    """True of an account that a first login made, until an administrator acts on it."""
    return user.is_active and not (user.role or user.roles_by_plant or user.has_usable_password())


def users_with_email(email: str) -> list[User]:
    # Only A to Z may differ in case: a database would also take the dotless ı of another address for i.
    candidates = User.objects.filter(email__iexact=email).exclude(email="").order_by("pk")
    return [user for user in candidates if user.email.encode().lower() == email.encode().lower()]


def link_or_create(identity: Identity) -> User:
    """The user prepared for the identity's verified address, or else its own account, with no role."""
    email = identity.email if identity.email_verified and _can_be_stored(identity.email) else ""
    details = {"email": email, "first_name": identity.first_name, "last_name": identity.last_name}
    with editing(None, Via.SYSTEM, "Single sign-on") as editor:
        user = linked_user(identity.subject)
        if user and not awaits_role(user):
            return user
        prepared = [other for other in users_with_email(email) if not other.oidc_subject]
        if len(prepared) == 1:
            user = link(editor, prepared[0], identity.subject)
        if user is None:
            account = {"oidc_subject": identity.subject, "username": _free_name(identity.username)}
            return save_user(editor, User(), account | details)
        if user.get_full_name():
            del details["first_name"], details["last_name"]
        if user.email:
            del details["email"]
        return save_user(editor, user, details)


def save_with_identity(editor: Editor, user: User, values: Values) -> None:
    """As `save_user`, where the values may hold an `oidc_subject`."""
    save_user(editor, user, {name: value for name, value in values.items() if name != "oidc_subject"})
    if values.get("oidc_subject", user.oidc_subject) != user.oidc_subject:
        link(editor, user, values["oidc_subject"])


def link(editor: Editor, user: User, subject: str) -> User:
    """An empty subject unlinks. The account with no role that the identity had until now is closed."""
    holder = linked_user(subject)
    if holder and holder != user:
        if awaits_role(holder):
            # Without its address, lest a later login take it for a prepared account.
            save_user(editor, holder, {"oidc_subject": "", "is_active": False, "email": ""})
        elif not holder.is_active:
            save_user(editor, holder, {"oidc_subject": ""})
        else:
            raise ValidationError(
                {"oidc_subject": f"This identity logs in as {holder}. Unlink that user first."}
            )
    was_linked_otherwise = User.objects.filter(pk=user.pk).exclude(oidc_subject__in=("", subject)).exists()
    save_user(editor, user, {"oidc_subject": subject})
    if was_linked_otherwise:
        # The earlier identity may have been the wrong person's.
        end_sessions(user)
    return user


def choices(user: User) -> list[tuple[str, Any]]:
    """The identities that an administrator can pick for the user."""
    found: list[tuple[str, Any]] = [("", "Not linked")]
    if user.oidc_subject:
        found.append((user.oidc_subject, "Linked, as now"))
    others = User.objects.filter(role="").exclude(oidc_subject="").exclude(pk=user.pk).order_by("username")
    if waiting := [(other.oidc_subject, _describe(other)) for other in others if awaits_role(other)]:
        found.append(("Take over the login of", waiting))
    return found


def _describe(user: User) -> str:
    about = filter(None, [user.get_full_name(), user.email or "no verified address"])
    return f"{user} ({', '.join(about)})"


def _can_be_stored(email: str) -> bool:
    """Django can neither store nor send to an address such as jørn@example.com."""
    try:
        validate_email(email)
    except ValidationError:
        return False
    return len(email) <= EMAIL_LENGTH


def _free_name(wish: str) -> str:
    base = re.sub(r"[^\w.@+-]", "-", wish)[:140]
    names = (f"{base}-{number}" if number > 1 else base for number in count(1))
    taken = {name.casefold() for name in User.objects.values_list("username", flat=True)}
    return next(name for name in names if name.casefold() not in taken)
