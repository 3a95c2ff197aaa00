from typing import TYPE_CHECKING, Any, ClassVar, NoReturn

from django.db import models

if TYPE_CHECKING:
    from sildata.core.models.log import Change
    from sildata.core.models.users import User


class HistoryError(RuntimeError):
    """Code tried to rewrite or delete history."""


class Logged(models.Model):
    """Written through an `Editor`, which validates it and logs the change."""

    # The way from this model to its plant, for `User.visible`; None for what all plants share.
    plant_path: ClassVar[str | None]

    class Meta:
        abstract = True

    def check_editable_by(self, user: "User") -> None:
        user.require("engineer", self.plant_key())

    def plant_key(self) -> int | None:
        """The plant that the change log files this under; none for company-wide things."""
        return getattr(self, "plant_id", None)

    @classmethod
    def log_lines(cls, changes: "list[Change]") -> dict[int, list[tuple[str, str, str]]]:
        """What entries of the log mean beyond the fields that they hold: label, before and after, by id."""
        return {}

    @classmethod
    def log_link(cls, change: "Change") -> tuple[str, str] | None:
        """The address and text of a page that tells more about an entry of the log."""
        return None


class Editable(Logged):
    """Counts its changes, so that a form opened before someone else's edit is noticed."""

    version = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        abstract = True


class AppendOnlyQuerySet(models.QuerySet):
    def update(self, **values: Any) -> int:
        # `bulk_update` names a link by its column, as in `approved_by_id`.
        model: Any = self.model
        names = {model._meta.get_field(name).name for name in values}
        if fixed := names - model.may_change:
            raise HistoryError(f"A {self.model._meta.verbose_name} keeps its {', '.join(sorted(fixed))}.")
        return super().update(**values)

    def delete(self) -> NoReturn:
        raise HistoryError(f"A {self.model._meta.verbose_name} is never deleted.")


class AppendOnly(models.Model):
    """Once stored, it is never deleted, and only the fields in `may_change` are ever written again."""

    may_change: ClassVar[frozenset[str]] = frozenset()

    objects = AppendOnlyQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise HistoryError(f"A {self._meta.verbose_name} is never rewritten.")
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise HistoryError(f"A {self._meta.verbose_name} is never deleted.")
