"""Right-to-left text and direction marks stay within the name that holds them."""

import pytest

from sildata.core.direction import isolate
from tests import builders


@pytest.mark.parametrize(
    ("text", "isolated"),
    [
        ("XV\u202e-1 fails in 3 of 45 tests", "XV-1 fails in 3 of 45 tests"),
        ("XV\u2067\u200f: 3 of 45", "XV: 3 of 45"),
        ("It comes from משאבה (45%).", "It comes from «משאבה» (45%)."),
        ("משאבה 7: 3 of 45", "«משאבה 7»: 3 of 45"),
        ("Limit of משאבה 4.4E-03", "Limit of «משאבה» 4.4E-03"),
        ("Tags: אב-1 (3); גד-2 (5).", "Tags: «אב-1» (3); «גד-2» (5)."),
        ("C[אב] × T[גד]", "C[«אב»] × T[«גד»]"),
        ("By مضخة (رئيسية) الزيت and XV-1", "By «مضخة (رئيسية) الزيت» and XV-1"),
        (" משאבה PT-1 (א). ", " «משאבה PT-1 (א).» "),
        ("By בע&quot;מ &lt;b&gt;", "By «בע&quot;מ» &lt;b&gt;"),
    ],
)
def test_the_name_is_isolated_and_our_own_words_and_figures_are_not(text, isolated):
    expected = isolated.replace("«", '<bdi dir="rtl">').replace("»", "</bdi>")
    assert isolate(f"<p>{text}</p>") == f"<p>{expected}</p>"


def test_prose_takes_the_direction_of_its_first_letter_as_a_whole():
    assert isolate('<p dir="auto">אב valve גד.</p>') == '<p dir="rtl">אב valve גד.</p>'


def test_what_a_form_sends_back_is_left_alone_and_no_element_goes_where_it_may_not():
    html = (
        '<input data-when="a > b" value="\u202eאב"><textarea>\u202eאב</textarea><!-- <svg> -->'
        '<title>אב</title><option value="\u202e">אב</option><svg><g></g><text>אב</text></svg>'
    )
    assert isolate(f"{html}אב") == f'{html}<bdi dir="rtl">אב</bdi>'


def test_a_page_isolates_the_names_inside_a_runs_sentences(login):
    groups = builders.group("משאבה\u202e", "1oo1", "XV-1"), builders.group("B", "1oo1", "XV-2")
    sif = builders.make_sif("SIF-1", *groups)
    builders.settle()
    page = login("viewer").get(sif.get_absolute_url()).text
    assert 'comes from <bdi dir="rtl">משאבה</bdi> (50%).' in page
