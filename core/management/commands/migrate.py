"""Django's `migrate`, which gives an empty database today's tables in one step.

Replaying every migration takes ten times as long, and a first start that is cut short would leave
half a schema. A test holds that both ways give the same database, so a migration must not add rows
to an empty one, or make anything that the models do not declare.
"""

from typing import Any

from django.apps import apps
from django.core.management.commands import migrate
from django.db import connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

_ASKS_FOR_LESS = ("app_label", "fake", "plan", "check_unapplied", "prune")


class Command(migrate.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        connection = connections[options["database"]]
        asks_for_all = not any(options[name] for name in _ASKS_FOR_LESS)
        if asks_for_all and not connection.introspection.table_names():
            _create_tables(connection)
        super().handle(*args, **options)


def _create_tables(connection: BaseDatabaseWrapper) -> None:
    recorder = MigrationRecorder(connection)
    models: list[Any] = [*apps.get_models(), recorder.Migration]
    with connection.schema_editor() as editor:  # one transaction
        for model in models:
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        for app, name in MigrationLoader(None, replace_migrations=False).graph.nodes:
            recorder.migration_qs.create(app=app, name=name)
