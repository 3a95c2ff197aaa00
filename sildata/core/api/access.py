from typing import Any

from drf_spectacular.authentication import TokenScheme
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from sildata.core.models import Role, User
from sildata.core.services import user_with_token


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, None]:
        if user := user_with_token(key):
            return user, None
        raise exceptions.AuthenticationFailed("This token is not valid.")


class HashedTokenScheme(TokenScheme):
    target_class = f"{__name__}.TokenAuthentication"


class EngineersWrite(permissions.BasePermission):
    """The first gate. The role on the object's own plant is checked where it is read or written."""

    def has_permission(self, request: Request, view: Any) -> bool:
        if not isinstance(request.user, User):
            return False
        request.user.require(
            Role.VIEWER if request.method in permissions.SAFE_METHODS else Role.ENGINEER, None
        )
        return True
