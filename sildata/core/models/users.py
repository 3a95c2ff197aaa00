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

    def get_absolute_url(self) -> str:
        return reverse("users")

    def clean(self) -> None:
        admins = User.objects.filter(role=Role.ADMIN, is_active=True)
        if not (self.role == Role.ADMIN and self.is_active) and list(admins.values_list("pk")[:2]) == [
            (self.pk,)
        ]:
            raise ValidationError("This is the only administrator of all plants. Appoint another first.")
        # Approvals are signed with this name, so two people's must not look alike.
        if User.objects.filter(username__iexact=self.username).exclude(pk=self.pk).exists():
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
            raise PermissionDenied(f"This needs the {role} role{' on that plant' * (plant_id is not None)}.")

    def require_everywhere(self, role: str) -> None:
        if not self.holds_everywhere(role):
            raise PermissionDenied(f"This needs the {role} role on all plants.")

    def visible(self, rows: models.QuerySet[M]) -> models.QuerySet[M]:
        """Those of `rows` that the user may see. A model without `plant_path` is an error, not a leak."""
        model: Any = rows.model
        path = model.plant_path
        if self.role or (path is None and self.roles_by_plant):
            return rows.all()
        if path is None or not self.roles_by_plant:
            return rows.none()
        return rows.filter(
            models.Q(**{f"{path}__in": self.roles_by_plant}) | models.Q(**{f"{path}__isnull": True})
        )

    def check_editable_by(self, user: "User") -> None:
        user.require_everywhere(Role.ADMIN)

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
