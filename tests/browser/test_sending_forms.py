"""What only a browser shows: a double click, Back, half-typed input, and a session that ends."""

from playwright.sync_api import expect

SIF = "print(builders.make_sif('S', builders.group('Valve', '1oo1', 'XV'), plant='{}').pk)"


def log_in_here(page, account):
    page.fill("[name=username]", account[0])
    page.fill("[name=password]", account[1])
    page.get_by_role("button", name="Log in").click()


def test_a_double_click_sends_once_and_a_form_outlives_its_session(site, page):
    sif = site.python(SIF.format("TWICE"))
    page.log_in(account := site.make_user(TWICE="engineer"))
    posts = []
    page.on("request", lambda request: request.method == "POST" and posts.append(request.url))
    page.goto(f"/sifs/{sif}/edit/")
    page.get_by_label("Description").fill("Once")
    page.get_by_role("button", name="Save").dblclick()
    expect(page.locator(".alert-success")).to_have_text("Saved S.")
    assert len(posts) == 1

    # This is no edit page, so a script puts the values back.
    page.goto("/tags/bulk-edit/")
    page.get_by_label("Proof-test interval").fill("5")
    page.locator("[name=test_interval_h_unit]").select_option("y")
    page.context.clear_cookies()
    page.get_by_role("button", name="Show the impact").click()
    log_in_here(page, account)
    expect(page.get_by_text("Not saved yet: your session had ended")).to_be_visible()
    page.get_by_role("button", name="Show the impact").click()
    expect(page.locator("#changes")).to_contain_text("12 months → 5 years")


def test_a_form_sends_what_it_shows(site, page):
    sif = site.python(SIF.format("SHOWN"))
    page.log_in(site.make_user(SHOWN="engineer"))
    page.goto(f"/sifs/{sif}/edit/")
    page.get_by_label("Mode of operation").select_option("high_demand")
    held = []
    page.route("**/edit/", lambda route: held.append(route), times=1)
    page.get_by_role("button", name="Add a group").click()
    expect(page.locator("#groups")).to_have_attribute("inert", "")
    while not held:
        page.wait_for_timeout(20)
    held[0].continue_()
    expect(page.locator("#groups:not([inert]) .group")).to_have_count(2)

    page.goto("/follow-up/bypasses/new/?plant=SHOWN")
    page.locator("#id_tag-ts-control").press_sequentially("xv")
    expect(page.locator(".ts-dropdown .option")).to_have_count(1)
    page.locator("#id_end").press_sequentially("1")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#id_end")).to_be_focused()
    expect(page.locator("#id_tag")).to_have_value("XV")

    page.go_back()
    expect(page.get_by_label("Mode of operation")).to_have_value("low_demand")


def test_a_page_that_polls_keeps_what_was_typed_until_the_user_has_logged_in_again(site, page):
    sif = site.python(SIF.format("ENDED"))
    page.log_in(account := site.make_user(ENDED="engineer"))
    page.goto(f"/sifs/{sif}/")
    page.get_by_label("Proof-test interval of XV").fill("6")
    review = page.get_by_role("button", name="Review and apply")
    expect(review).to_be_visible()
    page.context.clear_cookies()
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="log in again in a new tab").click()
    log_in_here(opened.value, account)
    expect(opened.value.locator("[name=password]")).to_have_count(0)
    opened.value.close()
    expect(page.locator("#session-ended")).to_be_hidden()
    review.click()
    page.get_by_role("button", name="Apply the change").dblclick()
    expect(page.locator(".alert-success")).to_have_text("The change is applied.")
    expect(page.get_by_label("Proof-test interval of XV")).to_have_value("6")
