"""Walks every route as every kind of user. A new route fails here until `reads` or `writes` lists it.

Each role includes those below it, so of the users who may read an address, only the lowest and the plant's
admin do. With WALK=all they all do, and other methods are tried too.
"""

import inspect
import os
import re
from contextlib import suppress
from urllib.parse import urlsplit

import pytest
from django.urls import Resolver404, get_resolver, resolve

from sildata.core.models import Role
from tests.site.access import reads, two_plants
from tests.site.access.reads import READS
from tests.site.access.two_plants import LIBRARY, OTHER, OWN, PEOPLE
from tests.site.access.visits import Visitor
from tests.site.access.writes import writes

pytestmark = pytest.mark.django_db

ANONYMOUS = "anonymous"
OF_OWN_PLANT = [f"own-{role}" for role in Role.values]
OF_ALL_PLANTS = [f"all-{role}" for role in Role.values]
EVERYONE = [ANONYMOUS, "nobody", *OF_OWN_PLANT, *OF_ALL_PLANTS]
THOROUGH = os.environ.get("WALK") == "all"
METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")


class Names:
    """Stands in for a plant while the tests are collected."""

    document, pdf = {}, b""

    def __getattr__(self, name):
        return f"<{name}>"


@pytest.fixture(scope="module")
def site(django_db_setup, django_db_blocker):
    with two_plants.built(django_db_blocker) as site:
        yield site


@pytest.fixture(scope="module")
def visit(site):
    return Visitor(site)


