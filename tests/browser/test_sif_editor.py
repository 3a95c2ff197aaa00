from playwright.sync_api import expect

from tests.live.site import wait_for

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


def test_on_a_slow_line_enter_applies_no_value_typed_after_the_review(site, page):
    made = "print(builders.make_sif('S', builders.group('Valves', 'series', 'XY, XV'), plant='SLOW').pk)"
    sif_id = site.python(SITE.format(plant="SLOW") + made)
    page.log_in().goto(f"/sifs/{sif_id}/")
    panel = page.locator("#what-if")
    panel.get_by_label("Proof-test interval of XY, XV").fill("3")
    panel.get_by_role("button", name="Show tags one by one").click()
    interval = panel.get_by_label("Proof-test interval of XV")
    expect(interval).to_have_value("3")
    panel.get_by_role("button", name="Review and apply").click()
    expect(panel).to_contain_text("12 months → 3 months")

    # Trials hang, so the review stays on the page. An Apply reaches the server even if the page drops it.
    hanging, answers = [], []

    def slow_line(route):
        if "step=apply" in route.request.post_data:
            answers.append(route.fetch())
        hanging.append(route)

    page.route("**/what-if/?each", slow_line)
    interval.fill("60")
    interval.press("Enter")
    wait_for(lambda: page.wait_for_timeout(20) or answers, what="the answer to Apply")
    assert "not the values that were reviewed" in answers[0].text()
    stored = "print(builders.Tag.objects.get(plant__code='SLOW', name='XV').test_interval_h)"
    assert float(site.python(stored)) == 8760


def test_a_channel_keeps_its_group_while_names_are_swapped(site, page):
    groups = "('Top', 'series', 'Inner, PLC'), ('Inner', '1oo1', 'XY'), ('Other', '1oo1', 'XV')"
    made = f"print(builders.make_sif('S', *(builders.group(*g) for g in ({groups})), plant='SWAP').pk)"
    page.log_in().goto(f"/sifs/{site.python(SITE.format(plant='SWAP') + made).strip()}/edit/")
    page.locator("[name='1-name']").fill("Other")
    page.locator("[name='2-name']").fill("Inner")
    first, second = (page.locator(".channel").nth(index) for index in range(2))
    expect(first.locator(".item")).to_contain_text("Other")
    pick(second, "Inner")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("cell", name="Other, PLC + Inner", exact=True)).to_be_visible()
