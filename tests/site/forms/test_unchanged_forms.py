"""Opening any form and saving it unchanged writes nothing: no log entry, version or stale result.

SEEDS=20 tries more sites with awkward values.
"""

import os
import re
from random import Random

import pytest
from django.db import transaction
from django.test import Client

from calculations.operated.models import Subscription
from calculations.planning.models import PlanOptions
from reports.models import Letterhead
from sildata.core.models import User
from sildata.library.models import Record
from sildata.operations.models import GroupSettings, PlantSettings
from tests import builders
from tests.pages import inputs
from tests.site.access import two_plants
from tests.site.forms import edit_pages

pytestmark = pytest.mark.django_db
ASKS_FOR_A_PLAN = {"planning_intervalplan"}


@pytest.fixture(scope="module")
def site(django_db_setup, django_db_blocker):
    with two_plants.built(django_db_blocker, real_pdfs=False) as site:
        edit_pages.add_the_rarer_kinds(site)
        yield site


def store_settings(site, user):
    builders.save(Subscription(user=user), every_days=7)
    builders.save(Letterhead(), company="Acme")
    builders.save(PlantSettings(plant_id=site.own.plant), grace=0.01)
    builders.save(GroupSettings(equipment_group_id=site.own.group), conservative_rate_per_h=1e-5)
    builders.save(PlanOptions(plant_id=site.own.plant), confidence=0.7)


def save_untouched(client, url):
    """What went wrong, if anything. Nothing stays stored."""
    page = client.get(url)
    assert page.status_code == 200, url
    posted = inputs(page) | {"reason": "Only looking"}
    allowed = ASKS_FOR_A_PLAN
    with transaction.atomic():
        response, written = edit_pages.written_by(lambda: client.post(url, posted))
        if isinstance(stored := page.context["stored"], Record) and stored.working.status == "withdrawn":
            # Its form is the way to propose the withdrawn figures again, and they must come through whole.
            assert Record.objects.get(pk=stored.pk).draft.content() == stored.working.content()
            allowed = written
        transaction.set_rollback(True)
    if response.status_code != 302 or response.url.startswith("/login/") or written - allowed:
        errors = re.findall(r"(?:field-error[^>]*>|Not saved.)(.*?)</div", response.text, re.S)
        return f"{url}: {response.status_code} {response.get('Location')} {sorted(written)} {errors}"
    return None


@pytest.mark.parametrize("seed", [None, *range(1, 1 + int(os.environ.get("SEEDS", "2")))])
def test_an_untouched_form_changes_nothing(site, seed):
    """With no seed, the values are plain and settings still have their defaults."""
    client, user, faults = Client(), User.objects.get(username="all-admin"), []
    random = Random(seed or 0)
    if seed:
        store_settings(site, user)
        edit_pages.make_awkward(random)
    for route in edit_pages.edit_routes():
        urls = edit_pages.addresses(route, site)
        assert urls or route.name.endswith("-new"), f"The site has nothing for {route.pattern}."
        # Each style of record has a form of its own.
        for url in urls if route.name == "record-edit" else random.sample(urls, min(len(urls), 3)):
            # Saving one's own account renews the session, which the rollback then loses.
            client.force_login(user)
            faults.append(save_untouched(client, url))
    assert not any(faults), "\n".join(filter(None, faults))
