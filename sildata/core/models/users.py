from functools import cached_property
from typing import Any, TypeVar

from django.contrib.auth.models import AbstractUser
from django.core.exceptions import PermissionDenied
from django.db import models

from sildata.core.models.base import Logged

M = TypeVar("M", bound=models.Model)


class Role(models.TextChoices):
    """Each includes those before it."""

    VIEWER = "viewer"
    ENGINEER = "engineer"
    APPROVER = "approver"
    ADMIN = "admin"


RANK = {role: rank for rank, role in enumerate(["", *Role.values])}


class User(AbstractUser, Logged):
    role = models.CharField("role on all plants", max_length=10, choices=Role, blank=True)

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
    def can_approve(self) -> bool:
        return self.holds(Role.APPROVER, None)


class ApiToken(models.Model):
    """Only the hash is kept: the token itself is shown once, when it is made."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    sha256 = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Token of {self.user}"
