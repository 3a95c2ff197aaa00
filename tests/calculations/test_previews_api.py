"""A change that carries its preview's digest is made only as it was previewed."""

import pytest

from sildata.core.models import Change
from sildata.library.models import Record
from sildata.plant.models import Tag
from tests.builders import group, make_record, make_sif, make_tag, make_user, save
from tests.library.helpers import propose

API = "/api/v1/"


@pytest.fixture
def steps(api):
    """Each step's client, preview, address and body."""
    sif = make_sif("S", group("G", "1oo1", "XV"))
    make_record("OTHER", lambda_du=500)
    old, new = (
        Record.objects.get(code="REC").approved_id,
        propose(make_user("author", "engineer"), lambda_du=3000).pk,
    )
    replacement = {"record": "REC", "by": "OTHER", "tags": [Tag.objects.get().pk]}
    trial, what_if = {"tags": [{"name": "XV", "test_coverage": 0.9}]}, f"sifs/{sif.pk}/what-if/"
    approval = f"impact/approval/?revision={new}", None
    return {
        "approve": (*approval, f"revisions/{new}/approve/", {}),
        "approve-all": (*approval, "revisions/approve-all/", {"revisions": [new]}),
        "withdraw": (f"impact/withdrawal/?revision={old}", None, f"revisions/{old}/withdraw/", {}),
        "replace": ("impact/replacement/", replacement, "replacements/", replacement),
        "what-if": (what_if, trial, what_if, trial | {"apply": True}),
    }


@pytest.mark.parametrize("step", ["approve", "approve-all", "withdraw", "replace", "what-if"])
def test_an_edit_of_the_sifs_inputs_outdates_a_preview_and_another_edit_does_not(api, steps, step):
    client, (preview, asked, url, body) = api("approver"), steps[step]

    def previewed():
        shown = client.post(API + preview, asked) if asked else client.get(API + preview)
        return body | {"digest": shown.json()["digest"], "reason": "New figures"}

    outdated = previewed()
    save(Tag.objects.get(), test_interval_h=17520.0)
    fresh = previewed()
    make_tag("UNUSED")
    entries = Change.objects.count()
    assert (client.post(API + url, outdated).status_code, Change.objects.count()) == (409, entries)
    assert client.post(API + url, fresh).status_code in (200, 204)
    assert Change.objects.latest("pk").change_set.reason == "New figures"


def test_a_digest_holds_only_for_the_change_that_was_previewed(api, steps):
    client, replacement = api("approver"), steps["replace"][1]
    make_record("THIRD", lambda_du=5)
    tags = [*replacement["tags"], make_tag("SPARE").pk]
    replaced = client.post(API + "impact/replacement/", replacement).json()["digest"]
    approved = client.get(API + steps["approve"][0]).json()["digest"]
    entries = Change.objects.count()
    for url, body, digest in (
        ("replacements/", replacement | {"by": "THIRD"}, replaced),
        ("replacements/", replacement | {"tags": tags}, replaced),
        (steps["approve"][2], {}, replaced),
        (steps["withdraw"][2], {}, approved),
    ):
        assert client.post(API + url, body | {"digest": digest, "reason": "Why"}).status_code == 409
    assert Change.objects.count() == entries


def test_discarding_a_draft_never_withdraws_what_was_approved_meanwhile(api, steps):
    client, url = api("approver"), API + steps["approve"][2]
    assert client.post(url, {"reason": "Checked"}).json()["status"] == "approved"
    assert client.post(url.replace("approve", "discard"), {"reason": "Not needed"}).status_code == 400
    assert Record.objects.get(code="REC").approved.lambda_du == 3000
