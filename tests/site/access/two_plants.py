"""A site whose two plants each hold every kind of object. Each plant's names carry a word of its own."""

import gc
import shutil
from contextlib import contextmanager
from dataclasses import asdict
from types import SimpleNamespace
from unittest import mock

from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client

from calculations.engine.targets import UKOOA
from calculations.models import EngineChange
from calculations.operated.services import operate_here
from calculations.planning import services as planning
from reports.models import PlantText, SifText
from reports.pdf import compose
from sildata.core.editing import editing
from sildata.core.models import Change, Role, Via
from sildata.core.services import issue_token
from sildata.exchange import services as imports
from sildata.exchange.mappings import save_mapping
from sildata.library import services as library
from sildata.library.models import Policy, Record
from sildata.operations import services as operations
from sildata.operations.models import Deferral
from sildata.operations.scope import Scope
from sildata.plant.models import EquipmentGroup
from sildata.plant.risk.models import Assessment, RiskGraph, RiskMatrix, TypicalEvent
from tests import builders
from tests.builders import save
from tests.operations import events
from tests.operations.events import ago
from tests.plant.risk import assessing
from tests.reports import making

OWN, OTHER, LIBRARY = "alpaca", "quagga", "vicuna"
GRAPH = asdict(UKOOA) | {"source": "Invented", "consequence_unit": "events"}
MATRIX = "S;Rare;Often\nMinor;a;1\nMajor;1;2"


def code_of(word):
    return f"{word.upper()}-PLANT"


# Name: (role on all plants, roles on single plants).
PEOPLE = {
    "nobody": ("", {}),
    **{f"own-{role}": ("", {code_of(OWN): role}) for role in Role.values},
    **{f"all-{role}": (role, {}) for role in Role.values},
    # A high role on one plant must not lift a low one on another.
    "mixed": ("", {code_of(OWN): "admin", code_of(OTHER): "viewer"}),
}


@contextmanager
def built(django_db_blocker, real_pdfs=True):
    """For a module's fixture: the site lives in a transaction that is never committed."""
    with django_db_blocker.unblock(), transaction.atomic():
        site = _site(real_pdfs)
        # Each full collection would otherwise go through all that the tests have loaded.
        gc.freeze()
        yield site
        gc.unfreeze()
        transaction.set_rollback(True)


def _site(real_pdfs):
    author = builders.make_user("author", "approver")
    shared = _library(author)
    own, other = (_plant(word, letter, author, shared) for word, letter in ((OWN, "A"), (OTHER, "B")))
    shared.group = EquipmentGroup.objects.get(name="Valves").pk
    builders.make_plant("BARE")
    Policy.current()
    shared.evidence, shared.company_record = company_record(own)
    users = {name: builders.make_user(name, role, **roles) for name, (role, roles) in PEOPLE.items()}
    keepers = (users["own-engineer"], builders.make_user("keeper", **{other.code: "engineer"}))
    events.failure(own.tags[0], ago(20))
    builders.settle()
    operate_here()
    for plant, keeper in zip((own, other), keepers, strict=True):
        # A layout takes seconds, so only the PDFs that could give away the other plant are real.
        with _laying_out(real_pdfs and plant is own):
            _results(plant, author)
        _belongings(plant, keeper)
    with _laying_out(real_pdfs):
        shared.dossier = making.draft(author, "dossier").pk
    shared.colleague = builders.make_user("colleague").pk
    uploads = settings.MEDIA_ROOT / "uploads"
    shutil.copytree(uploads, uploads.with_name("uploads-as-built"), dirs_exist_ok=True)
    for plant in (own, other):
        vars(plant).update(vars(shared))
    keys = {user.username: _keys(user) for user in (*users.values(), keepers[1])}
    return SimpleNamespace(own=own, other=other, keys=keys)


def _laying_out(for_real):
    def sketch(report, progress=None):
        return compose.Pdf(f"Report {report.pk} of {report.plant}, {report.status}".encode(), 1)

    return mock.patch.object(compose, "compose", compose.compose if for_real else sketch)


def _keys(user):
    client = Client()
    client.force_login(user)
    with editing(user, Via.PAGE) as editor:
        _, token = issue_token(editor, user, "Walking")
    return SimpleNamespace(session=client.session.session_key, token=token)


def _draft(author, code, submitted, **values):
    record = Record.objects.get(code=code)
    with editing(author, Via.PAGE, "New figures") as editor:
        return library.save_record(editor, record, values, submitted=submitted).pk


def _library(author):
    source = builders.make_source(title=f"Figures of {LIBRARY}")
    record = builders.make_record(equipment=f"Valve {LIBRARY}", maker=LIBRARY)
    spare = builders.make_record("SPARE", lambda_du=900)
    with editing(author, Via.PAGE) as editor:
        attachment = library.attach(editor, source, SimpleUploadedFile("manual.txt", LIBRARY.encode()))
    with editing(None, Via.COMMAND, "Replaced") as editor:
        retired = library.attach(editor, source, SimpleUploadedFile("old.txt", b"An older manual"))
        library.retire_attachment(editor, retired)
    return SimpleNamespace(
        yesterday=ago(1),
        source=source.pk,
        attachment=attachment.pk,
        retired_attachment=retired.pk,
        record=record.pk,
        revision=record.approved_id,
        in_review=_draft(author, "REC", True, lambda_du=1100),
        spare=spare.pk,
        draft=_draft(author, "SPARE", False, lambda_du=800),
        type=record.approved.equipment_id,
        unused_source=builders.make_source("UNUSED").pk,
        graph=save(RiskGraph(), name=f"Graph {LIBRARY}", **GRAPH).pk,
        matrix=save(RiskMatrix(), name=f"Matrix {LIBRARY}", source="Invented", table=MATRIX).pk,
        typical=save(TypicalEvent(), name=f"Event {LIBRARY}", source="Invented", frequency=0.1).pk,
    )


