"""Saving records together with their lines in the change log. Call these in a transaction."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from operator import attrgetter
from typing import Any, TypeVar

from django.db import models
from django.utils import timezone

from core import bulk, log_words
from core.access import OPERATOR, Actor
from core.errors import Conflict
from core.models import Change, Logged

Snapshot = dict[str, Any]
_Record = TypeVar("_Record", bound=Logged)
_NEVER_LOGGED = {"id", "version", "password", "digest", "last_login"}
BATCH = 500
model_of, word_for_blank = log_words.model_of, log_words.word_for_blank


def key(record: models.Model) -> str:
    return f"{record._meta.label_lower}:{record.pk}"


def snapshot(record: models.Model) -> Snapshot:
    names, values = _logged_fields(type(record))
    return dict(zip(names, values(record), strict=False))


@cache
def _logged_fields(model: type[models.Model]) -> tuple[list[str], Callable[[Any], tuple]]:
    fields = [field for field in model._meta.concrete_fields if field.name not in _NEVER_LOGGED]
    # With `pk` after them, even one field gives a tuple.
    return [f.name for f in fields], attrgetter(*(f.attname for f in fields), "pk")


def line(
    actor: Actor,
    record: models.Model,
    before: Snapshot | None = None,
    *,
    event: Change.Event | None = None,
    source: str = "",
) -> Change:
    """An unsaved log line with the fields that differ from `before` (None: a new record)."""
    return Change(username=actor.get_username(), source=source, **_told(record, before, event))


def _told(record: models.Model, before: Snapshot | None, event: str | None) -> dict[str, Any]:
    """What a log line says of its record."""
    now = {} if event == Change.Event.DELETED else snapshot(record)
    if was := before or {}:
        differing = [n for n in now | was if now.get(n) != was.get(n)]
        differing = [n for n in differing if _value(now, n) != _value(was, n)]
        was, now = ({n: each[n] for n in differing if n in each} for each in (was, now))
    else:  # the same, and quicker for the many new records of a load
        now = {name: value for name, value in now.items() if value is not None and value != ""}
    logged = record if isinstance(record, Logged) else None
    return {
        "site_id": logged.owning_site_id if logged else None,
        "event": event or (Change.Event.CREATED if before is None else Change.Event.CHANGED),
        "record": key(record),
        "filed_under": key(logged.filed_under if logged else record),
        "label": str(record),
        "before": was,
        "after": now,
    }


def save(
    actor: Actor, record: _Record, *, event: Change.Event | None = None, source: str = ""
) -> _Record:
    """Check, save and log a record. Its `version` must be the one that is stored."""
    before = None
    if not record._state.adding:
        stored = lock(record)
        if stored.version != record.version:
            raise Conflict
        before = snapshot(stored)
    record.full_clean()
    if before is not None:
        if before == snapshot(record):
            return record
        record.version += 1
    record.save()
    line(actor, record, before, event=event, source=source).save()
    return record


def save_all(
    actor: Actor,
    records: Sequence[tuple[_Record, Snapshot | None]],
    *,
    source: str,
    event: Change.Event | None = None,
) -> None:
    """`save` for many checked records of one model, each paired with what it was before."""
    if not records:
        return
    bulk.insert([record for record, was in records if was is None])
    edits = [_edit(record, was) for record, was in records if was is not None]
    if bulk.update(type(records[0][0]), edits) != len(edits):
        raise Conflict
    shared = {"at": timezone.now(), "username": actor.get_username(), "source": source}
    bulk.insert_values(Change, [_told(record, was, event) | shared for record, was in records])


def _edit(record: Logged, was: Snapshot) -> tuple[bulk.Values, bulk.Values]:
    """Take a record to its next version. Return what to set, and the row in which to set it."""
    changed: Any = (record._meta.get_field(n) for n, v in snapshot(record).items() if v != was[n])
    stored = {record._meta.pk.attname: record.pk, "version": record.version}
    record.version += 1
    return {n: getattr(record, n) for n in (*(f.attname for f in changed), "version")}, stored


def delete(actor: Actor, record: models.Model) -> None:
    line(actor, record, snapshot(record), event=Change.Event.DELETED).save()
    record.delete()


def lock(record: _Record) -> _Record:
    """The record as it is stored, held against other writers until the transaction ends."""
    stored = type(record)._base_manager.select_for_update().filter(pk=record.pk).first()
    if stored is None:
        raise Conflict
    return stored


def differences(
    change: Change, name: log_words.Name | None = None
) -> Iterator[tuple[Any, Any, Any]]:
    """(field, before, after) of a log line, in the words of the pages.

    A page gives `name`, from `log_words.names_in`, which holds only what its reader may see.
    """
    return log_words.differences(change, name or log_words.names_in([change], OPERATOR))


def _value(values: Snapshot, name: str) -> Any:
    value = values.get(name)
    return None if value == "" else value
