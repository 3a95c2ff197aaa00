from playwright.sync_api import expect
from pypdf import PdfReader


def downloaded(page):
    with page.expect_download() as download:
        page.get_by_role("link", name="Download PDF").click()
    return download.value.path()


def test_a_report_goes_from_the_sif_page_to_issue_with_no_reload(site, page):
    url = site.python(
        "sif = builders.make_sif('TRIP-1', builders.group('Valve', '1oo1', 'XV-1'), plant='PDF')\n"
        "print(sif.get_absolute_url())"
    )
    page.log_in(site.make_user(PDF="engineer"))
    page.goto(url)
    page.get_by_role("link", name="Edit the report's text").click()
    page.get_by_label("How it works").fill("The inlet is shut.")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#verdict")).to_contain_text("Meets its target")

    page.evaluate("window.sameVisit = true")
    page.get_by_role("button", name="Make PDF report").click()
    expect(page.locator("#report-action [role=status]")).to_be_visible()
    draft = " ".join(each.extract_text() for each in PdfReader(downloaded(page)).pages)
    assert page.evaluate("window.sameVisit")
    assert "4.4E-03" in draft and "The inlet is shut." in draft and "DRAFT" in draft

    page.locator("#reports").get_by_role("link", name="PDF-SAR-TRIP-1 rev. 1").click()
    expect(page.get_by_role("button", name="Sign as checked")).to_be_visible()
    report_url = page.url
    page.log_in(site.make_user(PDF="approver"))
    page.goto(report_url)
    page.get_by_role("button", name="Sign as checked").click()
    page.get_by_role("button", name="Approve and issue").click()
    expect(page.get_by_role("heading", name="Issued file")).to_be_visible()
    issued = downloaded(page)
    assert "TRIP-1: confirmed" in site.run("verify-report", issued).stdout

    page.get_by_role("link", name="Check a copy").click()
    page.get_by_label("The PDF to check").set_input_files(issued)
    page.get_by_role("button", name="Check", exact=True).click()
    expect(page.get_by_text("This is the issued file")).to_be_visible()
