"""The tables as a set of migrations leaves them, which need not be as today's models have them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property

from django.apps import apps
from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState
from django.db.models import Model, QuerySet

from core.models import Change, Site, Upload, User
from core.operations.backups.archive import BackupError


class Schema:
    def __init__(self, migrations: Iterable[str], holder: str) -> None:
        """Each migration is `app.name`. `holder` is what has this schema, for messages."""
        self.migrations = set(migrations)
        executor = MigrationExecutor(None)
        every = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
        self._steps: list[Migration] = [s for s, _back in every if str(s) in self.migrations]
        self.is_current = len(self._steps) == len(every)
        if unknown := self.migrations - set(map(str, self._steps)):
            raise BackupError(
                f"{holder} is from a later version of Caisson: this one does not have the "
                f"migration {min(unknown)}. Install that version."
            )

    @classmethod
    def of_database(cls, alias: str = DEFAULT_DB_ALIAS) -> "Schema":
        applied = MigrationRecorder(connections[alias]).applied_migrations()
        return cls((f"{app}.{name}" for app, name in applied), "The database")

    @cached_property
    def models(self) -> dict[str, type[Model]]:
        """By the name of its table. The tables of many-to-many fields are among them."""
        state = ProjectState()
        for step in self._steps:
            state = step.mutate_state(state, preserve=False)
        every = state.apps.get_models(include_auto_created=True)
        stored = (model for model in every if model._meta.managed and not model._meta.proxy)
        return dict(sorted((model._meta.db_table, model) for model in stored))

    def has_records(self) -> bool:
        """All that people enter is at a site, a user's, or in the change log."""
        return any(rows.exists() for rows in self._rows_of([Site, User, Change]))

    def upload_digests(self, alias: str = DEFAULT_DB_ALIAS) -> set[str]:
        """The hash of every photo and document that a record names."""
        uploads = [model for model in apps.get_models() if issubclass(model, Upload)]
        return {
            digest
            for rows in self._rows_of(uploads)
            for digest in rows.using(alias).values_list("digest", flat=True).iterator()
        }

    @contextmanager
    def creating(self) -> Iterator[None]:
        """Create the tables for the block to fill. Indexes follow, which is many times quicker.

        As for an empty database, this relies on migrations making only what their models declare.
        """
        recorder = MigrationRecorder(connection)
        recorder.ensure_schema()
        for step in self._steps:
            recorder.migration_qs.create(app=step.app_label, name=step.name)
        with connection.schema_editor(atomic=False) as editor:
            for model in self.models.values():
                if not model._meta.auto_created:  # those come with the model that has the field
                    editor.create_model(model)
            indexes, editor.deferred_sql = editor.deferred_sql, []
        yield
        with connection.cursor() as cursor:
            for statement in indexes:
                cursor.execute(str(statement))
        connection.check_constraints()

    def drop(self) -> None:
        statement = connection.SchemaEditorClass.sql_delete_table
        with connection.cursor() as cursor:
            for table in self.models:
                cursor.execute(statement % {"table": connection.ops.quote_name(table)})
        if self.migrations:
            MigrationRecorder(connection).flush()

    def _rows_of(self, todays: Iterable[type[Model]]) -> list[QuerySet]:
        tables = (model._meta.db_table for model in todays)
        return [QuerySet(self.models[table]) for table in tables if table in self.models]
