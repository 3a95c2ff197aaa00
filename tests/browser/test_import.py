from playwright.sync_api import expect

from tests.live.site import paused

PASTED = "Loop\tService\tPTI\tInstalled\nPT-1\tInlet pressure\t12\t01/02/2024\n007\tIsolator\t24\t03/04/2024"


def paste(page, cells):
    page.get_by_role("link", name="Import", exact=True).first.click()
    page.get_by_label("Or paste cells").fill(cells)
    page.get_by_role("button", name="Check and preview").click()


def check_again(page):
    with page.expect_navigation():
        page.get_by_role("button", name="Check again", exact=True).click()


def test_pasted_cells_are_mapped_imported_and_read_the_same_way_next_time(site, page):
    page.log_in(site.make_user(PASTE="engineer"))
    paste(page, PASTED)
    page.get_by_role("radio", name="Tags").check()
    check_again(page)
    expect(page.locator("#problems")).to_contain_text("no column for tag")
    page.get_by_role("combobox", name="Loop").select_option(label="Tag")
    check_again(page)
    page.get_by_role("radio", name="PASTE").check()
    check_again(page)
    page.get_by_role("radio", name="months").check()
    page.get_by_role("radio", name="1 February 2024").check()
    check_again(page)
    page.get_by_placeholder("Name of the mapping").fill("Loop list")
    page.keyboard.press("Enter")
    expect(page.locator(".alert-success")).to_contain_text("Saved “Loop list”")
    page.get_by_role("button", name="Import 2 rows").click()
    expect(page.locator(".alert-success")).to_contain_text("Imported.")

    paste(page, PASTED.replace("\t24", "\t36"))
    page.get_by_role("radio", name="PASTE").check()
    check_again(page)
    expect(page.locator("main .alert-warning")).to_contain_text("1 note on how your file is read")
    expect(page.locator("#changes tbody")).to_contain_text("007Proof-test interval24 months36 months")


def test_a_worker_imports_a_large_file_and_its_export_reads_back_unchanged(site, page, tmp_path):
    path = tmp_path / "tags.csv"
    path.write_text(
        "plant,tag,description,pti\n" + "".join(f"LARGE,T{n},{'x' * 200},1 y\n" for n in range(1200))
    )
    page.log_in(site.make_user(LARGE="engineer"))
    page.goto("/import/")
    page.set_input_files("#files", path)
    # Or the worker could be done before the page is drawn.
    with paused(site.part("exchange worker")):
        page.get_by_role("button", name="Check and preview").click()
        expect(page.locator("#progress")).to_be_visible()
    page.get_by_role("button", name="Import 1,200 rows").click()
    expect(page.locator(".alert-success")).to_contain_text("Imported.")

    page.goto("/tags/?q=T119")
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel").click()
    download.value.save_as(tmp_path / "tags.xlsx")
    page.goto("/import/")
    page.set_input_files("#files", tmp_path / "tags.xlsx")
    page.get_by_role("button", name="Check and preview").click()
    expect(page.locator("#changes")).to_contain_text("11 unchanged")
    expect(page.locator(".save-bar")).to_contain_text("There is nothing to change")
