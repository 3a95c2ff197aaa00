"""Users and their API tokens."""

import hashlib
import secrets

from axes.utils import reset as lift_lockout
from django.contrib.auth.hashers import make_password
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db.models import F
from django.utils import timezone

from sildata.core.editing import Editor, Values, editing
from sildata.core.models import ApiToken, ChangeSet, User, Via


def save_user(editor: Editor, user: User, values: Values) -> User:
    """`password` is plain text, and stays out of the log. A new user has none unless given."""
    values = dict(values)
    password = values.pop("password", "")
    user.password = user.password or make_password(None)
    was_active = User.objects.filter(pk=user.pk).values_list("is_active", flat=True).first()
    editor.save(user, values)
    # On reactivation too, since release 0.1.0 left a deactivated user's sessions and tokens in place.
    if was_active is not None and was_active != user.is_active:
        end_sessions(user)
        for token in user.tokens.filter(revoked_at=None):
            revoke_token(editor, token)
        # A deactivated user's right password counts as a wrong one.
        lift_lockout(username=user.username)
    if password:
        try:
            validate_password(password, user)
        except ValidationError as error:
            raise ValidationError({"password": error.messages}) from None
        set_password(editor, user, password)
    return user


def set_password(editor: Editor, user: User, password: str) -> None:
    editor.note(user, {"Password": (None, "set")})
    user.set_password(password)
    user.save(update_fields=["password"])
    lift_lockout(username=user.username)


def change_own_password(user_id: int, password: str) -> User:
    # This needs no role, so the editor gets no user whose role it would check. The log still names them.
    with editing(None, Via.PAGE) as editor:
        user = User.objects.get(pk=user_id)
        editor.change_set = ChangeSet.objects.create(user=user, via=Via.PAGE)
        set_password(editor, user, password)
    return user


def end_sessions(user: User) -> None:
    """Logs the user out in every browser."""
    User.objects.filter(pk=user.pk).update(session_version=F("session_version") + 1)
    user.refresh_from_db(fields=["session_version"])


def grant_role(editor: Editor, username: str, role: str) -> User:
    """Creates the user if new, without a password."""
    user = User.objects.filter(username=username).first() or User()
    return save_user(editor, user, {"username": username, "role": role})


def issue_token(editor: Editor, user: User, name: str, secret: str = "") -> tuple[ApiToken, str]:
    if not User.objects.filter(pk=user.pk, is_active=True).exists():
        raise ValidationError(f"“{user}” is deactivated, and could not use a token.")
    secret = secret or secrets.token_hex(20)
    return editor.save(ApiToken(user=user, sha256=_digest(secret)), {"name": name}), secret


def revoke_token(editor: Editor, token: ApiToken) -> None:
    if token.revoked_at is None:
        editor.save(token, {"revoked_at": timezone.now()})


def find_token(secret: str) -> ApiToken | None:
    """Also a revoked one."""
    return ApiToken.objects.filter(sha256=_digest(secret)).first()


def user_with_token(secret: str) -> User | None:
    return User.objects.filter(
        tokens__sha256=_digest(secret), tokens__revoked_at=None, is_active=True
    ).first()


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
