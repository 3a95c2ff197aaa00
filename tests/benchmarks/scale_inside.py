"""The parts of the scale benchmark that run in a process of the site, on its database."""

import json
import time

from django.test import Client
from django.utils import timezone

from calculations.evaluation import full_result
from calculations.models import Run
from calculations.operated.results import Inputs
from sildata.core.database import batches
from sildata.core.editing import editing
from sildata.core.models import User
from sildata.core.services import issue_token
from sildata.library.models import Record
from sildata.plant.models import Plant, Sif, Tag
from tests import builders
from tests.reports.making import ask

# The generator takes its six designs in turn.
SAMPLED = 300


def prepare():
    """Prints what the benchmark needs to know of the site."""
    sessions = {}
    for user in (builders.make_user("chief", "admin"), builders.make_user("local", DEMO="engineer")):
        client = Client()
        client.force_login(user)
        sessions[user.username] = client.session.session_key
    with editing(None, "command") as editor:
        _, token = issue_token(editor, user, "Benchmark")
    sifs = list(Sif.objects.order_by("-name").values_list("pk", flat=True)[:120:6])
    own = Tag.objects.filter(name__startswith="XV-", name__endswith="A")
    last = Sif.objects.filter(description__contains="HIPPS").latest("name")
    names = {
        "plant": Plant.objects.get().pk,
        "sif": last.pk,
        "run": Run.objects.filter(sif=last).first().pk,
        "tag": own.get(memberships__group__sif=last).pk,
        "record": Record.objects.get(code="EX-ESV").pk,
        "group": own.first().equipment_group_id,
    }
    # The last in the line, were it first come, first served.
    edits = [(pk, Tag.objects.filter(memberships__group__sif=pk).latest("name").pk) for pk in sifs]
    print(json.dumps({"sessions": sessions, "token": token, "names": names, "edits": edits}))


def time_the_engine():
    """Prints its seconds for one SIF, as designed and as operated, with no database in between."""
    designed = operated = 0
    sifs = list(Sif.objects.order_by("pk").values_list("pk", flat=True)[: 25 + SAMPLED])
    for number, batch in enumerate(batches(sifs, 25)):
        inputs = Inputs(batch, timezone.localdate())
        start = time.process_time()
        for snapshot in inputs.snapshots.values():
            full_result(snapshot)
        between = time.process_time()
        for pk in batch:
            inputs.evaluation(pk).result()
        # The first batch warms up.
        if number:
            designed, operated = designed + between - start, operated + time.process_time() - between
    print(json.dumps([seconds / (len(sifs) - 25) for seconds in (designed, operated)]))


def change_every_sif():
    """Approves a new rate for the logic solver, which every SIF has. Prints when that began and ended."""
    rate, start = Record.objects.get(code="EX-PLC").approved.lambda_du, time.time()
    builders.make_record("EX-PLC", lambda_du=rate * 1.1)
    print(json.dumps([start, time.time()]))


def ask_for_a_long_report():
    ask(User.objects.get(username="chief"), "plant", plant=Plant.objects.get())
