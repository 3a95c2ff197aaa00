"""Users and their API tokens."""

import hashlib
import secrets

from django.contrib.auth.hashers import make_password
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.utils import timezone

from sildata.core.editing import Editor, Values
from sildata.core.models import ApiToken, User


def save_user(editor: Editor, user: User, values: Values) -> User:
    """`password` is plain text, and stays out of the log. A new user has none unless given."""
    values = dict(values)
    password = values.pop("password", "")
    user.password = user.password or make_password(None)
    editor.save(user, values)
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


def grant_role(editor: Editor, username: str, role: str) -> User:
    """Creates the user if new, without a password."""
    user = User.objects.filter(username=username).first() or User()
    return save_user(editor, user, {"username": username, "role": role})


def issue_token(editor: Editor, user: User, name: str) -> tuple[ApiToken, str]:
    secret = secrets.token_hex(20)
    return editor.save(ApiToken(user=user, sha256=_digest(secret)), {"name": name}), secret


def revoke_token(editor: Editor, token: ApiToken) -> None:
    if token.revoked_at is None:
        editor.save(token, {"revoked_at": timezone.now()})


def user_with_token(secret: str) -> User | None:
    return User.objects.filter(
        tokens__sha256=_digest(secret), tokens__revoked_at=None, is_active=True
    ).first()


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
