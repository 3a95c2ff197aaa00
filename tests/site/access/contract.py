"""The API's schema beside the valid requests of `reads` and `writes`, and what every answer must keep to."""

import re
from urllib.parse import urlsplit

import requests
import schemathesis
from schemathesis.errors import FailureGroup
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.site.access.reads import READS
from tests.site.access.writes import Write, writes

CHECKS = [status_code_conformance, content_type_conformance, response_schema_conformance]
SITE = "http://testserver"


class Contract:
    def __init__(self, visit):
        self.visit, self.plant = visit, visit.site.own
        self.raw = visit("all-admin", "GET", "/api/v1/schema/?format=json").response.json()
        self.schema = schemathesis.openapi.from_dict(self.raw)
        reads = [Write(needs, "GET", url.format(**vars(self.plant))) for url, needs in READS.items()]
        self.known = [*reads, *writes(self.plant)]

    def operations(self):
        """Each with a request that succeeds, so that its ids and names are real."""
        for path, methods in self.raw["paths"].items():
            pattern = re.compile(path.format(id=r"\d+", kind=r"[\w-]+"))
            for method in map(str.upper, methods):
                fitting = (w for w in self.known if pattern.fullmatch(urlsplit(w.url).path))
                valid = next((w for w in fitting if w.method == method), None)
                assert valid, f"List {method} {path} in reads.py or writes.py."
                valid.body = self.visit.completed(valid, self.sender(valid))
                yield self.schema[path][method], valid

    def sender(self, valid):
        return self.plant.keeper if valid.needs.startswith("keeper") else "all-admin"

    def properties(self, shape):
        while isinstance(shape, dict) and ("$ref" in shape or "allOf" in shape or "items" in shape):
            name = shape.get("$ref", "").rpartition("/")[2]
            shape = self.raw["components"]["schemas"].get(name) or shape.get("items") or shape["allOf"][0]
        return shape.get("properties", {})

    def send(self, operation, valid, url, body, **headers):
        """The answer, and how it breaks the contract, if it does."""
        seen = None
        try:
            seen = self.visit(self.sender(valid), valid.method, url, body, **headers)
            assert seen.status < 400 or (seen.status < 500 and not seen.changed), seen
            said = {name: [value] for name, value in seen.response.headers.items()}
            asked = requests.Request(valid.method, SITE + url).prepare()
            answer = schemathesis.Response(seen.status, said, seen.content, asked, 0, verify=False)
            operation.Case(path_parameters={"id": 1, "kind": "any"}).validate_response(answer, CHECKS)
        except (Exception, FailureGroup) as error:
            cause = ascii(getattr(error, "exceptions", error))
            return seen, f"{valid.method} {url[:200]} {ascii(body)[:600]}: {cause[:900]}"
        return seen, None
