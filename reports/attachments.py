"""The files inside a report, from which it can be checked. No Django here: `verify-report` reads them."""

import hashlib
import json
from collections.abc import Iterable
from io import BytesIO
from typing import Any, NamedTuple

from sildata import __version__

FORMAT_VERSION = 1
MANIFEST, DOCUMENTS, RESULTS = "manifest.json", "sif-documents.json", "results.json"
DESCRIPTIONS = {
    MANIFEST: "The SIFs, their methods and engine versions, and the SHA-256 of the other files",
    DOCUMENTS: "The input of each calculation, as sildata calc reads it",
    RESULTS: "The result of each calculation",
}


class Calculation(NamedTuple):
    run: int
    method: str
    engine_version: str
    document: dict[str, Any]
    result: dict[str, Any]


def pack(
    number: str,
    revision: int | None,
    draft: bool,
    calculations: Iterable[Calculation],
    without_result: list[str],
) -> dict[str, bytes]:
    """Nothing for a report without calculations."""
    listed, documents, results = [], BytesIO(), BytesIO()
    for run, method, engine_version, document, result in calculations:
        listed.append(
            {"name": document["name"], "run": run, "method": method, "engine_version": engine_version}
        )
        _append(documents, document)
        _append(results, result)
    if not listed:
        return {}
    files = {DOCUMENTS: _closed(documents), RESULTS: _closed(results)}
    manifest = {
        "format_version": FORMAT_VERSION,
        "document_number": number,
        "revision": revision,
        "draft": draft,
        "sildata_version": __version__,
        "sifs": listed,
        "without_result": without_result,
        "sha256": {name: sha256(data) for name, data in files.items()},
    }
    return {MANIFEST: json.dumps(manifest, indent=1).encode(), **files}


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _append(json_list: BytesIO, item: dict[str, Any]) -> None:
    """A large plant's list takes 50 MB, so it is written once and never copied."""
    json_list.write((b",\n" if json_list.tell() else b"[\n") + json.dumps(item).encode())


def _closed(json_list: BytesIO) -> bytes:
    json_list.write(b"\n]\n")
    return json_list.getvalue()
