"""Fixtures for tests against a running site. They need no `db` mark: the site has its own database.

def test_it(site, page):
    page.log_in(site.make_user("engineer"))  # or page.log_in() as admin
    page.goto("/tags/")

Tests share `site`, so one that edits the demo plant makes its own objects or takes `new_site()`.
A test that expects an error in the console says so: `page.tolerated.append("status of 403")`.
"""

from contextlib import closing

import pytest

from tests.live.browser import chromium, watched_page
from tests.live.site import Site


@pytest.fixture(scope="session")
def empty_original(tmp_path_factory):
    with closing(Site(tmp_path_factory.mktemp("empty"))) as original:
        original.run("migrate", "--skip-checks")
        yield original


@pytest.fixture(scope="session")
def demo_original(tmp_path_factory, empty_original):
    with closing(Site(tmp_path_factory.mktemp("demo")).copy_database(empty_original)) as original:
        original.python("from sildata.site import demo; demo.load()")
        yield original


@pytest.fixture(scope="session")
def site(tmp_path_factory, demo_original):
    """`sildata serve --demo`, shared by all tests."""
    with closing(Site(tmp_path_factory.mktemp("site")).copy_database(demo_original)) as shared:
        yield shared.start("--demo")


@pytest.fixture
def new_site(request, tmp_path_factory):
    """`new_site()` serves a private site, with the demo unless `demo=False`. Capitals set its environment.

    With `start=False`, it has no tables yet.
    """
    sites = []

    def make(demo=True, start=True, **options):
        sites.append(private := Site(tmp_path_factory.mktemp("site"), **options))
        if not start:
            return private
        private.copy_database(request.getfixturevalue("demo_original" if demo else "empty_original"))
        return private.start(*["--demo"] * demo)

    yield make
    for private in sites:
        private.close()


@pytest.fixture
def new_page(new_site):
    """`new_page(site)` opens a page with cookies of its own. It is closed before any private site stops."""
    pages = []
    # Per test, because Django refuses database queries for as long as Playwright's event loop is up.
    with chromium() as browser:

        def open_page(site):
            pages.append(watched_page(browser, site))
            return pages[-1]

        yield open_page
        problems = [
            problem
            for page in pages
            for problem in page.problems
            if not any(words in problem for words in page.tolerated)
        ]
    assert not problems, "\n".join(problems)


@pytest.fixture
def page(site, new_page):
    """A page on the shared site. A console error, CSP violation or outside request fails the test."""
    return new_page(site)
