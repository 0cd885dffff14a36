from collections.abc import Iterator

from core.access import Actor, require_administrator
from core.models import Change

BACKUP = "operations.backup:"  # in the change log; it is no stored record


def take_backup(actor: Actor) -> Iterator[bytes]:
    """The bytes of a new archive. It holds everything, so the change log says who took it."""
    from core.operations.backups import writing  # the migrations are slow to import

    require_administrator(actor)
    Change.objects.create(
        username=actor.get_username(),
        event=Change.Event.CREATED,
        record=BACKUP,
        filed_under=BACKUP,
        label="caisson backup",
    )
    return writing.stream()
