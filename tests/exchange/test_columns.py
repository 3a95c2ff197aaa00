import pytest
from django.apps import apps

from sildata.core.models import Editable
from sildata.exchange.headers import match
from sildata.exchange.reading.sheets import Sheet
from sildata.exchange.recognition import recognise
from sildata.exchange.tables import all_tables
from sildata.library.models import Policy, Revision
from sildata.library.rows import MODE_KEYS, SAMPLE_KEYS

TABLES = [table for table in all_tables().values() if table.exported]


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.name)
def test_every_editable_field_has_a_column(table):
    assert {field.name for field in table.fields()} <= {column.field for column in table.columns}


def test_every_part_of_a_revision_has_a_column():
    in_rates = {column.field for column in all_tables()["rates"].columns}
    assert set(Revision.CONTENT) - in_rates == {"modes", "samples"}
    for name, keys in (("failure_modes", MODE_KEYS), ("field_data", SAMPLE_KEYS)):
        assert {column.name for column in all_tables()[name].columns} == {"record", *keys}


@pytest.mark.parametrize("app", ["library", "plant", "operations"])
def test_every_model_that_users_edit_has_a_table(app):
    edited = {model for model in apps.get_app_config(app).get_models() if issubclass(model, Editable)}
    # The company's settings are not part of any plant.
    assert edited - {Policy} <= {table.model for table in TABLES}


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.name)
def test_a_column_is_recognised_by_its_own_name(table):
    expected = [(column, "s" if column.name.endswith("time_s") else None) for column in table.columns]
    assert [match(table, column.name) for column in table.columns] == expected


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.name)
def test_a_sheet_is_recognised_by_its_name_and_key_or_by_all_its_columns(table):
    for name, header in ((table.name, list(table.key)), ("Sheet1", [c.name for c in table.columns])):
        assert recognise(Sheet(name, [name], list, 1), [(1, header)], {}) is table
