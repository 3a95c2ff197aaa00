from io import BytesIO

from playwright.sync_api import expect
from pypdf import PdfReader


def open_sif(page, name):
    page.get_by_role("link", name="SIFs", exact=True).first.click()
    page.get_by_role("link", name=name).click()
    return page.locator("#verdict")


def test_a_longer_interval_changes_the_verdict_without_a_reload_and_the_pdf_says_so(new_site, new_page):
    site = new_site()
    page = new_page(site).log_in()
    verdict = open_sif(page, "SIF-00005")
    expect(verdict).to_contain_text("Meets its target of SIL 2")
    page.evaluate("window.neverReloaded = true")

    editor = page.context.new_page()
    editor.goto(page.get_by_role("link", name="Edit PT-00005A").get_attribute("href"))
    editor.get_by_label("Proof-test interval").fill("120")
    editor.get_by_label("Reason for the change").fill("Fewer shutdowns")
    editor.get_by_role("button", name="Save").click()
    expect(editor.get_by_text("Saved PT-00005A.")).to_be_visible()
    editor.close()

    expect(verdict).to_contain_text("Misses its target of SIL 2")
    expect(page.locator("#history")).to_contain_text("→ 10 years")
    expect(page.locator("#history")).to_contain_text("Fewer shutdowns")
    assert page.evaluate("window.neverReloaded")

    page.get_by_role("button", name="Make PDF report").click()
    with page.expect_download(timeout=90_000) as download:
        page.get_by_role("link", name="Download PDF").first.click(timeout=90_000)
    words = " ".join(
        " ".join(
            p.extract_text() for p in PdfReader(BytesIO(download.value.path().read_bytes())).pages
        ).split()
    )
    assert "Misses its target of SIL 2" in words
    assert f"{site.results()['SIF-00005']['pfd_avg']:.1E}" in words
