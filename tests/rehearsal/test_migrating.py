import pytest
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from rehearsal.migrating import group_additions

pytestmark = pytest.mark.slow


def test_grouped_additions_give_the_sql_that_django_gives(db):
    loader, key = MigrationLoader(None), ("invoicing", "0001_initial")
    migration = loader.graph.nodes[key]

    def statements():
        with connection.schema_editor(collect_sql=True, atomic=False) as editor:
            migration.apply(loader.project_state(key, at_end=False), editor)
        return editor.collected_sql

    one_by_one, operations = statements(), len(migration.operations)
    group_additions([(migration, False)])
    assert len(migration.operations) < operations
    assert statements() == one_by_one
