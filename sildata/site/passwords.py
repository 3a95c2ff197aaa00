"""Random passwords, given out on the command line."""

from django.utils.crypto import get_random_string

from sildata.core.editing import Editor, editing
from sildata.core.models import Role, User, Via
from sildata.core.services import grant_role, set_password

FIRST_USER = "admin"
# No two of these look alike, as the password is read off a terminal.
LETTERS = "abcdefghjkmnpqrstuvwxyzABCDEFGHJKMNPQRSTUVWXYZ23456789"


def new_password(editor: Editor, user: User) -> str:
    password = get_random_string(16, LETTERS)
    set_password(editor, user, password)
    return password


def first_password() -> str | None:
    """Creates `admin` where no administrator can log in yet. Never promotes or revives a user."""
    with editing(None, Via.COMMAND) as editor:
        admins = User.objects.filter(role=Role.ADMIN, is_active=True)
        if any(admin.has_usable_password() for admin in admins):
            return None
        if User.objects.filter(username=FIRST_USER).exclude(pk__in=admins).exists():
            return None
        return new_password(editor, grant_role(editor, FIRST_USER, Role.ADMIN))
