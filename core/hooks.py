from typing import Any

from django.db.backends.signals import connection_created
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from core import navigation
from core.access import Action

navigation.add(
    navigation.MenuEntry(80, _("Files"), "core:files", needs=(Action.RECORD, Action.EXPORT))
)


@receiver(connection_created)
def _compile_no_queries(connection: Any, **kwargs: Any) -> None:
    """PostgreSQL would compile those of a long list or the map, which costs more than it saves."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SET jit = off")
