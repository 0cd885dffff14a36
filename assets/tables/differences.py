"""What a load changes in a record, in the words of the pages."""

from collections.abc import Iterator
from typing import Any

from django.db import models
from django.utils.text import capfirst

from core import changes
from core.tables.cells import YES_OR_NO, as_text
from core.tables.report import Difference


def differences(record: models.Model, was: changes.Snapshot) -> Iterator[Difference]:
    for name, now in changes.snapshot(record).items():
        field: Any = record._meta.get_field(name)
        if now == was[name] or isinstance(field, models.DateTimeField):
            continue
        if field.is_relation:
            stored = field.related_model._base_manager.filter(pk=was[name])
            pair = stored.first(), getattr(record, name)
        elif field.choices:
            words = dict(field.flatchoices)
            pair = words.get(was[name], was[name]), words.get(now, now)
        else:
            pair = was[name], now
        blank = changes.word_for_blank(field)
        for path, before, after in _parts(*pair):
            label = " ".join((capfirst(str(field.verbose_name)), *path))
            yield Difference(".".join((name, *path)), label, before, after, blank)


def _parts(was: Any, now: Any, *path: str) -> Iterator[tuple[tuple[str, ...], str, str]]:
    """Of a structure, such as a borehole's layers, only the values that differ."""
    before, after = _members(was), _members(now)
    for key in before | after:
        yield from _parts(before.get(key), after.get(key), *path, str(key))
    if was != now and _text(was) != _text(now):
        yield path, _text(was), _text(now)


def _members(value: Any) -> dict[Any, Any]:
    if isinstance(value, list | tuple):
        return dict(enumerate(value, 1))
    return value if isinstance(value, dict) else {}


def _text(value: Any) -> str:
    if value is None or isinstance(value, dict | list | tuple):
        return ""
    return YES_OR_NO.in_words(value) if isinstance(value, bool) else as_text(value)
