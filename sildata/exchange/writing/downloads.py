from collections.abc import Sequence
from tempfile import TemporaryFile

from django.http import FileResponse
from django.utils.cache import add_never_cache_headers
from django.utils.text import slugify

from sildata.exchange.writing.csv_files import write_csv, write_zip
from sildata.exchange.writing.pages import Page
from sildata.exchange.writing.workbook import write_workbook

TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
    "zip": "application/zip",
}


def download(pages: Sequence[Page], name: str, form: str) -> FileResponse:
    """A CSV file holds the first page alone."""
    file = TemporaryFile()  # noqa: SIM115 - the response closes it
    if form == "csv":
        write_csv(pages[0], file)
    else:
        (write_workbook if form == "xlsx" else write_zip)(pages, file)
    file.seek(0)
    filename = f"{slugify(name, allow_unicode=True) or 'export'}.{form}"
    response = FileResponse(file, as_attachment=True, filename=filename, content_type=TYPES[form])
    add_never_cache_headers(response)
    return response
