"""The parts of a report that only an engineer can write."""

from django.db import models

from sildata.core.models import Editable
from sildata.plant.models import Plant, Sif

LONGEST = 20_000


def _words(title: str, prompt: str) -> models.TextField:
    return models.TextField(title, blank=True, max_length=LONGEST, help_text=prompt)


class Text(Editable):
    document_number = models.CharField(
        max_length=100, blank=True, help_text="If empty, one is made from the plant's code."
    )

    class Meta:
        abstract = True

    @classmethod
    def written_fields(cls) -> list[models.Field]:
        return [field for field in cls._meta.fields if isinstance(field, models.CharField | models.TextField)]

    def words(self) -> dict[str, str]:
        return {field.name: text for field in self.written_fields() if (text := getattr(self, field.name))}


class SifText(Text):
    plant_path = "sif__plant"

    sif = models.OneToOneField(Sif, models.PROTECT, related_name="report_text")
    function = _words(
        "how it works", "What the SIF senses and does. Its hazard and safe state are in the SIF editor."
    )
    target_basis = _words("derivation of the target", "The risk assessment that set it, with its reference.")
    operation = _words(
        "operation and detected faults", "Reset, bypass, and what system and operator do on a detected fault."
    )
    assumptions = _words("further assumptions", "About service, environment and maintenance.")
    common_cause = _words("basis of β", "Separation, diversity, and the checklist or source used.")
    proof_testing = _words("test procedures", "The procedures that give the stated coverage.")
    software = _words(
        "software and systematic faults", "Application program, certificates, prior-use evidence."
    )
    experience = _words("assessment of operating experience", "What the recorded events say about this SIF.")
    conclusion = _words("conclusion", "Your judgement, and the actions that follow from it.")

    class Meta:
        verbose_name = "report"

    def __str__(self) -> str:
        return f"text for {self.sif}"

    def get_absolute_url(self) -> str:
        return self.sif.get_absolute_url()

    def plant_key(self) -> int:
        return self.sif.plant_id


class PlantText(Text):
    plant_path = "plant"

    plant = models.OneToOneField(Plant, models.PROTECT, related_name="report_text")
    scope = _words("scope", "The units and functions that the verification covers, and what it leaves out.")
    conclusion = _words("conclusion", "Your judgement, and the actions that follow from it.")

    class Meta:
        verbose_name = "report"

    def __str__(self) -> str:
        return f"text for plant {self.plant}"

    def get_absolute_url(self) -> str:
        return self.plant.get_absolute_url()
