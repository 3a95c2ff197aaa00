from playwright.sync_api import expect


def test_filtered_tags_change_after_their_impact_is_shown(site, page):
    site.python("builders.make_sif('BULK-1', builders.group('G', '2oo2', 'XV-1, PT-1'), plant='BULK')")
    page.log_in(site.make_user(BULK="engineer"))
    page.goto("/tags/")
    page.get_by_role("searchbox").fill("XV")
    expect(page.locator("tbody tr")).to_have_count(1)
    page.get_by_role("link", name="Edit all these tags").click()
    page.wait_for_url("**/bulk-edit/**")
    # As after Back, when the browser refills a list later than its picker is drawn.
    page.evaluate("id_record.selectedIndex = 1; dispatchEvent(new Event('pageshow'))")
    expect(page.locator(".field-record .item")).to_be_visible()
    page.locator(".field-record .ts-control").hover()
    page.locator(".field-record .clear-button").click()
    page.get_by_label("Proof-test interval").fill("5")
    page.locator("[name=test_interval_h_unit]").select_option("y")
    page.get_by_role("button", name="Show the impact").click()
    expect(page.locator("#impact")).to_contain_text("1 would no longer meet its target")

    # The impact is drawn before the script that hides it has loaded.
    page.wait_for_load_state()
    page.get_by_label("Proof-test interval").fill("2")
    expect(page.locator("#impact")).to_be_hidden()
    page.get_by_role("button", name="Show the impact").click()
    page.get_by_role("button", name="Change 1 tag").click()
    expect(page.locator(".alert-success")).to_contain_text("Changed 1 tag.")
    expect(page.locator("tbody tr")).to_contain_text("24 months")
    assert site.settled("BULK")["BULK-1"]["meets_target"] is False
