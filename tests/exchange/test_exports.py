import csv
import io

import openpyxl
import pytest
from django.urls import get_resolver, reverse

from sildata.core.views.lists import ObjectList
from sildata.exchange.tables import all_tables
from sildata.plant.models import Plant, Tag
from tests import builders
from tests.exchange.sheets import counts, load


@pytest.fixture(autouse=True)
def two_plants(db):
    builders.make_sif("SIF-1", builders.group("G", "2oo2", "PT-1, XV-1"))
    builders.make_sif("SIF-SECRET", builders.group("G", "1oo1", "PT-SECRET"), plant="P2")
    builders.make_tag("PT-OLD", retired=True)
    builders.settle()


def content(response):
    assert response.status_code == 200
    return b"".join(response.streaming_content)


def rows(response):
    return list(csv.DictReader(io.StringIO(content(response).decode("utf-8-sig"))))


def list_paths(patterns=None):
    for pattern in patterns or get_resolver().url_patterns:
        if hasattr(pattern, "url_patterns"):
            yield from list_paths(pattern.url_patterns) if pattern.url_patterns else ()
        elif (
            issubclass(getattr(pattern.callback, "view_class", object), ObjectList)
            and not pattern.pattern.converters
        ):
            yield reverse(pattern.name)


def test_a_list_export_keeps_the_filters_the_order_and_the_users_plants(login):
    client = login(P1="viewer")
    assert "/export/list.csv?q=PT&amp;list=%2Ftags%2F" in client.get("/tags/?q=PT&page=1").text
    assert [row["tag"] for row in rows(client.get("/export/list.csv?list=/tags/&q=PT"))] == ["PT-1"]
    assert [row["tag"] for row in rows(client.get("/export/list.csv?list=/tags/&sort=-name"))] == [
        "XV-1",
        "PT-1",
    ]


def test_every_list_exports_and_none_shows_another_plant(login):
    client, paths = login(P1="admin"), list(list_paths())
    assert {"/tags/", "/sifs/", reverse("changes")} <= set(paths)
    for path in paths:
        assert b"SECRET" not in content(client.get("/export/list.csv", {"list": path})), path
        book = openpyxl.load_workbook(io.BytesIO(content(client.get("/export/list.xlsx", {"list": path}))))
        assert not any("SECRET" in str(row) for sheet in book for row in sheet.values), path


def test_a_list_without_an_import_table_comes_out_as_its_page_shows_it(login):
    builders.save(Tag.objects.get(name="PT-1"), description="A & <B>")
    latest = rows(login("viewer").get("/export/list.csv", {"list": reverse("changes")}))[0]
    assert (latest["What"], latest["Change"]) == ("Tag PT-1", "Description: – → A & <B>")


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("name", ["tags", "sifs", "records", "sources"])
def test_an_exported_list_imports_back_unchanged(login, write, name, form):
    path = write(
        f"download.{form}", content(login("viewer").get(f"/export/list.{form}", {"list": reverse(name)}))
    )
    assert {(created, changed) for created, changed, _ in counts(load(path)).values()} == {(0, 0)}


def test_only_a_list_that_the_user_may_open_is_exported(login):
    client = login("viewer")
    assert client.get("/export/list.csv", {"list": reverse("users")}).status_code == 403
    for path in ("", "/nowhere/", reverse("logout")):
        assert client.get("/export/list.csv", {"list": path}).status_code == 404
    assert "Not exported" in client.get("/export/list.csv?list=/tags/&plant=P9", follow=True).text


def test_a_plant_is_exported_to_those_who_may_see_it(login, api):
    mine, other = Plant.objects.order_by("code")
    page, program = login(P1="viewer"), api(P1="viewer")
    for response in (
        page.get(f"/plants/{mine.pk}/export.xlsx"),
        program.get("/api/v1/exports/plant/?plant=P1"),
    ):
        book = openpyxl.load_workbook(io.BytesIO(content(response)))
        assert [row[:2] for row in book["results"].values][1:] == [("SIF-1", "current")]
    assert len(rows(program.get("/api/v1/exports/plant/?plant=P1&table=tags&type=csv"))) == 3
    assert page.get(f"/plants/{other.pk}/export.zip").status_code == 404
    assert program.get("/api/v1/exports/plant/?plant=P2").status_code == 400


def test_the_template_has_help_and_drop_downs_and_imports_once_filled_in(login, tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(content(login("viewer").get(reverse("import-template")))))
    assert {name for name, table in all_tables().items() if table.exported} < set(book.sheetnames)
    assert '"pass,fail"' in [rule.formula1 for rule in book["tests"].data_validations.dataValidation]
    assert any(row[1] == "test_interval" and "12 mo" in row[3] for row in book["help"].values)
    row = {"plant": "P1", "tag": "007", "test_interval": "6 mo"}
    book["tags"].append([row.get(cell.value) for cell in book["tags"][1]])
    book.save(tmp_path / "filled.xlsx")
    assert counts(load(tmp_path / "filled.xlsx")) == {"tags": (1, 0, 0)}
