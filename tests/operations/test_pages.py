from datetime import timedelta

import pytest

from sildata.operations.models import Bypass, Deferral, Demand, DeviceChange, Failure, PlantSettings, Test
from tests import builders
from tests.operations.events import ago, bypass, change, day, demand, failure, proof_test, valves
from tests.pages import inputs, submit, text

pytestmark = pytest.mark.django_db
LISTS = [
    "tests",
    "failures",
    "demands",
    "bypasses",
    "replacements",
    "deferrals",
    "classify",
    "due",
    "groups",
    "sifs",
]
MARKUP = "<b>bold</b>"


@pytest.fixture
def tags():
    tags = valves(3)
    builders.make_sif("S", builders.group("G", "1oo2", "XV-1, XV-2", beta=0.1))
    return tags


@pytest.fixture
def events(tags):
    return [
        proof_test(tags[0], day(5), evidence=MARKUP),
        failure(tags[0], day(6), "", description=MARKUP),
        bypass(tags[0], day(7)),
        change(tags[0], day(8), "replaced", note=MARKUP),
        builders.save(Deferral(), tag=tags[0], date=day(9), until=ago(-9), justification=MARKUP),
        demand(tags[0].plant.sifs.get(), day(9)),
    ]


def test_every_page_of_an_empty_site_says_what_to_do(login):
    client = login("engineer")
    assert "Three steps" in text(client.get("/follow-up/"))
    for name in LISTS:
        assert b'class="empty"' in client.get(f"/follow-up/{name}/").content, name
    assert "Import your tags" in text(client.get("/follow-up/failures/new/"))


def test_every_page_shows_its_events_as_text_and_only_to_their_plant(login, tags, events):
    own, other = login(P1="engineer"), login(P2="engineer")
    for url in ["/follow-up/", *(f"/follow-up/{name}/" for name in LISTS)]:
        page = own.get(url)
        assert page.status_code == 200 and MARKUP.encode() not in page.content, url
        assert "XV-1" not in text(other.get(url)), url
    assert "Next proof test" in text(own.get(tags[0].get_absolute_url()))
    for event in events:
        url = event.get_absolute_url()
        assert MARKUP.encode() not in own.get(url).content
        assert [other.get(url).status_code, other.get(f"{url}edit/").status_code] == [404, 404]
        assert login("viewer").get(f"{url}edit/").status_code == 403


def test_an_untouched_form_changes_nothing(login, events):
    builders.save(events[2], start=events[2].start + timedelta(seconds=30), reason="Why")
    builders.save(events[1], failure_mode="Of our own")
    client = login("engineer")
    for event in events:
        answer = submit(client, f"{event.get_absolute_url()}edit/")
        assert "Nothing was changed" in text(client.get(answer.url)), event._meta.label


def test_one_form_records_a_whole_sif_and_only_what_is_marked(login, tags):
    client, url = login("engineer"), "/follow-up/tests/new/?sif=S"
    assert {name for name in inputs(client.get(url)) if name[3:].isdecimal()} == {
        f"tag{t.pk}" for t in tags[:2]
    }
    untouched = {"date": ago(0), "kind": "proof", **{f"tag{tag.pk}": "" for tag in tags[:2]}}
    assert "at least one" in text(client.post(url, untouched))
    answer = client.post(url, untouched | {f"tag{tags[0].pk}": "fail"})
    assert answer.url == "/follow-up/classify/?plant=P1"
    assert list(Test.objects.values_list("tag__name", "result")) == [("XV-1", "fail")]
    assert Failure.objects.get().failure_class == ""
    again = submit(client, url, kind="proof", **{f"tag{tag.pk}": "pass" for tag in tags[:2]})
    assert "XV-1: The tag has such a test" in text(again)
    assert Test.objects.count() == 1


def test_the_quick_forms_record_each_kind_of_event(login, tags):
    client = login("engineer")
    submit(client, "/follow-up/failures/new/?tag=XV-1", reference="N1", failure_mode="FTC", cause="stress")
    submit(client, "/follow-up/bypasses/new/?tag=XV-1", why="Plugged")
    submit(client, "/follow-up/demands/new/?sif=S", kind="spurious")
    submit(client, "/follow-up/replacements/new/?tag=XV-3", kind="removed")
    submit(client, f"/follow-up/plants/{tags[0].plant_id}/settings/", grace="10")
    assert (Failure.objects.get().cause, Bypass.objects.get().reason) == ("stress", "Plugged")
    assert (Demand.objects.get().kind, DeviceChange.objects.get().tag) == ("spurious", tags[2])
    assert PlantSettings.objects.get().grace == 0.1
    assert "future" in text(submit(client, "/follow-up/demands/new/?sif=S", kind="real", date=ago(-1)))
    url = f"{Bypass.objects.get().get_absolute_url()}close/"
    assert login("viewer").post(url).status_code == 403
    opened = inputs(client.get(url.removesuffix("close/")))
    builders.save(Bypass.objects.get(), tag=tags[1])
    page = client.post(url, opened, follow=True)
    assert "Someone corrected this bypass" in text(page) and not Bypass.objects.get().end
    client.post(url, inputs(page))
    assert Bypass.objects.get().end


def test_with_several_plants_a_form_first_asks_which(login, tags):
    valves(1, "P2")
    assert "In which plant?" in text(login("engineer").get("/follow-up/bypasses/new/"))
    assert login(P1="viewer", P2="engineer").get("/follow-up/bypasses/new/?plant=P1").status_code == 403


def test_the_queue_suggests_and_only_a_person_stores_the_class(login, tags):
    builders.make_record(trip_direction="open")
    found = failure(tags[0], day(5), "", failure_mode="FTO", detection="functional testing")
    failure(tags[0], day(7), "NONC")
    client, url = login("engineer"), f"{found.get_absolute_url()}classify/"
    page = text(client.get("/follow-up/classify/"))
    assert "Confirm DU" in page and "Entered twice?" in page
    assert Failure.objects.get(pk=found.pk).failure_class == ""
    assert "Someone changed" in text(client.post(url, {"failure_class": "DU", "version": 0}, follow=True))
    client.post(url, {"failure_class": "DU", "version": 1})
    assert "Nothing waits" in text(client.get("/follow-up/classify/"))


def test_a_group_has_its_plots_and_refuses_a_future_date(login, tags):
    client, url = login("viewer"), f"/follow-up/groups/{tags[0].equipment_group_id}/"
    for name in ("rate", "trend"):
        assert client.get(f"{url}{name}.svg").content.startswith(b"<svg")
    assert "7,200" in text(client.get(f"{url}?as_of={day(100)}"))
    assert "lies in the future" in text(client.get(f"{url}?as_of={ago(-1)}"))
