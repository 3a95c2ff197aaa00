"""Fills a running site with every kind of stored thing, through the API alone. All of it is invented.

It includes what later releases refuse or calculate otherwise, since users will have stored that too.
"""

import base64
import io
from functools import partialmethod

import requests
from PIL import Image

from tests.live.site import PASSWORD, wait_for

YEAR, LIFE = 8760, 175200
INVENTED = "Invented, for tests only"


class Api:
    def __init__(self, site, token):
        self.url, self.token, self.session = f"{site.url}/api/v1/", token, requests.Session()
        self.session.trust_env = False
        self.session.headers["Authorization"] = f"Token {token}"

    def send(self, method, path, **options):
        answer = self.session.request(method, self.url + path, **options)
        assert answer.ok, f"{method} {path}: {answer.status_code} {answer.text}"
        return answer

    def write(self, method, path, /, **body):
        answer = self.send(method, path, json=body)
        return answer.json() if answer.content else None

    post, patch = partialmethod(write, "POST"), partialmethod(write, "PATCH")

    def get(self, path):
        return self.send("GET", path).json()

    def when(self, path, *statuses):
        return wait_for(lambda: (found := self.get(path))["status"] in statuses and found, 300, path)


def fill(site):
    """Returns each user's token, and the id of the issued report of each kind."""
    roles = {"administrator": "admin", "engineer": "engineer", "checker": "engineer", "approver": "approver"}
    tokens = {name: site.run("token", name, "--role", role).stdout.strip() for name, role in roles.items()}
    admin, engineer, checker, approver = (Api(site, token) for token in tokens.values())
    plant = admin.post("plants/", code="NORD", name="Nordre Kværn works")["id"]
    admin.post("plants/", code="SYD", method="pds", beta_table="1oo3: 0.5; 2oo3: 1.5")
    tokens["leaver"] = site.run("token", "leaver", "--role", "viewer").stdout.strip()
    _accounts(admin, engineer)
    _library(engineer, approver, admin)
    sifs = _design(engineer)
    _risk(engineer, sifs)
    _events(engineer, approver, plant)
    _settle(site)
    engineer.patch("tags/1/", test_interval_h=YEAR, reason="Yearly from now on")
    _settle(site)
    _plans(engineer, plant)
    _settle(site)
    _imports(engineer)
    return tokens, _reports(site, admin, engineer, checker, approver, plant, sifs)


def _settle(site):
    for code in ("NORD", "SYD"):
        site.settled(code)


def _accounts(admin, engineer):
    admin.post("users/", username="syd-viewer", password=PASSWORD, plant_roles={"SYD": "viewer"})
    users = {user["username"]: user["id"] for user in admin.get("users/")["results"]}
    admin.patch(f"users/{users['engineer']}/", password=PASSWORD, email="engineer@example.com")
    admin.patch(f"users/{users['leaver']}/", is_active=False, reason="Left the company")
    engineer.patch("email-digest/", every_days=7)
    engineer.send("DELETE", f"tokens/{engineer.post('tokens/', name='Revoked')['id']}/")


