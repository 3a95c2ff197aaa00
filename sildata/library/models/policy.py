from django.db import models
from django.urls import reverse

from sildata.core.models import Editable, Role, User


class Policy(Editable):
    """The company's rules for its library. There is one row, from the first time that it is needed."""

    plant_path = None

    single_user = models.BooleanField(
        "authors may approve their own revisions",
        default=False,
        help_text="For someone who works alone. Every result and report that uses such a revision says so.",
    )
    # The day and the software for which the records' flags were last worked out.
    flags_as_of = models.CharField(max_length=100, blank=True, editable=False)

    class Meta:
        verbose_name = "library settings"
        verbose_name_plural = "library settings"

    def __str__(self) -> str:
        return "approval rules"

    def get_absolute_url(self) -> str:
        return reverse("library-settings")

    @classmethod
    def current(cls) -> "Policy":
        return cls.objects.get_or_create(pk=1)[0]

    def check_editable_by(self, user: User) -> None:
        user.require_everywhere(Role.ADMIN)
