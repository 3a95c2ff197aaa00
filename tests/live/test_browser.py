"""The watch that every browser test relies on does see what it should."""

import pytest

from tests.live.site import wait_for


@pytest.mark.parametrize(
    ("script", "problem"),
    [
        ("console.error('Broken')", "Broken"),
        ("setTimeout(() => { throw new Error('Thrown') })", "Thrown"),
        ("document.body.setAttribute('style', 'color: red')", "CSP violation"),
        # The site's own server, under a name that is not the site's.
        ("location.href = location.href.replace('127.0.0.1', 'localhost')", "Outside request"),
    ],
)
def test_a_pages_misbehaviour_is_noted(page, script, problem):
    page.goto("/")
    page.evaluate(script)
    wait_for(lambda: page.wait_for_timeout(20) or problem in str(page.problems), 20, problem)
    page.tolerated.append("")
