import pytest

from sildata.exchange.headers import match
from sildata.exchange.tables import all_tables
from sildata.library.models import Revision

TABLES = [table for table in all_tables().values() if table.exported]


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.name)
def test_every_editable_field_has_a_column(table):
    assert {field.name for field in table.fields()} <= {column.field for column in table.columns}


def test_every_part_of_a_revision_has_a_column():
    assert set(Revision.CONTENT) <= {column.field for table in TABLES for column in table.columns}


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.name)
def test_a_column_is_recognised_by_its_own_name(table):
    assert [match(table, column.name) for column in table.columns] == [(c, None) for c in table.columns]
