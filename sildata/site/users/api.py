from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import permissions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from sildata.core import services
from sildata.core.access import user_of
from sildata.core.api.base import EditSerializer, EditViewSet, ReadViewSet, Strict
from sildata.core.editing import Editor
from sildata.core.models import ApiToken, Role, User
from sildata.plant.services import set_plant_roles
from sildata.site.users import access, identities
from sildata.site.users.views import UserFilter


class PlantRoles(serializers.DictField):
    child = serializers.ChoiceField(Role.choices, allow_blank=True)

    def get_attribute(self, instance: Any) -> Any:
        roles = access.plant_roles(user_of(self.context["request"]), instance)
        return {plant.code: role for plant, role in roles.items()}

    def to_internal_value(self, data: Any) -> Any:
        roles = super().to_internal_value(data)
        plants = {plant.code: plant for plant in access.managed_plants(user_of(self.context["request"]))}
        if unknown := set(roles) - set(plants):
            raise serializers.ValidationError(f"You administer no plant “{min(unknown)}”.")
        return {plants[code]: role for code, role in roles.items()}


class UserSerializer(EditSerializer):
    password = serializers.CharField(write_only=True, required=False, trim_whitespace=False)
    plant_roles = PlantRoles(required=False, help_text="Plant code: role. An empty role takes it away.")
    oidc_subject = serializers.CharField(
        required=False,
        allow_blank=True,
        max_length=255,
        help_text="The `sub` that logs in as this user by single sign-on. Empty unlinks it. "
        "If a user with no role has it, that user is deactivated.",
    )

    class Meta:
        model = User
        fields = (
            *("id", "username", "first_name", "last_name", "email", "password", "is_active"),
            *("role", "plant_roles", "oidc_subject", "reason"),
        )

    def write(self, editor: Editor, instance: User, values: dict[str, Any]) -> None:
        roles = values.pop("plant_roles", {})
        identities.save_with_identity(editor, instance, values)
        set_plant_roles(editor, instance, roles)


class UserViewSet(EditViewSet):
    """For administrators. Those of single plants can change only the roles on their plants."""

    queryset = User.objects.none()
    serializer_class = UserSerializer
    filterset_class = UserFilter
    ordering_fields = ("id", "username")

    def rows_for(self, user: User) -> QuerySet:
        return access.managed_users(user)

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        user_of(request).require_everywhere(Role.ADMIN)
        return super().create(request, *args, **kwargs)


class TokenSerializer(Strict, serializers.ModelSerializer):
    user = serializers.CharField(read_only=True)

    class Meta:
        model = ApiToken
        fields: tuple[str, ...] = ("id", "user", "name", "created_at", "revoked_at")
        read_only_fields = ("created_at", "revoked_at")


class NewTokenSerializer(TokenSerializer):
    token = serializers.CharField(read_only=True, help_text="Shown this once.")

    class Meta(TokenSerializer.Meta):
        fields = (*TokenSerializer.Meta.fields, "token")


class TokenViewSet(ReadViewSet):
    """Your own API tokens. An administrator of all plants sees, and can revoke, everyone's."""

    permission_classes = [permissions.IsAuthenticated]
    queryset = ApiToken.objects.none()
    serializer_class = TokenSerializer
    ordering_fields = ("id", "created_at")

    def rows_for(self, user: User) -> QuerySet:
        return access.managed_tokens(user)

    @extend_schema(responses={201: NewTokenSerializer})
    def create(self, request: Request) -> Response:
        given = self.get_serializer(data=request.data)
        given.is_valid(raise_exception=True)
        with self.editing() as editor:
            token, secret = services.issue_token(editor, user_of(request), given.validated_data["name"])
        return Response(self.get_serializer(token).data | {"token": secret}, status=201)

    def destroy(self, request: Request, pk: str) -> Response:
        """Revoke the token."""
        with self.editing() as editor:
            services.revoke_token(editor, self.get_object())
        return Response(status=204)


ROUTES = {"users": UserViewSet, "tokens": TokenViewSet}
