from playwright.sync_api import expect

SITE = """
for name in ("PT-A", "PT-B", "PLC", "XY", "XV"):
    builders.make_tag(name, "{plant}", record=builders.make_record("{plant}"))
"""


def pick(channel, name):
    channel.locator(".ts-control").click()
    channel.page.keyboard.type(name)
    channel.locator(".ts-dropdown .option", has_text=name).first.click()
    channel.page.keyboard.press("Escape")


def test_a_sif_is_built_by_picking_tags_and_calculated(site, page):
    site.python(SITE.format(plant="BUILT"))
    page.log_in().goto("/sifs/new/")
    with page.expect_response("**/sifs/new/"):
        page.locator("[name=plant]").select_option("BUILT")
    page.locator("[name=name]").fill("High pressure")
    page.get_by_label("Mission time").fill("10")
    page.locator("[name=mission_time_h_unit]").select_option("y")
    page.get_by_label("Target SIL").select_option("SIL 1")
    sensors, logic, final = (page.locator(".group").nth(index) for index in range(3))
    pick(sensors.locator(".channel"), "PT-A")
    sensors.get_by_role("button", name="Add a channel").click()
    pick(sensors.locator(".channel").nth(1), "PT-B")
    sensors.get_by_label("Voting").select_option("1oo2")
    pick(logic.locator(".channel"), "PLC")
    pick(final.locator(".channel"), "XY")
    pick(final.locator(".channel"), "XV")
    page.get_by_role("button", name="Save").click()

    expect(sensors).to_contain_text("needs a common-cause factor")
    sensors.get_by_label("Common cause β").fill("10")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#verdict")).to_contain_text("Meets its target of SIL 1")
    # Three devices in series and a tenth of one more: 3.1·λT/2 with λT = 8.76E-03, less second-order terms.
    expect(page.locator("#verdict")).to_contain_text("1.3E-02")
    expect(page.get_by_role("cell", name="XY + XV")).to_be_visible()


def test_the_what_if_panel_recalculates_while_typing_and_then_applies(site, page):
    made = "print(builders.make_sif('S', builders.group('Valve', '1oo1', 'XV'), plant='TRIED').pk)"
    sif_id = site.python(SITE.format(plant="TRIED") + made)
    page.log_in().goto(f"/sifs/{sif_id}/")
    panel = page.locator("#what-if")
    expect(panel).to_contain_text("PFDavg 4.4E-03")
    panel.get_by_label("Proof-test interval of XV").fill("60")
    expect(panel).to_contain_text("PFDavg 2.2E-02 Misses target")
    assert site.results("TRIED")["S"]["meets_target"]

    panel.get_by_role("button", name="Review and apply").click()
    expect(panel).to_contain_text("1 would no longer meet its target")
    panel.get_by_label("Reason for the change").fill("Longer turnaround")
    panel.get_by_role("button", name="Apply the change").click()
    expect(page.locator("#verdict")).to_contain_text("Misses its target of SIL 2")
    expect(page.locator("#history")).to_contain_text("Longer turnaround")


def test_the_what_if_panel_and_a_records_sifs_follow_a_rate_that_is_approved_elsewhere(site, page):
    made = "print(builders.make_sif('S', builders.group('Valve', '1oo1', 'XV'), plant='OPEN').pk)"
    sif_id = site.python(SITE.format(plant="OPEN") + made)
    page.log_in().goto(f"/sifs/{sif_id}/")
    expect(page.locator("#what-if")).to_contain_text("PFDavg 4.4E-03")
    site.python("builders.make_record('OPEN', lambda_du=5000)")
    expect(page.locator("#what-if")).to_contain_text("PFDavg 2.2E-02 Misses target")

    page.locator("#inputs").get_by_role("link", name="OPEN").first.click()
    expect(page.locator("#uses")).to_contain_text("Misses target")
    site.python("builders.make_record('OPEN', lambda_du=100)")
    expect(page.locator("#uses")).to_contain_text("Meets target")
