from playwright.sync_api import expect


def test_a_worker_makes_a_plan_which_is_reviewed_and_applied(new_site, new_page):
    site = new_site()
    page = new_page(site).log_in()
    before = site.settled()
    page.get_by_role("link", name="Plan the proof tests").click()
    page.get_by_label("One interval for each subsystem").check()
    page.get_by_role("button", name="Make a plan").click()
    expect(page.get_by_role("heading", name="No allowed interval is enough")).to_be_visible()
    expect(page.locator(".tiles")).to_contain_text("10 → 10")
    page.get_by_role("button", name="intervals").click()
    expect(page.get_by_text("Applied by admin")).to_be_visible()

    after = site.settled()
    assert after["SIF-00001"]["pfd_avg"] > before["SIF-00001"]["pfd_avg"]
    assert [name for name, result in after.items() if not result["meets_target"]] == [
        "SIF-00006",
        "SIF-00012",
    ]
    page.get_by_role("link", name="SIF-00002").click()
    page.get_by_role("link", name="Find the longest interval").click()
    expect(page.get_by_role("img", name="against the proof-test interval")).to_be_visible()
