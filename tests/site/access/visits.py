"""One request at a time: what it showed, and what it changed. Every change is then undone."""

import json
import re
import shutil
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from io import BytesIO
from urllib.parse import unquote
from zipfile import ZipFile

from django.apps import apps
from django.conf import settings
from django.contrib.messages import get_messages
from django.db import connection, transaction
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from pypdf import PdfReader

from tests.pages import inputs

WRITE = re.compile(r'\s*(?:INSERT(?: OR \w+)? INTO|UPDATE|DELETE FROM) "(\w+)"')
NOT_USERS_DATA = ("sessions", "axes")
# For the models that have no `plant_path`, since they are only ever read through their owner.
PARTS = {
    "plant.Group": "sif__plant",
    "plant.Member": "group__sif__plant",
    "risk.TargetInForce": "sif__plant",
    "risk.CauseRow": "assessment__sif__plant",
    "risk.LayerRow": "cause__assessment__sif__plant",
}


@dataclass
class Visit:
    what: str
    response: object
    content: bytes
    # Headers, messages for the next page, and the content with its archives and PDFs opened.
    text: str
    changed: set
    changed_in_other: set

    @property
    def status(self):
        return self.response.status_code

    def __repr__(self):
        faults = re.findall(r"(?:errorlist|invalid-feedback|alert-danger)[^>]*>(.{0,200})", self.text, re.S)
        return f"<{self.what}: {self.status}, changed {sorted(self.changed)}, {faults or self.text[:600]}>"


class Visitor:
    def __init__(self, site):
        self.site, self.client = site, Client()
        models = [model for model in apps.get_models() if model._meta.app_label not in NOT_USERS_DATA]
        self.models = {model._meta.db_table: model for model in models}
        self.before = {table: _rows(model) for table, model in self.models.items()}
        self.other = {table: self.ids_in_other(model) for table, model in self.models.items()}

    def ids_in_other(self, model):
        path = PARTS.get(model._meta.label) or getattr(model, "plant_path", None)
        rows = model._base_manager.filter(**{path: self.site.other.plant}) if path else None
        return set(rows.values_list("pk", flat=True)) if path else set()

    def __call__(self, who, method, url, body=None, **headers):
        """Pages get the user's session, and the API their token. An exception in a view is raised here."""
        self.client.cookies.clear()
        api, written = url.startswith("/api/"), set()
        if keys := self.site.keys.get(who):
            if api:
                headers["Authorization"] = f"Token {keys.token}"
            else:
                self.client.cookies[settings.SESSION_COOKIE_NAME] = keys.session

        def watch(execute, sql, *more):
            written.update(WRITE.match(sql).groups() if WRITE.match(sql) else ())
            return execute(sql, *more)

        with undone():
            with connection.execute_wrapper(watch):
                response = self.client.generic(method, url, *_encoded(body, api), headers=headers)
                content = response.getvalue()
            changed = {table: ids for table in written & set(self.models) if (ids := self._changed(table))}
            in_other = {
                table
                for table, ids in changed.items()
                if ids & (self.other[table] | self.ids_in_other(self.models[table]))
            }
        said = [*map(str, get_messages(response.wsgi_request)), *map(unquote, response.headers.values())]
        text = "\n".join([_opened(content, response.get("Content-Type")), *said])
        return Visit(f"{who}: {method} {url}", response, content, text, set(changed), in_other)

    def completed(self, write, who):
        """The body as the user who may send it would have it."""
        if write.start == "form":
            return inputs(self(who, "GET", write.url).response) | write.body
        if write.start in ("review", "confirmation"):
            typed = inputs(self(who, "GET", write.url).response) | write.body
            first = typed | {"step": "review"} if write.start == "review" else typed
            return typed | inputs(self(who, "POST", write.url, first).response)
        if write.start == "object":
            return self(who, "GET", write.url).response.json() | write.body
        if write.start == "preview":
            digest = re.search("[0-9a-f]{64}", self(who, "POST", write.url, write.body).text)[0]
            return write.body | {"digest" if write.url.startswith("/api/") else "apply": digest}
        return write.body

    def _changed(self, table):
        before, after = self.before[table], _rows(self.models[table])
        return {pk for pk in before.keys() | after.keys() if before.get(pk) != after.get(pk)}


@contextmanager
def undone():
    """Rolls back the database, and puts back the uploaded files."""
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
    for folder in (settings.MEDIA_ROOT / "uploads-as-built").iterdir():
        if not (used := settings.MEDIA_ROOT / "uploads" / folder.name).exists():
            shutil.copytree(folder, used)


def _rows(model):
    with connection.cursor() as cursor:
        cursor.execute(f'SELECT "{model._meta.pk.column}", * FROM "{model._meta.db_table}"')
        return {row[0]: row for row in cursor.fetchall()}


def _encoded(body, api):
    if not isinstance(body, dict):
        # Nothing, or content and its type.
        return body or ()
    files = [value for value in body.values() if hasattr(value, "seek")]
    for file in files:
        file.seek(0)
    if api and not files:
        return json.dumps(body, default=str), "application/json"
    return encode_multipart(BOUNDARY, body), MULTIPART_CONTENT


def _opened(content, kind=""):
    if content and kind == "application/json":
        return json.dumps(json.loads(content), ensure_ascii=False)
    if content.startswith(b"PK\3\4"):
        archive = ZipFile(BytesIO(content))
        return "\n".join(f"{name}\n{_opened(archive.read(name))}" for name in archive.namelist())
    return _pdf_text(content) if content.startswith(b"%PDF-") else content.decode(errors="replace")


@cache
def _pdf_text(content):
    pdf = PdfReader(BytesIO(content))
    attached = [f"{name}\n{_opened(file)}" for name, files in pdf.attachments.items() for file in files]
    return "\n".join([*(page.extract_text() for page in pdf.pages), *attached, str(pdf.metadata)])
