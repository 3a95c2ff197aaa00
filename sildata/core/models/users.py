from functools import cached_property
from typing import Any, TypeVar

from django.contrib.auth.models import AbstractUser
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone

from sildata.core.models.base import Editable, Logged

M = TypeVar("M", bound=models.Model)


class Role(models.TextChoices):
    """Each includes those before it."""

    VIEWER = "viewer"
    ENGINEER = "engineer"
    APPROVER = "approver"
    ADMIN = "admin"


RANK = {role: rank for rank, role in enumerate(["", *Role.values])}


class User(AbstractUser, Editable):
    role = models.CharField("role on all plants", max_length=10, choices=Role, blank=True)
    oidc_subject = models.CharField("single sign-on identity", max_length=255, blank=True, editable=False)
    # Raised to end all of the user's sessions.
    session_version = models.PositiveIntegerField(default=0, editable=False)

    def get_absolute_url(self) -> str:
        return reverse("users")

    def get_session_auth_hash(self) -> str:
        usual = super().get_session_auth_hash()
        # Sessions from before there was a version hold Django's own hash, and stay valid.
        return f"{usual}-{self.session_version}" if self.session_version else usual

    def clean(self) -> None:
        admins = User.objects.filter(role=Role.ADMIN, is_active=True)
        if not (self.role == Role.ADMIN and self.is_active) and list(admins.values_list("pk")[:2]) == [
            (self.pk,)
        ]:
            raise ValidationError("This is the only administrator of all plants. Appoint another first.")
        # Approvals are signed with this name, so two people's must not look alike.
        # Not by `iexact`, to which Å and å may differ. A name that is already stored stays valid.
        names = dict(User.objects.values_list("pk", "username"))
        if names.pop(self.pk, None) != self.username and self.username.casefold() in map(
            str.casefold, names.values()
        ):
            raise ValidationError({"username": "A user of this name exists."})

    @cached_property
    def roles_by_plant(self) -> dict[int, str]:
        return dict(self.plant_roles.exclude(role="").values_list("plant", "role"))

    def holds_everywhere(self, role: str) -> bool:
        return RANK[self.role] >= RANK[role]

    def holds(self, role: str, plant_id: int | None) -> bool:
        """Whether the user has this role on the plant. For what all plants share, pass None: any will do."""
        if self.holds_everywhere(role):
            return True
        granted = (
            self.roles_by_plant.values() if plant_id is None else [self.roles_by_plant.get(plant_id, "")]
        )
        return any(RANK[held] >= RANK[role] for held in granted)

    def require(self, role: str, plant_id: int | None) -> None:
        if not self.holds(role, plant_id):
            where = "" if plant_id is None else " on that plant"
            raise PermissionDenied(f"This needs the {role} role{where}.")

    def require_everywhere(self, role: str) -> None:
        if not self.holds_everywhere(role):
            raise PermissionDenied(f"This needs the {role} role on all plants.")

    def visible(self, rows: models.QuerySet[M]) -> models.QuerySet[M]:
        """Those of `rows` that the user may see. A model without `plant_path` is an error, not a leak."""
        model: Any = rows.model
        path = model.plant_path
        if self.role:
            return rows.all()
        if not self.roles_by_plant:
            return rows.none()
        if path is None:
            # Some shared things, such as equipment groups, are shown only to the plants that use them.
            used_in = getattr(model, "used_in", None)
            return rows.filter(used_in(list(self.roles_by_plant))) if used_in else rows.all()
        return rows.filter(
            models.Q(**{f"{path}__in": self.roles_by_plant}) | models.Q(**{f"{path}__isnull": True})
        )

    def check_editable_by(self, user: "User") -> None:
        user.require_everywhere(Role.ADMIN)

    @property
    def can_view(self) -> bool:
        return self.holds(Role.VIEWER, None)

    @property
    def can_add_plants(self) -> bool:
        return self.holds_everywhere(Role.ENGINEER)

    @property
    def can_edit(self) -> bool:
        return self.holds(Role.ENGINEER, None)

    @property
    def can_grant(self) -> bool:
        return self.holds(Role.ADMIN, None)

    @property
    def can_approve(self) -> bool:
        return self.holds(Role.APPROVER, None)


class ApiToken(Logged):
    """Acts as its user. Only the hash is kept: the token itself is shown once, when it is made."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    name = models.CharField("purpose", max_length=100)
    sha256 = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    revoked_at = models.DateTimeField("revoked", null=True, blank=True)

    class Meta:
        verbose_name = "API token"

    def __str__(self) -> str:
        return f"“{self.name}” of {self.user}"

    def check_editable_by(self, user: User) -> None:
        if user.pk != self.user_id:
            user.require_everywhere(Role.ADMIN)