def _library(engineer, approver, admin):
    def record(code, approved=True, source="MAKER", **figures):
        made = engineer.post("records/", code=code, source=source, **figures)
        if approved:
            approve(made)
        return made

    def latest(made):
        listed = engineer.get("revisions/?page_size=1000")["results"]
        return max(each["id"] for each in listed if each["record"] == made["code"])

    def approve(made):
        engineer.post(f"revisions/{latest(made)}/submit/")
        approver.post(f"revisions/{latest(made)}/approve/", reason="Checked")

    for code, kind in (("MAKER", "vendor"), ("BOOK", "generic"), ("OWN", "company")):
        url = f"https://example.com/{kind}"
        engineer.post("sources/", code=code, title=INVENTED, kind=kind, edition="1", url=url, caveat=INVENTED)
    for name in ("manual.txt", "old manual.txt"):
        file = {"file": (name, f"{INVENTED}: {name}".encode())}
        attached = engineer.send("POST", "attachments/", data={"source": "MAKER"}, files=file).json()
    approver.post(f"attachments/{attached['id']}/retire/", reason="Replaced")
    engineer.post("equipment-types/", name="Valve")
    engineer.post("equipment-types/", name="Ball valve", parent="Valve")

    fit = {"unit": "FIT", "systematic_capability": 3}
    sensor = fit | {"equipment": "Pressure transmitter", "type": "B", "lambda_su": 500, "lambda_dd": 300}
    revised = record("PT", lambda_du=900, error_factor=3, trip_direction="high", locator="page 1", **sensor)
    engineer.patch(f"records/{revised['id']}/", lambda_du=1000, reason="A new edition")
    approve(revised)
    engineer.patch(f"records/{revised['id']}/", lambda_du=1100, reason="Waits for review")
    engineer.post(f"revisions/{latest(revised)}/submit/")
    record("PT-GOOD", lambda_du=5, **sensor)
    record("PLC", lambda_du=10, lambda_dd=1000, lambda_sd=900, type="B", equipment="Logic solver", **fit)
    valve = fit | {"equipment": "Ball valve", "type": "A"}
    record("ACME-BV", lambda_du=800, lambda_su=400, test_coverage=0.9, useful_life_h=LIFE, **valve)
    record("acme-bv", False, lambda_du=700, **valve)
    record("PDS", source="BOOK", style="pds", lambda_d=2000, coverage_d=0.3, lambda_s=900, beta=0.05, **valve)
    hourly = {"mode": "FTC", "unit": "per 1e6 h", "mean": 1.5, "sd": 1, "counts_as": "DU"}
    record("MODES", source="BOOK", style="oreda", modes=[hourly], equipment="Valve", type="A")
    on_demand = {"mode": "FTO", "unit": "per demand", "mean": 5e-3, "counts_as": "DU"}
    record("PER-DEMAND", source="BOOK", style="oreda", modes=[on_demand], type="A")
    samples = [{"installation": "Unit 1", "failures": 0, "hours": 1e6}]
    record("FIELD", source="OWN", style="field", samples=samples, type="A", systematic_capability=2)

    withdrawn = record("WITHDRAWN", lambda_du=600, **valve)
    approver.post(f"revisions/{latest(withdrawn)}/withdraw/", reason="The maker recalled it")
    engineer.post(
        f"revisions/{latest(record('DISCARDED', False, lambda_du=6, **valve))}/discard/", reason="Typo"
    )
    admin.patch("library-settings/", single_user=True)
    alone = approver.post("records/", code="ALONE", source="MAKER", lambda_du=650, **valve)
    approver.post(f"revisions/{latest(alone)}/submit/")
    approver.post(f"revisions/{latest(alone)}/approve/", reason="Working alone")
    admin.post(f"revisions/{latest(alone)}/countersign/", reason="Checked later")
    admin.patch("library-settings/", single_user=False)


def _design(engineer):
    def tags(record, names, group=None, plant="NORD", **values):
        values = {"test_interval_h": YEAR, "in_service": "2020-01-01", "equipment_group": group} | values
        for name in names.split(", "):
            engineer.post("tags/", plant=plant, name=name, record=record, **values)

    def group(name, role, vote, members, **values):
        channels = [channel.split(" + ") for channel in members.split(", ")]
        return {"name": name, "role": role, "vote": vote, "channels": channels, **values}

    def sif(name, *groups, plant="NORD", **values):
        made[name] = engineer.post(
            "sifs/",
            plant=plant,
            name=name,
            mission_time_h=LIFE,
            groups=groups,
            description=INVENTED,
            **values,
        )["id"]

    made = {}
    tags("PT", "PT-1A", "Transmitters", test_interval_h=2 * YEAR)
    tags("PT", "PT-1B, PT-1C, PT-2A, PT-2B, PT-3, PT-4A, PT-4B, PT-4C, PT-4D", "Transmitters")
    tags("PT-GOOD", "PT-2C")
    tags("PLC", "PLC-1, PLC-3A, PLC-3B", mttr_h=24)
    stroked = {"test_coverage": 0.9, "partial_interval_h": 2190, "partial_coverage": 0.6, "life_h": 87600}
    tags("ACME-BV", "XV-1A, XV-1B", "Valves", prior_use_sil=3, description="Inlet\nvalve", **stroked)
    tags("MODES", "XV-5", first_test_h=4380, test_bypass_h=2)
    tags("PER-DEMAND", "PSV-5")
    tags("FIELD", "007")
    tags("WITHDRAWN", "XV-6", plant="SYD")
    tags("ALONE", "XV-7\nspare", retired=True)
    tags("PDS", "XV-9A, XV-9B, XV-9C", "Southern valves", "SYD", dd_trips=True)

    logic = group("Logic", "logic", "1oo1", "PLC-1")
    words = {
        "hazard": INVENTED,
        "safe_state": "Closed",
        "trip_point": "42 barg",
        "trip_action": "de_energise",
    }
    sif(
        "LIKE",
        group("Sensors", "sensor", "2oo3", "PT-1A, PT-1B, PT-1C", beta=0.05),
        logic,
        group("Valves", "final", "1oo2", "XV-1A, XV-1B", beta=0.1, beta_d=0.02),
        target_sil=2,
        demand_rate_per_y=0.1,
        response_time_s=12,
        process_safety_time_s=40,
        **words,
    )
    sif("UNLIKE", group("Sensors", "sensor", "2oo3", "PT-2A, PT-2B, PT-2C", beta=0.1), target_pfd=3e-4)
    sif("DIAGNOSED", group("Logic", "logic", "1oo2D", "PLC-3A, PLC-3B", beta=0.02), mode="high_demand")
    sif("WRONG-TARGET", group("Sensor", "sensor", "1oo1", "PT-3 + 007"), mode="high_demand", target_pfd=0.05)
    sif(
        "NESTED",
        group("Sensors", "sensor", "2oo2", "Left, Right", beta=0.05),
        group("Left", "", "2oo2", "PT-4A, PT-4B", beta=0.05),
        group("Right", "", "2oo2", "PT-4C, PT-4D", beta=0.05),
        method="iec61508",
    )
    sif("FIXED-PFD", group("Relief", "final", "1oo2", "XV-5, PSV-5", beta=0.1), architecture_route="2h")
    sif("RETIRED", logic, target_sil=1, retired=True)
    sif("INCOMPLETE", group("Valve", "final", "1oo1", "XV-6"), plant="SYD", target_sil=1)
    southern = group("Valves", "final", "2oo3", "XV-9A, XV-9B, XV-9C", beta=0.05, trips_on=2)
    sif("SOUTH", southern, plant="SYD", target_sil=2, beta_scaling="custom", repair_philosophy="degraded")
    return made


