from playwright.sync_api import expect


def test_a_lopa_raises_the_target_and_a_reason_overrides_it(new_site, new_page):
    page = new_page(new_site()).log_in()
    page.goto("/sifs/")
    page.get_by_role("link", name="SIF-00001").click()
    page.get_by_role("link", name="Add an assessment").click()
    page.get_by_role("link", name="Start a LOPA").click()
    page.fill("[name=name]", "Rupture")
    page.get_by_label("Tolerable frequency").fill("2e-6")
    page.get_by_role("button", name="Save").click()
    page.fill("[name=name]", "Control fails")
    page.get_by_label("Typical event").select_option("BPCS instrument loop failure")
    page.get_by_label("Layer in row 1").fill("Relief valve")
    page.get_by_label("Kind in row 1").select_option(label="Relief device")
    page.get_by_label("Probability in row 1").fill("0.01")
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".outcome-line")).to_have_text("SIL 2, PFDavg ≤ 2.0E-03")

    page.get_by_role("link", name="See all that sets its target").click()
    expect(page.locator("#verdict h2")).to_have_text("Misses its target of SIL 2, PFDavg ≤ 2.0E-03")
    page.get_by_role("link", name="Edit", exact=True).click()
    page.get_by_label("Reason to override").fill("A second relief valve is on order")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#verdict h2")).to_have_text("Meets its target of SIL 2")
    expect(page.locator(".warnings li").first).to_contain_text("A second relief valve is on order")
