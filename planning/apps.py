from typing import Any

from django.apps import AppConfig
from django.db import connections
from django.db.migrations.executor import MigrationExecutor
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class PlanningConfig(AppConfig):
    name = "planning"
    verbose_name = _("Planning")

    def ready(self) -> None:
        post_migrate.connect(_catch_up, sender=self)


def _catch_up(using: str, **kwargs: Any) -> None:
    """Make the repair list once all tables are today's, so that its first reader need not wait."""
    from planning.services import needs

    executor = MigrationExecutor(connections[using])
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        needs.bring_up_to_date()