def _plant(word, letter, author, shared):
    code = code_of(word)
    plant = save(builders.make_plant(code), name=f"Works of {word}")
    tags = events.valves(2, code, prefix=f"XV-{word}", in_service=ago(500), description=word)
    # Records that this plant alone uses.
    revised, unchecked = (builders.make_record(f"{name}-{letter}", lambda_du=100) for name in ("PT", "LS"))
    sensor = builders.make_tag(f"PT-{word}", code, record=revised, in_service=ago(500))
    solver = builders.make_tag(f"LS-{word}", code, record=unchecked, in_service=ago(500))
    sif = builders.make_sif(
        f"SIF-{word}",
        builders.group(f"Sensing {word}", "1oo1", f"{sensor} + {solver}"),
        builders.group(f"Closing {word}", "1oo2", f"{tags[0]}, {tags[1]}", beta=0.1),
        plant=code,
        target_sil=1,
    )
    by_matrix = {
        "kind": "risk_matrix",
        "matrix_id": shared.matrix,
        "severity": "Minor",
        "likelihood": "Often",
    }
    save(Assessment(), sif=sif, name=f"Matrix {word}", **by_matrix)
    figures = {"consequence_size": 0.05, "occupancy": 0.01, "chance_of_avoiding": 0.95, "demands_per_y": 0.1}
    save(Assessment(), sif=sif, name=f"Graph {word}", kind="company_graph", graph_id=shared.graph, **figures)
    save(SifText(), sif=sif, function=word)
    save(PlantText(), plant=plant, scope=word)
    for days in (300, 200):
        events.failure(tags[0], ago(days), reference=f"N-{word}-{days}")
    deferral = {"tag": tags[0], "date": ago(5), "until": ago(-30), "justification": word}
    return SimpleNamespace(
        word=word,
        code=code,
        plant=plant.pk,
        tags=tags,
        tag=tags[0].pk,
        tag_name=tags[0].name,
        sif=sif.pk,
        sif_name=sif.name,
        group_name=f"Closing {word}",
        plants_record=revised.pk,
        plants_draft=_draft(author, revised.code, True, lambda_du=120),
        plants_revision=unchecked.approved_id,
        lopa=assessing.lopa(sif, 1e-2, f"LOPA {word}", **{word: 0.1}).pk,
        test=events.proof_test(tags[0], ago(100), evidence=word).pk,
        failure=events.failure(tags[1], ago(50), "", reference=f"N-{word}", failure_mode="FTC").pk,
        demand=events.demand(sif, ago(40)).pk,
        bypass=events.bypass(tags[1], ago(2)).pk,
        change=events.change(tags[1], ago(30), "replaced").pk,
        deferral=events.record(Deferral(), **deferral).pk,
    )


def company_record(plant):
    """Approved, with the tags put back on their record, so that there are some to give it to."""
    with editing(None, Via.COMMAND, "Experience") as editor:
        [draft] = operations.propose_records(
            editor, Scope(None, builders.make_plant(plant.code)), plant.tags[0].equipment_group_id
        )
        library.approve(editor, draft)
    for tag in plant.tags:
        save(tag, record=Record.objects.get(code="REC"))
    return draft.record.evidence.pk, draft.record_id


def _results(p, author):
    plant = builders.make_plant(p.code)
    sif = plant.sifs.get()
    p.run, p.document = (run := builders.state_of(sif).run).pk, run.document
    p.correction = EngineChange.objects.create(
        run=run, earlier=run, changes=[], reasons=[p.word], corrected=True, lost_target=False
    ).pk
    p.plan = planning.request_plan(author, planning.options_of(plant)).pk
    planning.make(p.plan)
    p.failed_plan = planning.request_plan(author, planning.options_of(plant)).pk
    plant.plans.filter(pk=p.failed_plan).update(status="failed", problem=p.word)

    p.report = making.draft(author, sif=sif).pk
    checked = making.draft(author, "plant", plant=plant)
    p.follow_up = making.draft(author, "follow_up", plant=plant, since=ago(365), until=ago(1)).pk
    making.sign("check", author, checked)
    p.checked, p.pdf = checked.pk, bytes(checked.file.content)
    p.entry = Change.objects.filter(plant_key=plant.pk).latest("pk").pk


def _belongings(p, keeper):
    """What one engineer of the plant has, and nobody else sees."""
    cells = f"plant,tag,pti\n{p.code},{p.tag_name},2 y"
    upload = imports.start(keeper, [SimpleUploadedFile(f"{p.word}.csv", cells.encode())], {})
    [sheet] = upload.outcome["sheets"]
    p.keeper, p.upload, p.digest, p.sheet = (
        keeper.username,
        upload.pk,
        upload.outcome["digest"],
        sheet["name"],
    )
    p.mapping = save_mapping(keeper, f"Mapping {p.word}", sheet).pk
    with editing(keeper, Via.PAGE) as editor:
        p.token = issue_token(editor, keeper, f"Robot {p.word}")[0].pk
