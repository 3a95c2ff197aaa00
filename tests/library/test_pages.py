import hashlib
import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.utils import timezone

from sildata.core.models import Change
from sildata.library import plot, queries
from sildata.library.models import Attachment, Policy, Record
from tests.builders import make_record, make_source, save
from tests.library.helpers import enter, mode, propose
from tests.pages import inputs, submit

pytestmark = pytest.mark.django_db
MARKUP = "<b>$\\frac{$</b>"
STYLES = {
    "certificate": {"unit": "FIT", "lambda_du": 17.6, "du_sd": 3.3, "test_coverage": 0.825, "note": "a\nb"},
    "pds": {"unit": "per 1e6 h", "lambda_d": 0.8, "coverage_d": 0.6, "p_tif": 5e-4, "useful_life_h": 87600.0},
    "oreda": {"modes": [mode("Stuck", 1.25, coverage=0.07, failures=3, exposure=2.4e6, severity="critical")]},
    "field": {"samples": [{"installation": "North", "failures": 0, "hours": 1234567}]},
}


def as_shown(response):
    """What a browser would send back if nothing were typed."""
    form, data = response.context["form"], {"reason": "Why"}
    forms = [form, *([form.rows.management_form, *form.rows] if form.rows is not None else [])]
    for field in (field for each in forms for field in each):
        if field.widget_type == "duration":
            count, unit = field.field.widget.decompress(field.value())
            data |= {field.html_name: count, f"{field.html_name}_unit": unit}
        elif field.value() is not None and field.value() is not False:
            data[field.html_name] = str(field.value()).replace("\n", "\r\n")
    return data


@pytest.mark.parametrize("style", STYLES)
def test_each_styles_form_saves_unchanged_and_copies_whole(login, style):
    revision, client = enter(**STYLES[style], equipment="valve", maker=MARKUP), login("engineer")
    page = client.get(revision.get_absolute_url()).text
    assert "&lt;b&gt;" in page and MARKUP not in page
    url = f"/records/{revision.record_id}/edit/"
    assert "Nothing was changed" in client.post(url, as_shown(client.get(url)), follow=True).text
    url = f"/records/new/?copy={revision.record_id}"
    client.post(url, as_shown(client.get(url)) | {"code": "COPY", "for_review": ""})
    copy = Record.objects.get(code="COPY").draft
    assert (copy.content(), copy.status) == (revision.content(), "in_review")


def test_the_form_shows_the_derivation_without_saving(login):
    typed = {"unit": "per 1e6 h", "lambda_d": "0,8", "coverage_d": "60"}
    client, url = login("engineer"), "/records/new/?style=pds"
    assert "0.8 × (1 − 60%) = 0.32" in client.post(url, typed, headers={"HX-Request": "true"}).text
    assert (
        "Enter a number" in client.post(url, typed | {"lambda_d": "x"}, headers={"HX-Request": "true"}).text
    )
    assert not Record.objects.exists()


def test_a_faulty_row_is_marked_and_what_was_typed_is_kept(login):
    client, url = login("engineer"), "/records/new/?style=oreda"
    row = {
        "rows-0-mode": "Stuck fast",
        "rows-0-unit": "FIT",
        "rows-0-mean": "5",
        "rows-0-counts_as": "dangerous",
    }
    page = client.post(url, as_shown(client.get(url)) | row | {"code": "R", "source": make_source().pk}).text
    assert "State the diagnostic coverage" in page and "Stuck fast" in page
    assert not Record.objects.exists()


def test_revising_an_approved_record_needs_a_reason(login):
    client, url = login("engineer"), f"/records/{make_record().pk}/edit/"
    assert "Say why" in client.post(url, as_shown(client.get(url)) | {"lambda_du": 5, "reason": ""}).text
    assert Record.objects.get().draft is None


def test_any_two_revisions_are_compared_field_by_field(login):
    enter(modes=[mode("Stuck", 1), mode("Leak", 2)])
    enter(maker="Maker")
    record = enter(modes=[mode("Stuck", 1), mode("Leak", 4)]).record
    page = login("viewer").get(f"/records/{record.pk}/compare/?before=1&after=3")
    assert [(d.label, d.before[:8], d.after[:8]) for d in page.context["differences"]] == [
        ("Maker", "–", "Maker"),
        ("Failure modes: Leak", "mean 2, ", "mean 4, "),
        ("λDU used, per hour", "3E-06", "5E-06"),
    ]


def test_a_lone_admin_is_shown_the_setting_and_can_then_approve(login):
    make_record()
    admin = login("admin")
    url = f"/records/review/impact/?revision={propose(admin.user, lambda_du=2000).pk}"
    page = admin.get(url).text
    assert "/records/settings/?next=" in page and ">Approve<" not in page
    assert admin.post(url).status_code == 403
    admin.post("/records/settings/", {"single_user": "on", "version": 1, "reason": "I work alone"})
    assert Change.of(Policy.current()).get().values == {"single_user": [False, True]}
    admin.post(url)
    assert Record.objects.get().approved.approval == "self"


