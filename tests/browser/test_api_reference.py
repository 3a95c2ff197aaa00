from playwright.sync_api import expect


def test_the_reference_needs_no_other_host_and_can_send_a_request(page):
    page.log_in().goto("/api/v1/docs/")
    page.locator("#operations-tag-as-operated").click()
    operation = page.locator("#operations-as-operated-as_operated_list")
    operation.locator(".opblock-summary-control").click()
    operation.get_by_role("button", name="Try it out").click()
    operation.get_by_role("button", name="Execute").click()
    expect(operation.locator(".live-responses-table")).to_contain_text('"SIF-00001"')
