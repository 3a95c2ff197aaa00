"""The engine's refusal of a SIF document, in the words of the pages. Users never see the document."""

import re

from django.db.models import Model

from calculations.documents import Json
from calculations.engine import DocumentError
from sildata.core.fields import label_of
from sildata.library.models import Revision
from sildata.plant.models import Group, Sif, Tag

STEP = re.compile(r"(?:subsystems|members)\[(\d+)\]\.?")
KEYS_IN_WORDS = {
    "in a beta_table": "in a company table (the plant's settings)",
    "beta_scaling": "the SIF's β scaling",
}


def explain(error: Exception, document: Json) -> str:
    """Names the tag or group, and the field, in place of a path such as `subsystems[0].members[1].beta`."""
    if not isinstance(error, DocumentError):
        return str(error)
    node, subject = document, ""
    models: list[type[Model]] = [Sif]
    for index in STEP.findall(error.path):
        node = node["members" if "members" in node else "subsystems"][int(index)]
        if "tag" in node:
            subject, models = f"Tag {node['tag']}", [Tag, Revision]
        elif "name" in node:  # a channel of several tags has none, and goes by its group's
            subject, models = f"Group {node['name']}", [Group]
    message = error.message
    for key, words in KEYS_IN_WORDS.items():
        message = message.replace(key, words)
    label = _label(models, STEP.sub("", error.path).replace("target.", "target_"))
    return ": ".join(filter(None, (subject, label, message)))


def _label(models: list[type[Model]], key: str) -> str:
    fields = (field for model in models for field in model._meta.fields if field.name == key)
    return next(map(label_of, fields), "")
