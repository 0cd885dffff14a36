"""An empty database made in one step is the one that the migrations make."""

import json

REPLAY = """
from django.core.management import call_command
from django.core.management.commands import migrate
call_command(migrate.Command(), verbosity=0, skip_checks=True)
"""
DESCRIBE_AND_DROP = """
import json
from django.db import connection
look, found = connection.introspection, {}
with connection.cursor() as cursor:
    for table in look.table_names():
        shape = look.get_table_description(cursor, table)
        if table == "auth_group_permissions":  # Django's model has a 32-bit id, its migration 64
            shape = [column for column in shape if column.name != "id"]
        found[table] = sorted(str((c.name, c.type_code, c.display_size, c.null_ok)) for c in shape)
        rules = look.get_constraints(cursor, table).values()
        found[table] += sorted(json.dumps(rule, sort_keys=True) for rule in rules)
        cursor.execute(f'SELECT COUNT(*) FROM "{table}"')
        found[table] += cursor.fetchone()
    with connection.constraint_checks_disabled():
        for table in found:
            cursor.execute(connection.SchemaEditorClass.sql_delete_table % {"table": table})
print(json.dumps(found))
"""


def test_both_ways_give_the_same_tables_constraints_and_rows(installation):
    installation.run("migrate")
    at_once = json.loads(installation.python(DESCRIBE_AND_DROP))
    installation.python(REPLAY)
    assert json.loads(installation.python(DESCRIBE_AND_DROP)) == at_once
    assert at_once["django_migrations"][-1] > 50
