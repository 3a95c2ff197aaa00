"""An equipment group belongs to no plant, but only the plants that use it see it."""

import pytest

from sildata.operations.models import GroupSettings
from tests import builders
from tests.exchange.sheets import errors
from tests.operations.events import imported, valves


@pytest.fixture
def secret(valve):
    group = valves(1, "P2", "Secret valves")[0].equipment_group
    builders.save(GroupSettings(), equipment_group=group, conservative_rate_per_h=3e-6)
    return group


def test_no_list_form_or_log_names_it(secret, valve, login):
    lists = ("/tags/", "/tags/bulk-edit/", "/changes/", "/follow-up/groups/", "/follow-up/failures/")
    routes = ("/api/v1/changes/", "/api/v1/equipment-groups/")
    own, both = login(P1="engineer"), login(P1="engineer", P2="engineer")
    for url in (*lists, *routes, f"{valve.get_absolute_url()}edit/"):
        assert "Secret" not in own.get(url).text, url
    assert "Secret" in both.get("/changes/").text and "Secret" in both.get("/tags/").text


def test_its_pages_and_routes_are_not_found(secret, login):
    own, other = login(P1="engineer"), login(P2="engineer")
    for base in ("/follow-up/groups", "/api/v1/equipment-groups"):
        for url in (f"{base}/{secret.pk}/", f"{base}/{secret.pk}/settings/"):
            assert (own.get(url).status_code, other.get(url).status_code) == (404, 200), url


def test_an_import_can_join_it_but_tells_nothing_of_it_before(secret, tmp_path):
    user, settings = (
        builders.make_user("eve", P1="engineer"),
        ("equipment_group,conservative_rate", "Secret valves,3E-06/h"),
    )
    assert "No tag of your plants" in errors(imported(tmp_path, "equipment_groups", *settings, user=user))
    assert imported(tmp_path, "tags", "tag,equipment_group", "XV-1,Secret valves", user=user).applied
    assert secret.tags.count() == 2
