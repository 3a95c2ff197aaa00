"""No request gets a 500, and every answer is as the schema says. EXAMPLES=25 tries harder."""

import json
import os
import random
from urllib.parse import parse_qsl, urlencode, urlsplit

import pytest
import requests
from django.core.management import call_command
from hypothesis import HealthCheck, Phase, given, seed, settings
from schemathesis import GenerationMode

from tests.site.access import two_plants
from tests.site.access.contract import SITE, Contract
from tests.site.access.visits import Visitor

pytestmark = pytest.mark.django_db

EXAMPLES = int(os.environ.get("EXAMPLES", "0"))
# Values that a database, JSON or UTF-8 cannot hold, or that arithmetic cannot bear.
UNSTORABLE = ["a\0", "\ud800", {"\0": ["\ud800"]}, [[None]]]
AWKWARD = {
    "integer": [2**63, 10**400, 2**31, -1],
    "number": [10**400, 1.7e308, 5e-324, "NaN", "-inf"],
    "date": ["0001-01-01", "9999-12-31"],
    "date-time": ["0001-01-01T00:00+14:00", "9999-12-31T23:59-12:00", "0001-01-01T00:00", "9999-12-31T23:59"],
    "string": ["a\0", "\ud800", "x" * 3000],
}


@pytest.fixture(scope="module")
def contract(django_db_setup, django_db_blocker):
    with two_plants.built(django_db_blocker, real_pdfs=False) as site:
        yield Contract(Visitor(site))


@pytest.fixture(scope="module")
def operations(contract):
    return list(contract.operations())


def assert_none(faults):
    assert not (found := [fault for fault in faults if fault]), "\n".join(found)


def test_the_schema_is_valid_and_made_without_a_warning(tmp_path):
    call_command(
        "spectacular", "--validate", "--fail-on-warn", format="openapi-json", file=tmp_path / "schema"
    )
    shapes = json.loads((tmp_path / "schema").read_text())["components"]["schemas"].values()
    names = {name for shape in shapes for name in shape.get("properties", ())}
    assert "pfd_avg" in names
    assert not [name for name in names if "lease" in name or "attempt" in name or "__" in name]


def test_every_operation_succeeds_as_the_schema_says(contract, operations):
    answers = [
        contract.send(operation, valid, valid.url, valid.body or None) for operation, valid in operations
    ]
    assert_none(fault or (seen.status >= 400 and repr(seen)) for seen, fault in answers)


def awkward_for(shape):
    return AWKWARD.get(shape.get("format")) or AWKWARD.get(shape.get("type")) or UNSTORABLE


def spoilt_bodies(contract, shape, body):
    """The body with one field spoilt, at any depth."""
    for name, inner in contract.properties(shape).items():
        yield from (body | {name: value} for value in awkward_for(inner))
        held = body.get(name) or {}
        for spoilt in spoilt_bodies(contract, inner, held[0] if isinstance(held, list) else held):
            yield body | {name: [spoilt] if "items" in inner else spoilt}


def spoilt_requests(contract, operation, valid):
    address, defined = urlsplit(valid.url), operation.definition.raw
    for parameter in defined.get("parameters", ()):
        if parameter["in"] == "path":
            parts = (str(2**64) if part.isdecimal() else part for part in valid.url.split("/"))
            yield "/".join(parts), valid.body or None
        for value in awkward_for(parameter["schema"])[:2] if parameter["in"] == "query" else ():
            query = dict(parse_qsl(address.query)) | {parameter["name"]: value}
            yield f"{address.path}?{urlencode(query, errors='surrogatepass')}", valid.body or None
    content = defined.get("requestBody", {}).get("content", {}).get("application/json")
    # PATCH stands for PUT, which has the same fields.
    if content and valid.method != "PUT":
        yield from ((valid.url, body) for body in spoilt_bodies(contract, content["schema"], valid.body))


def test_an_awkward_value_in_a_valid_request_is_taken_or_refused(contract, operations):
    spoilt = [(*each, *request) for each in operations for request in spoilt_requests(contract, *each)]
    chosen = spoilt if EXAMPLES else random.Random(0).sample(spoilt, 150)
    assert_none(contract.send(*request)[1] for request in chosen)


def generated(operation, mode, count):
    cases = []

    @seed(0)
    @settings(
        max_examples=count,
        phases=[Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(operation.as_strategy(mode))
    def collect(case):
        cases.append(case)

    collect()
    return cases


def as_request(case, valid):
    """At the real address. Every other case gets the real names too, and so reaches the services."""
    made = case.as_transport_kwargs(SITE)
    parts = {name: made.get(name) for name in ("params", "json", "data", "files")}
    asked = requests.Request(case.method, SITE + urlsplit(valid.url).path, **parts).prepare()
    yield asked.path_url, asked.body and (asked.body, asked.headers.get("Content-Type", "application/json"))
    if isinstance(parts["json"], dict) and parts["json"] and valid.body:
        yield valid.url, parts["json"] | valid.body


def test_schemathesis_finds_no_fault(contract, operations):
    assert_none(
        contract.send(operation, valid, *request)[1]
        for operation, valid in operations
        for mode in ([GenerationMode.POSITIVE])
        for case in generated(operation, mode, EXAMPLES or 2)
        for request in as_request(case, valid)
    )
