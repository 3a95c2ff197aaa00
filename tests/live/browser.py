"""The system's Chromium, watched for anything that a page should never do."""

import shutil
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]
# The headless shell is the same browser without its windows, and starts much sooner.
PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser")
TIMEOUT_MS = 30_000
# htmx logs these when a newer request replaces one that is under way. A real failure adds htmx:sendError.
SUPERSEDED = ("htmx:afterRequest", "htmx:sendAbort")
REPORT_VIOLATIONS = """document.addEventListener("securitypolicyviolation",
    event => console.error(`CSP violation: ${event.violatedDirective} ${event.blockedURI}`))"""


@contextmanager
def chromium():
    path = next(filter(None, map(shutil.which, PROGRAMS)), None)
    assert path, "Chromium is not on PATH; `make test` installs it."
    expect.set_options(timeout=TIMEOUT_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        yield browser
        browser.close()


def watched_page(browser, site):
    """A page on which `goto("/tags/")` goes to the site. It has `log_in`, `problems` and `tolerated`."""
    context = browser.new_context(base_url=site.url, viewport={"width": 1400, "height": 900})
    context.set_default_timeout(TIMEOUT_MS)
    context.add_init_script(REPORT_VIOLATIONS)
    page = context.new_page()
    page.problems, page.tolerated = [], []

    def note_message(message):
        if message.type == "error" and not message.text.startswith(SUPERSEDED):
            page.problems.append(f"{message.text} ({message.location['url']})")

    def refuse(route):
        page.problems.append(f"Outside request: {route.request.url}")
        route.abort()

    def log_in(account=None):
        """As the site's admin, or as an Account from `site.make_user`."""
        username, password = account or site.admin
        # A page that polls would reload itself once logged out.
        page.goto("about:blank")
        context.clear_cookies()
        page.goto("/")
        page.fill("[name=username]", username)
        page.fill("[name=password]", password)
        page.get_by_role("button", name="Log in").click()
        expect(page.locator("[name=password]")).to_have_count(0)
        page.wait_for_load_state()
        return page

    context.on("console", note_message)
    context.on("weberror", lambda error: page.problems.append(f"Script error: {error.error}"))
    context.route(lambda url: not url.startswith((f"{site.url}/", "data:", "blob:")), refuse)
    page.log_in = log_in
    return page
