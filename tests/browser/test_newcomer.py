"""docs/tutorial.md, step by step, with the keyboard alone."""

import re

import pytest
from playwright.sync_api import expect

from tests.live.keyboard import Keyboard
from tests.live.site import ROOT


def enter_a_rate(page, user):
    user.go("Start an empty plant")
    user.fill(code="TRAIN")
    user.submit("Save")
    user.go("Add a source")
    user.fill(code="TUTORIAL", title="Invented figures", kind="Illustrative")
    user.submit("Save")
    user.go("Next: Enter a failure rate")
    user.fill(code="MY-VALVE", source="TUTORIAL", unit="FIT", lambda_du="1000")
    user.fill(type="Type A", systematic_capability="SC 3")
    user.submit("Save and send for review")


def approve_it(page, user):
    user.go("Next: Have it approved")
    user.go("Open that setting")
    user.press(re.compile("Authors may approve"), "checkbox")
    user.submit("Save")
    user.submit("See the impact of those ticked")
    user.submit("Approve")


def add_the_starter_library(page, user):
    user.go("Import")
    user.submit("Preview the starter library")
    user.submit(re.compile(r"Import \d+ rows"))
    user.go("open the review")
    user.submit("See the impact of those ticked")
    user.submit("Approve")


def add_tags(page, user):
    user.go("Tags")
    user.go("New tag")
    user.fill(name="XV-1", record="MY-VALVE", test_interval_h="1", test_interval_h_unit="y")
    user.submit("Save")
    user.go("Import")
    user.reach(page.get_by_label("Or paste cells"))
    page.keyboard.insert_text(
        re.search(r"```csv\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.S)[1]
    )
    user.submit("Check and preview")
    user.submit("Import 3 rows")


def build_a_sif(page, user):
    user.go("Plants")
    user.go("TRAIN")
    user.go("Build a SIF")
    user.fill(name="SIF-1", mission_time_h="10", mission_time_h_unit="y", target_sil="SIL 2")
    sensors = page.locator(".group").first
    user.press("Add a channel", within=sensors)
    expect(sensors.locator(".channel")).to_have_count(2)
    user.enter(sensors.get_by_label("Voting"), "1oo2")
    user.enter(sensors.get_by_label("Common cause β"), "10")
    for index, tag in enumerate(("PT-1A", "PT-1B", "PLC-1", "XV-1")):
        user.enter(page.locator(".channel select").nth(index), tag)
    user.submit("Save")
    expect(page.locator("#verdict")).to_contain_text("Meets its target of SIL 2")


def import_a_plant(page, user):
    user.go("Import")
    user.reach(page.locator("#files"))
    page.set_input_files("#files", sorted((ROOT / "fixtures/demo-plant").glob("*.csv")))
    user.submit("Check and preview")
    user.submit(re.compile(r"Import [\d,]+ rows"))
    expect(page.locator(".alert-success")).to_contain_text("Imported.")


def record_a_failure(page, user):
    user.go("Tags")
    user.go("XV-00001A")
    user.go("Failure")
    user.fill(reference="N-1", date="06062025", restored="07072025", failure_mode="FTC")
    user.fill(detection="functional testing", direction="Close", cause="Random")
    expect(page.get_by_text("Suggested class")).not_to_contain_text("not known")
    user.press("Use DU")
    user.submit("Save")


def approve_a_company_rate(page, user):
    user.go("Follow-up")
    user.go("Equipment groups")
    user.go("Shutdown valves")
    user.submit("Propose a company record")
    user.go("Go to its approval")
    user.submit("Approve")


def issue_a_report(page, user):
    user.go("SIFs")
    user.go("SIF-1")
    user.press("Make PDF report")
    page.get_by_role("link", name="Download PDF").first.wait_for()
    user.go("TRAIN-SAR-SIF-1 rev. 1")
    user.submit("Sign as checked")
    user.submit("Approve and issue")
    expect(page.get_by_role("heading", name="Issued file")).to_be_visible()


STEPS = (
    *(enter_a_rate, approve_it, add_the_starter_library, add_tags, build_a_sif),
    *(import_a_plant, record_a_failure, approve_a_company_rate, issue_a_report),
)


def test_the_tutorial_leads_from_an_empty_site_to_an_issued_report(new_site, new_page):
    site = new_site(demo=False)
    page = new_page(site).log_in()
    for step in STEPS:
        step(page, Keyboard(page))

    # λT/2 of the valve, the logic solver, and a tenth of a transmitter. Repairs add less than 1%.
    by_hand = (1000 + 48 + 0.1 * 195) * 1e-9 * 8760 / 2
    assert site.results("TRAIN")["SIF-1"]["pfd_avg"] == pytest.approx(by_hand, rel=0.01)
    assert "EX-ESV-COMPANY" in page.request.get("/api/v1/tags/?q=XV-00001A").text()
