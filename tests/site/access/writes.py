"""A valid request for every way to change something, and the least role that may send it."""

from dataclasses import dataclass, field

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.operations.events import ago
from tests.site.access.two_plants import GRAPH, MATRIX

WHY = {"reason": "For a test"}


@dataclass
class Write:
    needs: str
    method: str
    url: str
    body: dict = field(default_factory=dict)
    # Where the rest of the body comes from: the "form" at that address, the "object" there, a "preview",
    # or the form and its "review" or "confirmation".
    start: str = ""
    # False for a question that is asked by POST.
    changes: bool = True


def form(needs, url, **typed):
    return Write(needs, "POST", url, typed, "form")


def confirmed(needs, url, **typed):
    return Write(needs, "POST", url, typed, "confirmation")


def post(needs, url, **body):
    return Write(needs, "POST", url, body)


def ask(needs, url, **body):
    return Write(needs, "POST", url, body, changes=False)


def patch(needs, url, **body):
    return Write(needs, "PATCH", url, body)


def edits(needs, url, **body):
    return patch(needs, url, **body), Write(needs, "PUT", url, body, "object")


def file(content):
    return SimpleUploadedFile("list.csv", content.encode())


def writes(p):
    """For the plant `p`. What names nothing of that plant is the same for both."""
    for each in (_library, _plant, _risk, _operations, _reports, _imports, _accounts):
        for write in each(p):
            write.url = write.url if write.url.startswith("/") else f"/api/v1/{write.url}"
            yield write


def _library(p):
    source = {"code": "NEW", "title": "New", "kind": "company"}
    yield form("engineer", "/sources/new/", **source)
    yield post("engineer", "sources/", **source)
    yield form("engineer", f"/sources/{p.unused_source}/edit/", title="Other")
    yield from edits("engineer", f"sources/{p.unused_source}/", title="Other")
    yield form("all-approver", f"/sources/{p.source}/edit/", title="Other")
    yield post("engineer", f"/sources/{p.source}/attach/", file=file("More"))
    yield post("engineer", "attachments/", source="SRC", file=file("More"))
    yield post("all-approver", f"/sources/attachments/{p.attachment}/retire/", **WHY)
    yield post("all-approver", f"attachments/{p.attachment}/retire/", **WHY)
    yield post("all-approver", f"/sources/attachments/{p.retired_attachment}/restore/", **WHY)
    yield post("all-approver", f"attachments/{p.retired_attachment}/restore/", **WHY)
    yield form("engineer", "/records/types/new/", name="Pump")
    yield post("engineer", "equipment-types/", name="Pump")
    yield form("all-approver", f"/records/types/{p.type}/edit/", name="Other")
    yield from edits("all-approver", f"equipment-types/{p.type}/", name="Other")
    yield form("all-admin", "/records/settings/", single_user="on")
    yield patch("all-admin", "library-settings/", single_user=True)
    yield form("engineer", f"/records/new/?copy={p.record}", code="NEW")
    yield post("engineer", "records/", code="NEW", source="SRC", unit="FIT", lambda_du=100, type="A")
    yield form("engineer", f"/records/{p.spare}/edit/", lambda_du="700", **WHY)
    yield from edits("engineer", f"records/{p.spare}/", source="SRC", lambda_du=700)
    yield patch("all-approver", f"records/{p.record}/", code="RENAMED")
    for at in ("/records/revisions", "revisions"):
        yield post("engineer", f"{at}/{p.draft}/submit/")
        yield post("approver", f"{at}/{p.in_review}/send-back/", **WHY)
        yield post("approver", f"{at}/{p.plants_revision}/countersign/", **WHY)
        yield post("approver", f"{at}/{p.plants_revision}/withdraw/", **WHY)
        yield post("all-approver", f"{at}/{p.revision}/withdraw/", **WHY)
        yield post("approver", f"{at}/{p.draft}/discard/", **WHY)
    for needs, revision in (("approver", p.plants_draft), ("all-approver", p.in_review)):
        yield post(needs, f"/records/review/impact/?revision={revision}", **WHY)
        yield post(needs, f"revisions/{revision}/approve/", **WHY)
        yield post(needs, "revisions/approve-all/", revisions=[revision], **WHY)
    yield post("engineer", f"/records/{p.record}/replace/", by="SPARE", tags=p.tag, confirm="")
    yield post("engineer", "replacements/", record="REC", by="SPARE", tags=[p.tag])
    yield ask("engineer", "impact/replacement/", record="REC", by="SPARE", tags=[p.tag])