def routes(patterns=None, prefix=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + str(each.pattern).removeprefix("^")
        yield from (
            routes(each.url_patterns, route) if hasattr(each, "url_patterns") else [(route, each.callback)]
        )


def methods_of(view):
    if cls := getattr(view, "cls", None) or getattr(view, "view_class", None):
        offered = getattr(view, "actions", None) or [
            name for name in ("get", "post", "patch") if hasattr(cls, name)
        ]
        return {name.upper() for name in offered if name in cls.http_method_names} & set(METHODS)
    source = inspect.getsource(view)
    return {"POST"} if "@require_POST" in source else {"GET", "POST"} if "POST" in source else {"GET"}


def route_of(url):
    with suppress(Resolver404):
        return resolve(urlsplit(url).path).route


def may(who, needs, plant):
    """The table in docs/access.md."""
    if who == ANONYMOUS or needs == "login":
        return who != ANONYMOUS
    if needs.startswith("keeper"):
        return who == plant.keeper or (needs, who) == ("keeper or admin", "all-admin")
    everywhere, by_plant = PEOPLE[who]
    held = everywhere or ("" if needs.startswith("all-") else by_plant.get(plant.code, ""))
    return bool(held) and Role.values.index(held) >= Role.values.index(needs.removeprefix("all-"))


def least(needs, plant):
    return next(who for who in (*EVERYONE, plant.keeper) if may(who, needs, plant))


def assert_keeps_secrets(seen, who, sent=""):
    """A page may repeat what it was sent, and that tells nobody anything."""
    secrets = {ANONYMOUS: (OWN, OTHER, LIBRARY), "nobody": (OWN, OTHER, LIBRARY)}.get(who, (OTHER,))
    assert seen.status < 500, seen
    for word in secrets if who in (ANONYMOUS, "nobody", *OF_OWN_PLANT) else ():
        name = re.compile(rf"[\w-]{{0,9}}{word}[\w.-]*", re.IGNORECASE)
        if word in seen.text.lower():
            assert not set(name.findall(seen.text)) - set(name.findall(f"{seen.what} {sent}")), seen.what


def assert_turned_away(seen, who):
    if who == ANONYMOUS:
        assert seen.status == 401 or seen.response.get("Location", "").startswith("/login/?next="), seen
    else:
        assert seen.status in (403, 404), seen


def test_every_route_is_walked_with_each_of_its_methods(site):
    urls = [*reads.OPEN.split(), *reads.SINGLE_SIGN_ON.split(), reads.NOWHERE, *READS]
    walked = {(route_of(url.format(**vars(site.own))), "GET") for url in urls}
    walked |= {(route_of(write.url), write.method) for write in writes(site.own)}
    walked |= {("login/", "POST"), ("logout/", "POST"), ("logout/", "GET")}
    offered = {(route, method) for route, view in routes() for method in methods_of(view)}
    assert sorted(offered - walked) == []


def test_anyone_may_log_in_and_out_and_see_that_the_site_is_up(visit):
    for url in reads.OPEN.split():
        seen = visit(ANONYMOUS, "GET", url)
        assert seen.status == 200
        assert_keeps_secrets(seen, ANONYMOUS)
    for url in (*reads.SINGLE_SIGN_ON.split(), reads.NOWHERE):
        assert visit(ANONYMOUS, "GET", url).status == 404
    for password, status in (("a long test password", 302), ("a wrong password", 200)):
        seen = visit(ANONYMOUS, "POST", "/login/", {"username": "nobody", "password": password})
        assert seen.status == status
    assert [visit("nobody", method, "/logout/").status for method in ("GET", "POST")] == [405, 302]


@pytest.mark.parametrize("template", READS)
def test_an_address_shows_each_user_what_their_role_allows_and_changes_nothing(site, visit, template):
    needs, own, other = READS[template], *(template.format(**vars(p)) for p in (site.own, site.other))
    tried = (least(needs, site.own), "own-admin")
    for who in (who for who in EVERYONE if THOROUGH or who in tried or not may(who, needs, site.own)):
        # Those of all plants show that the other plant's addresses are real.
        plant, url = (site.other, other) if who in OF_ALL_PLANTS else (site.own, own)
        seen = visit(who, "GET", url)
        if may(who, needs, plant):
            assert seen.status in (200, 204) or (url == "/" and seen.status == 302), seen
        else:
            assert_turned_away(seen, who)
        assert not seen.changed, seen
        assert_keeps_secrets(seen, who)
        if who in OF_OWN_PLANT:
            assert_names_nothing_by_id(seen, site, visit)
    for who in (OF_OWN_PLANT if THOROUGH else ["own-admin"]) * (other != own):
        seen = visit(who, "GET", other)
        if urlsplit(other).path != urlsplit(own).path:
            assert_turned_away(seen, who)
        assert not seen.changed, seen
        assert_keeps_secrets(seen, who)
        assert_names_nothing_by_id(seen, site, visit)
    for method in METHODS[1:] * (THOROUGH and needs != "login"):
        seen = visit("own-viewer", method, own, {})
        assert not seen.changed, seen
        assert_keeps_secrets(seen, "own-viewer")


def assert_names_nothing_by_id(seen, site, visit):
    """Some rows, such as runs, hold no name that would give them away."""
    data = getattr(seen.response, "data", None)
    if isinstance(data, dict) and "results" in data:
        rows = seen.response.renderer_context["view"].queryset
        hidden = set() if rows is None else visit.other[rows.model._meta.db_table]
        assert not hidden & {row.get("id") for row in data["results"]}, seen


@pytest.mark.parametrize(
    ("who", "template", "word"),
    [
        ("all-viewer", "/tags/", OTHER),
        ("all-viewer", "/api/v1/changes/", OTHER),
        ("all-viewer", "/export/list.xlsx?list=/sifs/", OTHER),
        ("all-viewer", "/sources/attachments/{attachment}/", LIBRARY),
        ("own-viewer", "/plants/{plant}/export.zip", OWN),
        ("own-viewer", "/reports/{report}/pdf/", OWN),
        ("own-viewer", "/reports/{dossier}/pdf/", LIBRARY),
    ],
)
def test_the_walk_can_see_a_name_in_each_kind_of_answer(site, visit, who, template, word):
    seen = visit(who, "GET", template.format(**vars(site.own)))
    assert word in seen.text.partition("\nContent-")[0]


def assert_succeeds(seen, write):
    assert seen.status < 400 and bool(seen.changed) == write.changes, seen


@pytest.mark.parametrize(
    "number",
    [pytest.param(n, id=f"{w.needs} {w.method} {w.url}") for n, w in enumerate(writes(Names()))],
)
def test_a_valid_change_needs_its_role_on_the_plant_that_it_reaches(site, visit, number):
    own, other = (list(writes(plant))[number] for plant in (site.own, site.other))
    allowed = least(own.needs, site.own)
    body = visit.completed(own, allowed)
    assert_succeeds(seen := visit(allowed, own.method, own.url, body), own)
    assert_keeps_secrets(seen, allowed, body)
    assert allowed in OF_ALL_PLANTS or not seen.changed_in_other, seen
    refused = [who for who in EVERYONE if not may(who, own.needs, site.own)]
    nearest = [who for who in refused if who in OF_OWN_PLANT][-1:]
    # PUT runs the same code as PATCH.
    brief = own.method == "PUT" and not THOROUGH
    attempts = [(who, own.method, own.url, body) for who in (nearest if brief else refused)]
    attempts += [(who, m, own.url, body) for who in nearest for m in METHODS * THOROUGH if m != own.method]
    for who, *request in attempts:
        seen = visit(who, *request)
        assert not seen.changed, seen
        assert own.changes or request[0] != own.method or seen.status != 200, seen
        assert_keeps_secrets(seen, who, body)

    same = (other.url, repr(other.body)) == (own.url, repr(own.body)) and own.url != "/reports/check-file/"
    if same or brief:
        return
    theirs = visit.completed(other, allowed := least(other.needs, site.other))
    assert_succeeds(visit(allowed, other.method, other.url, theirs), other)
    for who in ("own-admin", "mixed"):
        seen = visit(who, other.method, other.url, theirs)
        assert bool(seen.changed) == (other.changes and may(who, other.needs, site.other)), seen
        assert_keeps_secrets(seen, who, theirs)
    if other.url != own.url and repr(theirs) != repr(body):
        # The own plant's address, with the other's objects in the body.
        seen = visit("own-admin", own.method, own.url, theirs)
        assert not seen.changed_in_other, seen
        assert_keeps_secrets(seen, "own-admin", theirs)
