from typing import Any

from django.apps import AppConfig
from django.db import connections
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class InspectionsConfig(AppConfig):
    name = "inspections"
    verbose_name = _("Inspections")

    def ready(self) -> None:
        post_migrate.connect(_supply_results, sender=self)


def _supply_results(using: str, **kwargs: Any) -> None:
    """Give a result to inspections that were approved before results were stored.

    It takes today's code and so today's tables, which is why it is not in a migration.
    """
    from inspections.services import conditions

    executor = MigrationExecutor(connections[using])
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        conditions.refresh(conditions.without_result().values_list("asset_id", flat=True))
