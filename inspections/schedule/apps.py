from typing import Any

from django.apps import AppConfig
from django.db import connections
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate


class ScheduleConfig(AppConfig):
    name = "inspections.schedule"

    def ready(self) -> None:
        post_migrate.connect(_catch_up, sender=self)


def _catch_up(using: str, **kwargs: Any) -> None:
    """Take in the inspections from before there was a schedule, once all tables are today's."""
    from inspections.schedule.services import progress

    executor = MigrationExecutor(connections[using])
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        progress.supply_last_dates()
