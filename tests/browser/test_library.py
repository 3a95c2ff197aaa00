import csv
import re
from pathlib import Path

from playwright.sync_api import expect

DEMO = Path(__file__).parents[2] / "fixtures" / "demo-plant"


def sifs_using(record):
    """From the demo's own tables."""
    tags, groups = (
        csv.DictReader((DEMO / name).read_text().splitlines()) for name in ("tags.csv", "groups.csv")
    )
    names = {row["tag"] for row in tags if row["record"] == record}
    return {row["sif"] for row in groups if names & set(re.split(r"\s*[,+]\s*", row["members"]))}


def open_record(page, code):
    page.goto(f"/records/?q={code}")
    page.get_by_role("link", name=code, exact=True).first.click()


def test_one_user_revises_a_valve_rate_and_another_approves_it_on_its_impact(new_site, new_page):
    site, affected = new_site(), sifs_using("EX-ESV")
    before = site.settled()
    assert set() < affected < set(before)

    engineer = new_page(site).log_in(site.make_user("engineer"))
    open_record(engineer, "EX-ESV")
    engineer.get_by_role("link", name="Revise").click()
    engineer.get_by_label("λDU", exact=True).fill("5700")
    expect(engineer.locator("#derivation")).to_contain_text("5.7E-06")
    engineer.get_by_label("Reason for the change").fill("Valves stuck in three proof tests")
    engineer.get_by_role("button", name="Save and send for review").click()
    expect(engineer.locator("#draft")).to_contain_text("waits for approval")

    approver = new_page(site).log_in(site.make_user("approver"))
    approver.goto("/records/")
    approver.get_by_role("link", name="Waiting for approval").click()
    approver.get_by_role("button", name="See the impact").click()
    expect(approver.get_by_role("row", name="λDU 1900 FIT 5700 FIT")).to_be_visible()
    assert set(approver.locator("#impact .key-cell").all_inner_texts()) == affected
    expect(approver.locator("#impact tbody tr").first).to_contain_text("Misses target")
    assert site.settled() == before
    approver.get_by_role("button", name="Approve").click()
    expect(approver.get_by_role("status")).to_contain_text("Approved EX-ESV rev. 2")

    after = site.settled()
    assert {name for name in after if after[name]["run"] != before[name]["run"]} == affected
    assert all(after[name]["pfd_avg"] > before[name]["pfd_avg"] for name in affected)
    for results, row in ((before, r"EX-ESV rev. 1.*1900"), (after, r"EX-ESV rev. 2.*5700")):
        engineer.goto(f"/sifs/runs/{results[min(affected)]['run']}/")
        expect(engineer.locator("#inputs").get_by_role("row", name=re.compile(row))).to_be_visible()


def test_failure_modes_are_typed_as_a_table_and_worked_out_as_they_are_typed(site, page):
    page.log_in(site.make_user("engineer")).goto("/records/new/")
    page.get_by_role("link", name="OREDA").click()
    page.get_by_role("button", name="Add a line").click()
    rows = page.locator("#rows tr")
    for index, name, mean in ((0, "Fail to close", "2"), (1, "Mistake", "50"), (3, "Delayed", "1")):
        row = rows.nth(index)
        row.get_by_label("Failure mode").fill(name)
        row.get_by_label("Mean").fill(mean)
        row.get_by_label("Unit").select_option("per 1e6 h")
        row.get_by_label("Counts as").select_option("dangerous")
        row.get_by_label("Diagnostic coverage").fill("10")
    rows.nth(1).get_by_label("Remove this line").click()
    working = "λDU = 2 × 90% [Fail to close] + 1 × 90% [Delayed] = 2.7 per 10⁶ h."
    expect(page.locator("#derivation")).to_contain_text(working)
    page.locator("[name=code]").fill("TYPED-MODES")
    # Another style, and back: nothing typed is lost.
    page.get_by_role("link", name="Certificate").click()
    expect(page.get_by_label("λDU", exact=True)).to_be_visible()
    page.get_by_role("link", name="OREDA").click()
    expect(rows.first.get_by_label("Failure mode")).to_have_value("Fail to close")
    page.locator(".field-source .ts-control").click()
    page.locator(".ts-dropdown .option", has_text="EXAMPLE").click()
    page.get_by_role("button", name="Save as draft").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("TYPED-MODES")
    expect(page.locator("#derivation")).to_contain_text(working)
