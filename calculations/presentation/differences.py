"""What changed from one run's input to another's."""

from collections import defaultdict
from dataclasses import dataclass

from django.db.models import Model

from calculations import documents
from calculations.documents import Json
from calculations.models import Run
from calculations.presentation import inputs
from calculations.presentation.targets import target_facts
from calculations.snapshots import TEST_REGIME
from sildata.core import display
from sildata.core.fields import label_of, show_value
from sildata.library.models import Revision, Source
from sildata.plant.models import Group, Tag
from sildata.plant.structure import OPTIONS

# (kind of thing, its name) → label → value as shown
Facts = dict[tuple[str, str], dict[str, str]]


@dataclass(frozen=True)
class Difference:
    subject: str
    label: str  # empty where the subject itself came or went
    before: str
    after: str


def differences(earlier: Run, later: Run) -> list[Difference]:
    """Tags that changed alike share one line."""
    old, new = _facts(earlier), _facts(later)
    found: dict[tuple[str, str, str, str], list[str]] = defaultdict(list)
    for kind, name in old | new:
        before, after = old.get((kind, name)), new.get((kind, name))
        if before is None or after is None:
            if kind in ("Tag", "Group"):
                found[kind, "", "", "added" if before is None else "removed"].append(name)
            continue
        for label in before:
            if before[label] != after[label]:
                found[kind, label, before[label], after[label]].append(name)
    return [
        Difference(f"{kind}{'s' * (len(names) > 1)} {', '.join(names)}".strip(), label, before, after)
        for (kind, label, before, after), names in found.items()
    ]


def _facts(run: Run) -> Facts:
    document = run.document
    facts = {
        ("SIF", ""): {
            "Name": document["name"],
            "Target": display.target(document.get("target", {})),
            **target_facts(run.provenance),
            "Subsystems": ", ".join(group["name"] for group in document["subsystems"]),
            "Engine version": run.engine_version,
            **inputs.settings(document, run.method),
        }
    }
    for name, group in documents.named_groups(document).items():
        facts["Group", name] = {
            "Channels": documents.members_text(group),
            **_shown(Group, ("vote", *OPTIONS), group),
        }
    for name, element in documents.elements(document).items():
        facts["Tag", name] = {
            "Record": element["record"],
            "Prior use": inputs.capability(element) if element.get("prior_use") else display.MISSING,
            **_shown(Tag, (*TEST_REGIME, "dd_trips", "systematic_factor"), element),
        }
    for code, citation in run.provenance["records"].items():
        source = citation["source"]
        facts["Record", code] = {
            "Revision": str(citation["revision"]),
            **_shown(Revision, Revision.CONTENT, {**citation, "source": source["code"]}),
        }
        facts["Source", source["code"]] = _shown(Source, tuple(set(source) - {"id"}), source)
    return facts


def _shown(model: type[Model], names: tuple[str, ...], values: Json) -> dict[str, str]:
    fields = [field for field in model._meta.fields if field.name in names]
    return {label_of(field): show_value(field, values.get(field.name)) for field in fields}