def test_discarding_from_an_old_page_does_not_withdraw_what_is_now_in_force(login):
    revision = make_record().approved
    login("approver").post(f"/records/revisions/{revision.pk}/discard/", {"reason": "Not needed"})
    assert Record.objects.get().approved == revision


def test_records_due_soon_or_expired_are_listed_the_most_overdue_first(login):
    def day(days):
        return timezone.localdate() + timedelta(days)

    make_record("A-SOON", review_due=day(30)), make_record("B-EXPIRED", certificate_expiry=day(-1))
    make_record("LATER", review_due=day(91)), make_record("DRAFT", approved=False, review_due=day(-1))
    table = login("viewer").get("/records/due/").context["table"]
    assert [row.record.code for row in table.rows] == ["B-EXPIRED", "A-SOON"]


def test_an_attachment_is_stored_with_its_hash_and_only_ever_downloaded(login):
    content, source = b"<script>alert(1)</script>", make_source()
    for _ in range(2):
        file = SimpleUploadedFile('ma"nual é.html', content, "text/html")
        page = login("engineer").post(f"/sources/{source.pk}/attach/", {"file": file}, follow=True).text
    attachment = Attachment.objects.get()
    assert "attached already" in page and attachment.sha256 == hashlib.sha256(content).hexdigest()
    answer = login("viewer").get(attachment.get_absolute_url())
    assert (answer.content, answer["Content-Type"]) == (content, "application/octet-stream")
    assert answer["Content-Disposition"].startswith("attachment;")
    assert login().get(attachment.get_absolute_url()).status_code == 404
    with connection.cursor() as cursor:
        cursor.execute("UPDATE library_attachment SET content = %s", [b"damaged"])
    assert login("viewer").get(attachment.get_absolute_url()).status_code == 409


def test_a_viewer_can_take_no_step(login):
    revision, viewer = make_record(approved=False).latest, login("viewer")
    steps = ("submit", "send-back", "discard", "countersign", "withdraw")
    urls = [f"/records/revisions/{revision.pk}/{step}/" for step in steps]
    urls += [f"/sources/{revision.source_id}/attach/", f"/records/review/impact/?revision={revision.pk}"]
    assert {viewer.post(url, {"reason": "Why"}).status_code for url in urls} == {403}


def test_a_types_page_and_plot_take_in_the_types_below_it(login):
    valve = make_record("WIDE", equipment="valve", error_factor=3).approved.equipment
    ball = make_record("$\\frac{$", equipment="ball valve", lambda_du=0).approved.equipment
    make_record("APART", equipment="relay")
    save(ball, parent=valve)
    viewer = login("viewer")
    assert len(viewer.get(valve.get_absolute_url()).context["table"].rows) == 2
    assert len(viewer.get("/records/?equipment=valve").context["table"].rows) == 2
    outline = viewer.get("/records/types/").context["outline"]
    assert [(str(kind), len(depth), count) for kind, depth, count, _ in outline] == [
        ("relay", 0, 1),
        ("valve", 0, 2),
        ("ball valve", 1, 1),
    ]
    # matplotlib leaves each label in a comment beside its outline.
    labels = re.findall("<!-- (.*?) -->", viewer.get(f"/records/types/{valve.pk}/rates.svg").text)
    assert {"WIDE", "$\\frac{$", "100", "1,000"} <= set(labels) and "APART" not in labels


def test_plots_drawn_at_the_same_time_do_not_mix():
    make_record()
    revision = queries.revisions().get()
    with ThreadPoolExecutor(4) as pool:
        drawn = list(pool.map(lambda n: plot.draw([(f"REC-{n}", revision, False)], []), range(4)))
    assert [re.findall(rb"REC-(\d)", svg) for svg in drawn] == [[b"0"], [b"1"], [b"2"], [b"3"]]


def test_a_change_beyond_the_role_keeps_what_was_typed(login):
    client, url = login("engineer"), f"/sources/{make_record().approved.source_id}/edit/"
    refused = submit(client, url, title="Long to type again")
    assert refused.status_code == 403 and "Long to type again" in refused.text
    assert client.post(url, inputs(client.get(url)) | {"url": "https://example.com/a"}).status_code == 302


def test_a_change_of_style_leaves_no_figure_that_the_new_form_cannot_show(login):
    record, client = make_record(printed_sff=0.99), login("engineer")
    row = {"mode": "Stuck", "unit": "FIT", "mean": "5", "counts_as": "dangerous", "coverage": "0"}
    url = f"/records/{record.pk}/edit/?style=oreda"
    client.post(url, as_shown(client.get(url)) | {f"rows-0-{name}": v for name, v in row.items()})
    draft = Record.objects.get().draft
    assert (draft.style, draft.printed_sff, draft.type) == ("oreda", None, "A")


def test_no_sff_is_shown_for_a_device_whose_dangerous_failures_are_all_per_demand(login):
    revision = enter(modes=[mode("Stuck", 1e-3, unit="per demand"), mode("Spurious", 1, "safe")])
    assert login("viewer").get(revision.get_absolute_url()).context["sheet"]["facts"]["SFF"] == "–"