def _risk(engineer, sifs):
    def assess(sif, kind, **values):
        engineer.post("assessments/", sif=sifs[sif], name=kind, kind=kind, reference=INVENTED, **values)

    limits = {"cb_from": 1, "cc_above": 10, "cd_above": 100, "fb_from": 0.1, "pa_above": 0.9}
    limits |= {"w1_beyond_y": 100, "w2_beyond_y": 10, "w3_beyond_y": 1}
    engineer.post("risk-graphs/", name="Spills", source=INVENTED, consequence_unit="tonnes", **limits)
    engineer.post(
        "risk-matrices/", name="Matrix", source=INVENTED, table="S;Rare;Often\nMinor;a;1\nMajor;1;2"
    )
    engineer.post("typical-events/", name="Control fails", source=INVENTED, frequency=0.1)
    layers = [{"name": "Relief", "kind": "relief", "probability": 0.1, "equipment": "PSV-5"}]
    causes = [{"name": "Control fails", "frequency": 0.1, "layers": layers}]
    assess("LIKE", "lopa", tolerable_per_y=5e-5, causes=causes)
    assess("NESTED", "risk_graph", consequence="CB", exposure="FB", avoidance="PA", demand="W2")
    figures = {"occupancy": 0.01, "chance_of_avoiding": 0.95, "demands_per_y": 0.2}
    assess("NESTED", "ukooa_graph", consequence_size=0.05, retired=True, **figures)
    assess("FIXED-PFD", "company_graph", graph="Spills", consequence_size=5, **figures)
    assess("FIXED-PFD", "risk_matrix", matrix="Matrix", severity="Minor", likelihood="Often")
    assess("DIAGNOSED", "iso_13849", pl_severity="S2", pl_frequency="F1", pl_possibility="P1")


