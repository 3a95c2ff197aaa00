"""What a request's user may see. What they may change is checked by the `Editor`."""

from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.shortcuts import get_object_or_404

from sildata.core.models import User

M = TypeVar("M", bound=Model)


def user_of(request: Any) -> User:
    assert isinstance(request.user, User), "Every page is behind the login."
    return request.user


def visible(request: Any, rows: type[M] | QuerySet[M]) -> QuerySet[M]:
    return user_of(request).visible(rows if isinstance(rows, QuerySet) else rows._default_manager.all())


def visible_or_404(request: Any, rows: type[M] | QuerySet[M], **lookup: Any) -> M:
    """What belongs to another plant does not exist, as far as this user can tell."""
    return get_object_or_404(visible(request, rows), **lookup)
