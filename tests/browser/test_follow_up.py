from datetime import date, timedelta

from playwright.sync_api import expect

# One valve meets SIL 2 at the design rate. Ten of them have been in service for ten years.
PLANT = """
from tests.operations.events import ago, valves, yearly_tests
record = builders.make_record("{code}-VALVE", trip_direction="close")
yearly_tests(valves(10, "{code}", "Valves of {code}", in_service=ago(3660), record=record), ago(0))
print(builders.make_sif("INLET", builders.group("Valve", "1oo1", "XV-1"), plant="{code}").get_absolute_url())
"""
TRIP = """
from datetime import date
from sildata.operations.models import Demand
from tests.operations.events import record, valves
valves(1, "TRIP", "Tripped inlets"), valves(1, "TRIP", "Tripped outlets", prefix="YV")
sif = builders.make_sif("INLET", builders.group("Valves", "2oo2", "XV-1, YV-1"), plant="TRIP")
trip = record(Demand(), sif=sif, date=date.fromisoformat("{when}"), time="04:10", kind="spurious")
print(trip.get_absolute_url())
"""


def test_imported_failures_lead_to_a_changed_verdict(site, page, new_page, tmp_path):
    sif_url = site.python(PLANT.format(code="LOOP"))
    watcher = new_page(site).log_in(site.make_user(LOOP="approver"))
    watcher.goto(sif_url)
    expect(watcher.locator("#verdict")).to_contain_text("Meets")

    found = date.today() - timedelta(days=2000)
    rows = [f"LOOP,N{n},XV-{n},{found},FTC,functional testing,{found}" for n in range(2, 8)]
    (tmp_path / "failures.csv").write_text(
        "\n".join(["plant,reference,tag,date,failure_mode,detection,restored", *rows])
    )
    page.log_in(site.make_user(LOOP="engineer"))
    page.goto("/import/")
    page.set_input_files("#files", tmp_path / "failures.csv")
    page.get_by_role("button", name="Check and preview").click()
    page.get_by_role("button", name="Import 6 rows").click()
    expect(page.locator("main")).to_contain_text("Imported")

    page.get_by_role("link", name="Follow-up", exact=True).first.click()
    page.get_by_role("link", name="6 Failures to classify").click()
    page.get_by_role("link", name="Review").first.click()
    page.get_by_role("button", name="Use DU").click()
    page.get_by_label("Cause", exact=True).select_option("design")
    page.get_by_role("button", name="Save").click()
    for left in range(5, 0, -1):
        expect(page.get_by_role("button", name="Confirm DU")).to_have_count(left)
        page.get_by_role("button", name="Confirm DU").first.click()
    expect(page.locator("main")).to_contain_text("Nothing waits to be classified")

    page.get_by_role("link", name="Equipment groups").click()
    page.get_by_role("link", name="Valves of LOOP").click()
    expect(page.locator("main")).to_contain_text("Halve the test interval")
    page.get_by_role("button", name="Propose a company record").click()
    expect(page.locator("#impact")).to_contain_text("Misses target")

    watcher.goto(page.url)
    watcher.get_by_role("link", name="Go to its approval").click()
    expect(watcher.locator("#impact")).to_contain_text("1 would no longer meet its target")
    watcher.get_by_role("button", name="Approve").click()
    watcher.get_by_role("link", name="Evidence and SIFs").wait_for()
    watcher.goto(sif_url)
    expect(watcher.locator("#verdict")).to_contain_text("Misses")
    expect(watcher.locator("#operated")).to_contain_text("Over its limit")


def test_a_failed_test_shows_on_the_open_page_of_its_sif(site, page, new_page):
    sif_url, engineer = site.python(PLANT.format(code="LIVE")), site.make_user(LIVE="engineer")
    watcher = new_page(site).log_in(engineer)
    watcher.goto(sif_url)
    expect(watcher.locator("#operated")).to_contain_text("Within its limit")

    page.log_in(engineer)
    page.goto("/follow-up/tests/new/")
    page.get_by_label("Of an equipment group").select_option("Valves of LIVE")
    page.get_by_role("row", name="XV-1 Not").get_by_label("Failed").check()
    page.get_by_role("button", name="Mark the rest as passed").click()
    page.get_by_role("button", name="Record the tests").click()
    expect(page.locator("main")).to_contain_text("Recorded 10 tests. 1 failed")
    expect(watcher.locator("#operated")).to_contain_text("XV-1: failed, with no repair recorded")
    expect(watcher.locator("#operated")).to_contain_text("Defeated now")


def test_narrowing_the_tags_keeps_the_shutdown_and_a_mark_set_meanwhile(site, page):
    when = date.today() - timedelta(days=3)
    url = site.python(TRIP.format(when=when))
    page.log_in(site.make_user(TRIP="engineer"))
    page.goto(url)
    page.get_by_role("link", name="Count it as a test").click()
    page.get_by_label("Evidence").fill("Event log")

    held = []
    page.route("**/tests/new/**", lambda route: held.append(route), times=1)
    with page.expect_request("**/tests/new/**"):
        page.get_by_label("Of an equipment group").select_option("Tripped inlets")
    page.get_by_role("row", name="XV-1 Not").get_by_label("Failed").check()
    held[0].continue_()
    expect(page.get_by_role("row", name="YV-1 Not")).to_have_count(0)
    page.get_by_role("button", name="Mark the rest as passed").click()
    page.get_by_role("button", name="Record the tests").click()
    expect(page.locator("main")).to_contain_text("Recorded 1 test. 1 failed")
    page.goto("/follow-up/tests/")
    expect(page.get_by_role("row", name=f"{when} 04:10")).to_contain_text("Shutdown")
