from playwright.sync_api import expect

SITE = """
name = "Βαλβίδα_<b>" + "Χ" * 80
tag = builders.make_tag(name, "NARROW", record=builders.make_record(name))
sif = builders.make_sif(name, builders.group("Valve", "1oo1", name), plant="NARROW")
print(*(each.get_absolute_url() for each in (sif, tag, tag.record)))
"""
STICKING_OUT = """[...document.querySelectorAll("main section")]
    .filter(card => card.scrollWidth > card.clientWidth).map(card => card.innerText.slice(0, 40))"""


def test_a_long_name_does_not_widen_a_page_beyond_a_phones_screen(site, page):
    sif, *others = site.python(SITE).split()
    page.log_in().set_viewport_size({"width": 420, "height": 900})
    for url in (sif, *others, "/records/new/", "/sifs/?plant=NARROW"):
        page.goto(url)
        if url == sif:
            expect(page.locator("#what-if")).to_contain_text("PFDavg")
        assert page.evaluate("document.documentElement.scrollWidth") == 420, (
            url,
            page.evaluate(STICKING_OUT),
        )
    assert page.locator(".key-cell").first.bounding_box()["width"] < 300