def _plant(p):
    yield form("all-engineer", "/plants/new/", code="NEW")
    yield post("all-engineer", "plants/", code="NEW")
    yield form("engineer", f"/plants/{p.plant}/edit/", name="Other")
    yield from edits("engineer", f"plants/{p.plant}/", name="Other")
    yield form("engineer", f"/tags/new/?copy={p.tag}", name="NEW")
    yield post("engineer", "tags/", plant=p.code, name="NEW", record="REC", test_interval_h=8760)
    yield form("engineer", f"/tags/{p.tag}/edit/", description="Other")
    yield from edits("engineer", f"tags/{p.tag}/", description="Other")
    yield form("engineer", f"/sifs/new/?copy={p.sif}", name="NEW")
    groups = [{"name": "G", "vote": "1oo1", "channels": [[p.tag_name]]}]
    yield post("engineer", "sifs/", plant=p.code, name="NEW", mission_time_h=87600, groups=groups)
    yield form("engineer", f"/sifs/{p.sif}/edit/", description="Other")
    yield from edits("engineer", f"sifs/{p.sif}/", groups=groups)
    yield post("engineer", f"/sifs/{p.sif}/recalculate/")
    yield post("engineer", f"sifs/{p.sif}/recalculate/")
    what_if, tried = f"/sifs/{p.sif}/what-if/", {"group1-beta": "5"}
    yield Write("viewer", "POST", what_if, tried | {"step": "review"}, "form", changes=False)
    yield Write("engineer", "POST", what_if, tried | {"step": "apply"}, "review")
    tried = {
        "groups": [{"name": p.group_name, "beta": 0.05}],
        "tags": [{"name": p.tag_name, "record": "SPARE"}],
    }
    yield ask("viewer", f"sifs/{p.sif}/what-if/", **tried)
    yield post("engineer", f"sifs/{p.sif}/what-if/", apply=True, **tried)
    yield Write("viewer", "POST", "calculate/", p.document, changes=False)
    yield form("engineer", f"/plants/{p.plant}/test-plans/new/")
    yield patch("engineer", f"plants/{p.plant}/test-plan-options/", margin=2)
    yield post("engineer", "test-plans/", plant=p.code)
    yield post("engineer", f"/plants/test-plans/{p.plan}/apply/")
    yield post("engineer", f"test-plans/{p.plan}/apply/")
    yield post("engineer", f"/status/plans/{p.failed_plan}/retry/")
    yield post("engineer", f"status/plans/{p.failed_plan}/retry/")
    yield Write("engineer", "POST", f"/tags/bulk-edit/?plant={p.code}", {"record": p.spare}, "preview")
    bulk = {"filter": {"plant": p.code}, "values": {"mttr_h": 8}}
    yield Write("engineer", "POST", "bulk-edits/", bulk, "preview")


def _risk(p):
    new, lopa = f"/sifs/{p.sif}/assessments/new", {"name": "New", "tolerable_per_y": 0.001}
    yield form("engineer", f"{new}/lopa/", **lopa)
    yield form("engineer", f"{new}/risk_matrix/{p.matrix}/", name="New", severity="Major", likelihood="Rare")
    yield post("engineer", "assessments/", sif=p.sif, kind="lopa", **lopa)
    yield form("engineer", f"/sifs/assessments/{p.lopa}/edit/", name="Other")
    yield form("engineer", f"/sifs/assessments/{p.lopa}/cause/", name="New", frequency="0.1")
    yield from edits("engineer", f"assessments/{p.lopa}/", causes=[{"name": "New", "frequency": 0.1}])
    matrix, event = {"source": "Invented", "table": MATRIX}, {"source": "Invented", "frequency": 0.2}
    yield form("engineer", "/risk-criteria/graphs/new/", name="New", source="Invented")
    yield post("engineer", "risk-graphs/", name="New", **GRAPH)
    yield form("engineer", "/risk-criteria/matrices/new/", name="New", **matrix)
    yield post("engineer", "risk-matrices/", name="New", **matrix)
    yield form("engineer", "/risk-criteria/events/new/", name="New", **event)
    yield post("engineer", "typical-events/", name="New", **event)
    yield form("engineer", f"/risk-criteria/events/{p.typical}/", **event)
    yield from edits("engineer", f"typical-events/{p.typical}/", **event)
    # Both plants' targets rest on these.
    yield confirmed("all-engineer", f"/risk-criteria/graphs/{p.graph}/", cc_above="0.02")
    yield from edits("all-engineer", f"risk-graphs/{p.graph}/", cc_above=0.02)
    stricter = MATRIX.replace("a;1", "1;2")
    yield confirmed("all-engineer", f"/risk-criteria/matrices/{p.matrix}/", table=stricter)
    yield from edits("all-engineer", f"risk-matrices/{p.matrix}/", table=stricter)


