from playwright.sync_api import expect


def test_the_printed_password_logs_the_admin_in(new_site, new_page):
    site = new_site(demo=False)
    page = new_page(site).log_in()
    expect(page.locator("body")).to_contain_text("admin")
    page.log_in(site.make_user("viewer"))
    site.stop()
    print(site.output)
