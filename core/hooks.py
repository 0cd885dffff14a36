from typing import Any

from django.db.backends.signals import connection_created
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from core import navigation
from core.access import Action

_POSTGRESQL = {
    "jit": "off",  # compiling the query of a long list or the map costs more than it saves
    "random_page_cost": "1.1",  # at a spinning disk's 4, a batch of assets reads whole tables
    "default_toast_compression": "lz4",  # pglz is slow to find that a run's figures do not shrink
}

navigation.add(
    navigation.MenuEntry(80, _("Files"), "core:files", needs=(Action.RECORD, Action.EXPORT))
)


@receiver(connection_created)
def _tune(connection: Any, **kwargs: Any) -> None:
    """What the operator has set stays, and so does what this build of PostgreSQL cannot do."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT set_config(name, wanted, false) "
                "FROM pg_settings JOIN unnest(%s, %s) ours (name, wanted) USING (name) "
                "WHERE source = 'default' AND (enumvals IS NULL OR wanted = ANY(enumvals))",
                [[*_POSTGRESQL], [*_POSTGRESQL.values()]],
            )