def _operations(p):
    day, tag = {"date": ago(3)}, {"tag": p.tag_name}
    for page, api, pk, new, text in (
        ("tests", "tests", p.test, tag | day | {"kind": "proof", "result": "pass"}, "evidence"),
        ("failures", "failures", p.failure, tag | day | {"reference": "NEW"}, "description"),
        ("demands", "demands", p.demand, day | {"sif": p.sif_name, "kind": "real", "outcome": "success"}, ""),
        ("bypasses", "bypasses", p.bypass, tag | {"start": f"{ago(3)}T08:00"}, ""),
        ("replacements", "device-changes", p.change, tag | day | {"kind": "replaced"}, "note"),
        ("deferrals", "deferrals", p.deferral, tag | day | {"until": ago(-9), "justification": "Why"}, ""),
    ):
        correction = {text: "Other"} if text else {"void": True}
        typed = day | {"kind": "proof", f"tag{p.tag}": "pass"} if page == "tests" else new
        yield form("engineer", f"/follow-up/{page}/new/?plant={p.code}", **typed)
        yield post("engineer", f"{api}/", plant=p.code, **new)
        yield form("engineer", f"/follow-up/{page}/{pk}/edit/", **correction)
        yield from edits("engineer", f"{api}/{pk}/", **correction)
    yield post("engineer", "tests/campaign/", plant=p.code, kind="proof", passed=[p.tag_name], **day)
    yield post("engineer", f"/follow-up/bypasses/{p.bypass}/close/")
    yield post("engineer", f"/follow-up/failures/{p.failure}/classify/", failure_class="DU", version=1)
    yield post("approver", f"/follow-up/deferrals/{p.deferral}/approve/", version=1)
    yield post("approver", f"deferrals/{p.deferral}/approve/")
    yield post("engineer", f"/follow-up/groups/{p.group}/propose/?plant={p.code}")
    yield post("engineer", "company-records/propose/", equipment_group="Valves", plant=p.code)
    yield post("all-engineer", "company-records/propose/", equipment_group="Valves")
    yield post("engineer", f"/follow-up/records/{p.company_record}/")
    yield post("engineer", f"company-records/{p.evidence}/use/")
    yield form("engineer", f"/follow-up/plants/{p.plant}/settings/", grace="20")
    yield patch("engineer", f"plants/{p.plant}/follow-up-settings/", grace=0.2)
    rate = {"conservative_rate_per_h": 1e-5}
    yield form("all-engineer", f"/follow-up/groups/{p.group}/settings/", **rate)
    yield patch("all-engineer", f"equipment-groups/{p.group}/settings/", **rate)


def _reports(p):
    yield post("engineer", f"/sifs/{p.sif}/reports/")
    yield post("engineer", f"/plants/{p.plant}/reports/")
    yield post("viewer", f"/plants/{p.plant}/earlier/?day={p.yesterday}")
    yield form("engineer", f"/reports/follow-up/?plant={p.code}")
    yield form("engineer", "/reports/dossier/")
    yield post("engineer", "reports/", plant=p.code, sif=p.sif_name)
    yield post("engineer", f"/reports/{p.report}/again/")
    for at in ("/reports", "reports"):
        yield post("engineer", f"{at}/{p.report}/check/")
        yield post("approver", f"{at}/{p.checked}/approve/")
    yield form("engineer", f"/sifs/{p.sif}/report-text/", function="Other")
    yield form("engineer", f"/plants/{p.plant}/report-text/", scope="Other")
    yield form("all-admin", "/reports/letterhead/", company="Other")
    yield patch("engineer", f"sifs/{p.sif}/report-text/", function="Other")
    yield patch("engineer", f"plants/{p.plant}/report-text/", scope="Other")
    yield patch("all-admin", "letterhead/", company="Other")
    yield ask("login", "/reports/check-file/", file=SimpleUploadedFile("report.pdf", p.pdf))


def _imports(p):
    cells = "plant,tag,pti\nBARE,NEW,1 y"
    yield post("engineer", "/import/", pasted=cells)
    yield post("engineer", "/import/starter-library/")
    yield post("engineer", "imports/", files=file(cells))
    yield form("keeper", f"/import/{p.upload}/", confirm=p.digest)
    yield post("keeper", f"imports/{p.upload}/confirm/", digest=p.digest)
    yield post("keeper", f"imports/{p.upload}/choose/", choices={"*": {"dates": "dmy"}})
    yield post("keeper", f"imports/{p.upload}/save-mapping/", name="New", sheet=p.sheet)
    yield Write("keeper", "DELETE", f"imports/{p.upload}/")
    yield post("keeper", f"/import/mappings/{p.mapping}/remove/")
    yield Write("keeper", "DELETE", f"import-mappings/{p.mapping}/")


def _accounts(p):
    old, new = "a long test password", "another long password"
    yield post("login", "/password/", old_password=old, new_password1=new, new_password2=new)
    yield form("login", "/follow-up/digest/", every_days=7)
    yield patch("login", "email-digest/", every_days=7)
    yield post("login", "/tokens/", name="New")
    yield post("login", "tokens/", name="New")
    yield post("keeper or admin", f"/tokens/{p.token}/revoke/")
    yield Write("keeper or admin", "DELETE", f"tokens/{p.token}/")
    yield form("all-admin", "/users/new/", username="new")
    yield post("all-admin", "users/", username="new")
    yield form("admin", f"/users/{p.colleague}/edit/", **{f"plant{p.plant}": "viewer"})
    yield from edits("admin", f"users/{p.colleague}/", plant_roles={p.code: "viewer"})
    for account in ({"role": "admin"}, {"password": new}, {"email": "new@example.com"}):
        yield form("all-admin", f"/users/{p.colleague}/edit/", **account)
        yield patch("all-admin", f"users/{p.colleague}/", **account)
