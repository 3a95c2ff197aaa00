"""Opening any form and saving it unchanged writes nothing: no log entry, version or stale result.

SEEDS=20 tries more sites with awkward values.
"""

import os
import re
from functools import partial
from random import Random

import pytest
from django.db import transaction
from django.db.models import F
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


def some_of_each_form(site, random, most):
    for route in edit_pages.edit_routes():
        urls = edit_pages.addresses(route, site)
        assert urls or route.name.endswith("-new"), f"The site has nothing for {route.pattern}."
        # Each style of record has a form of its own.
        yield from urls if route.name == "record-edit" else random.sample(urls, min(len(urls), most))


def save_untouched(client, url, page):
    """What went wrong, if anything. Nothing stays stored."""
    posted = inputs(page) | {"reason": "Only looking"}
    allowed = ASKS_FOR_A_PLAN
    with transaction.atomic():
        response, written = edit_pages.written_by(partial(client.post, url, posted))
        if isinstance(stored := page.context["stored"], Record) and stored.working.status == "withdrawn":
            # Its form is the way to propose the withdrawn figures again, and they must come through whole.
            assert Record.objects.get(pk=stored.pk).draft.content() == stored.working.content()
            allowed = written
        transaction.set_rollback(True)
    # Saving one's own account renews the session, which the rollback has lost.
    client.force_login(page.wsgi_request.user)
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
    client.force_login(user)
    for url in some_of_each_form(site, random, 3):
        page = client.get(url)
        assert page.status_code == 200, url
        faults.append(save_untouched(client, url, page))
    assert not any(faults), "\n".join(filter(None, faults))


def test_a_form_that_was_open_while_others_changed_everything_undoes_none_of_it(site):
    client, user, random, faults = Client(), User.objects.get(username="all-admin"), Random(0), []
    store_settings(site, user)
    client.force_login(user)
    # A cause's address holds its name, which is about to change.
    urls = [url for url in some_of_each_form(site, random, 1) if "?cause=" not in url]
    opened = {url: inputs(client.get(url)) for url in urls}
    edit_pages.make_awkward(random)
    for model in edit_pages.logged_models():
        if any(field.name == "version" for field in model._meta.fields):
            model._base_manager.update(version=F("version") + 1)
    for url, posted in opened.items():
        notice, written = edit_pages.written_by(partial(client.post, url, posted))
        assert (notice.status_code, written, notice.context["merge"].conflicts) == (409, set(), []), url
        faults.append(save_untouched(client, url, notice))
    assert not any(faults), "\n".join(filter(None, faults))