def _events(engineer, approver, plant):
    def event(route, **values):
        return engineer.post(f"{route}/", plant="NORD", **values)["id"]

    engineer.patch(f"plants/{plant}/follow-up-settings/", grace=0.1, records_from="2020-06-01")
    for year in range(2021, 2026):
        passed = ["PT-1A", "PT-1B", "PT-1C", "XV-1A"]
        engineer.post("tests/campaign/", plant="NORD", date=f"{year}-03-01", kind="proof", passed=passed)
    event("tests", tag="XV-1B", date="2025-03-01", kind="proof", result="fail")
    event("tests", tag="XV-1A", date="2025-06-02", kind="partial", result="pass")
    event("tests", tag="XV-1A", date="2025-09-09", kind="shutdown", result="pass", evidence="Trend log")
    event("tests", tag="PT-3", date="2025-04-04", kind="proof", result="pass", void=True)
    [raised] = engineer.get("failures/")["results"]
    engineer.patch(f"failures/{raised['id']}/", failure_class="DU", restored="2025-03-03", cause="random")
    found = {"failure_mode": "LOO", "detection": "functional testing", "common_cause": False}
    story = "The impulse line was blocked. " * 12 + "Root cause: no heat tracing."
    for day in (1, 2):
        dates = {"date": f"2024-0{day}-10", "restored": f"2024-0{day}-11"}
        event("failures", tag="PT-1B", reference=f"N-{day}", failure_class="DU", **dates, **found)
    event(
        "failures", tag="PT-2A", reference="N-3", date="2025-05-05", restored="2025-05-06", description=story
    )
    event("demands", sif="LIKE", date="2025-09-09", kind="real", outcome="success")
    event("demands", sif="LIKE", date="2025-10-10", kind="spurious", description="Kværner's crane")
    event(
        "bypasses", tag="PT-1C", start="2025-02-01T08:00:30Z", end="2025-02-01T20:00Z", reason="Calibration"
    )
    event("bypasses", tag="PT-4A", start="2025-12-01T08:00Z", reason="Still open")
    event("bypasses", tag="PT-4A", start="2025-12-02T08:00Z", reason="Opened twice")
    event("device-changes", tag="XV-1B", date="2023-05-26", kind="replaced", note="A new valve")
    event("device-changes", tag="PT-3", date="2022-01-10", kind="removed", returned="2022-02-10")
    deferral = event("deferrals", tag="XV-5", date="2025-11-01", until="2099-01-01", justification="No stop")
    approver.post(f"deferrals/{deferral}/approve/")
    event(
        "deferrals", tag="PT-3", date="2025-11-02", kind="partial", until="2026-02-01", justification="Asked"
    )

    groups = {each["equipment_group"]: each["id"] for each in engineer.get("equipment-groups/")["results"]}
    engineer.patch(f"equipment-groups/{groups['Valves']}/settings/", conservative_rate_per_h=3e-6)
    engineer.post("company-records/propose/", equipment_group="Valves", plant="NORD")
    proposed = max(each["id"] for each in engineer.get("revisions/?page_size=1000")["results"])
    approver.post(f"revisions/{proposed}/approve/", reason="Our own experience")


def _plans(engineer, plant):
    engineer.patch(f"plants/{plant}/test-plan-options/", margin=1.2)
    engineer.when(f"test-plans/{engineer.post('test-plans/', plant='NORD')['id']}/", "ready")
    applied = f"test-plans/{engineer.post('test-plans/', plant='SYD')['id']}/"
    engineer.when(applied, "ready")
    engineer.post(f"{applied}apply/", reason="The plan")


def _imports(engineer):
    def upload(text):
        found = engineer.send("POST", "imports/", files={"files": ("tags.csv", text.encode())}).json()
        return f"imports/{found['id']}/", found["outcome"]

    path, outcome = upload("plant,tag,record,pti\nSYD,XV-10,PDS,1 y\n")
    engineer.post(f"{path}save-mapping/", name="Our tags", sheet=outcome["sheets"][0]["name"])
    engineer.post(f"{path}confirm/", digest=outcome["digest"], reason="From the index")
    upload("plant,tag,description\nSYD,XV-10,Waits to be confirmed\n")


def _reports(site, admin, engineer, checker, approver, plant, sifs):
    Image.new("RGB", (60, 20), "navy").save(logo := io.BytesIO(), "PNG")
    admin.patch("letterhead/", company="Example Works", logo=base64.b64encode(logo.getvalue()).decode())
    engineer.patch(f"sifs/{sifs['LIKE']}/report-text/", document_number="SAR-1", conclusion=INVENTED)
    engineer.patch(f"plants/{plant}/report-text/", scope=INVENTED)
    site.run("recalculate")
    issued = {}
    for kind, scope in {
        "sif": {"plant": "NORD", "sif": "LIKE"},
        "plant": {"plant": "NORD"},
        "follow_up": {"plant": "NORD", "since": "2025-01-01", "until": "2025-12-31"},
        "dossier": {"source": "BOOK"},
    }.items():
        issued[kind] = engineer.post("reports/", kind=kind, **scope)["id"]
        path = f"reports/{issued[kind]}/"
        engineer.when(path, "draft")
        checker.post(f"{path}check/")
        approver.post(f"{path}approve/")
        engineer.when(path, "issued")
    return issued
