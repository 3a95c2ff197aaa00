"""Users and their API tokens."""

import hashlib
import secrets

from django.contrib.auth.hashers import make_password

from sildata.core.editing import Editor
from sildata.core.models import ApiToken, User


def grant_role(editor: Editor, username: str, role: str) -> User:
    """Creates the user if new, without a password."""
    user = User.objects.filter(username=username).first() or User(password=make_password(None))
    return editor.save(user, {"username": username, "role": role})


def issue_token(editor: Editor, user: User) -> str:
    token = secrets.token_hex(20)
    ApiToken.objects.create(user=user, sha256=_digest(token))
    editor.note(user, {"API token": (None, "issued")})
    return token


def user_with_token(token: str) -> User | None:
    return User.objects.filter(tokens__sha256=_digest(token), is_active=True).first()


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
