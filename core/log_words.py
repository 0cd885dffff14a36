"""A line of the change log in the reader's words.

The log stores ids, keys and structures as the database had them. They are worded as they are read,
so every line, however old, is in the reader's language. An app says what its fields do not say
for themselves with `describe`, in its `hooks`.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from django.apps import apps
from django.db import models
from django.utils.functional import Promise
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from core.access import Actor
from core.figures import figure
from core.models import Change
from core.text import fold, spellings

Label = str | Promise
Kind = type[models.Model]
Difference = tuple[Any, Any, Any]  # what, before, after
Name = Callable[[Kind, Any], str]  # of the record of this kind with this id

DEFAULT, _EMPTY = gettext_lazy("(default)"), gettext_lazy("(empty)")
_UUID = re.compile(r"[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}")


@dataclass(frozen=True)
class Words:
    """How a field reads, or a part of a field that holds a structure."""

    label: Label = ""
    blank: Label = ""  # what no value means, if it is not "unknown"
    choices: Mapping[Any, Any] = field(default_factory=dict)
    refers_to: Kind | None = None  # its values are ids of these
    #: The words of the part with this key, in a dictionary or in each row of a list.
    part: Callable[[str, Change, Name], "Words | None"] | None = None
    text: Callable[[str, Change], str] | None = None  # what to show of a stored text
    hidden: bool = False


HIDDEN = Words(hidden=True)


@dataclass
class _Description:
    fields: dict[str, Words] = field(default_factory=dict)
    terms: list[Callable[[], Iterable[tuple[Any, Any]]]] = field(default_factory=list)
    author: Callable[[Change], Label | None] | None = None
    name: Callable[[Any], str] = str


_described: defaultdict[Kind | None, _Description] = defaultdict(_Description)


def describe(model: Kind, /, **fields: Words | Label) -> None:
    """A plain label stands for `Words(label)`."""
    for name, words in fields.items():
        model._meta.get_field(name)
        _described[model].fields[name] = words if isinstance(words, Words) else Words(words)


def titled_with(model: Kind, terms: Callable[[], Iterable[tuple[Any, Any]]]) -> None:
    """A record's name holds one of these (key, label), stored as the key or in any language."""
    _described[model].terms.append(terms)


def credit(model: Kind, author: Callable[[Change], Label | None]) -> None:
    """`author` says what made a line that no user made, if it can tell."""
    _described[model].author = author


def named(model: Kind, name: Callable[[Any], str]) -> None:
    """What to call a record that another refers to, where `str` will not do."""
    _described[model].name = name


def parts(words: Mapping[str, Words]) -> Callable[[str, Change, Name], Words | None]:
    """A `Words.part` for a structure whose keys are fixed."""
    return lambda key, _change, _name: words.get(key)


def model_of(record_key: str) -> Kind | None:
    try:
        return apps.get_model(record_key.partition(":")[0])
    except (LookupError, ValueError):  # the log outlives models and their fields
        return None


def word_for_blank(field: Any) -> str:
    """Free text, and the day of what has not happened, are empty. Most other blanks are unknown."""
    if field is None:
        return ""
    if own := _described[field.model].fields.get(field.name, Words()).blank:
        return str(own)
    if field.is_relation:
        return _("(none)")
    is_free = isinstance(field, models.CharField | models.TextField | models.DateField)
    return str(_EMPTY) if is_free and not field.choices else ""


def author(change: Change) -> Label:
    """Of a line that names no user."""
    own = _described[model_of(change.record)].author
    return (own and own(change)) or _("a command or a job")


def title(change: Change) -> str:
    """The name of the line's record, with its terms in the active language."""
    text = f" {change.label} "
    for terms in _terms(model_of(change.record)):
        # The last to end, and of those the longest: what comes before it is a code or a name.
        found = [(at + len(t), len(t), t) for t in terms if (at := text.rfind(f" {t} ")) >= 0]
        if found:
            term = max(found)[2]
            head, _term, tail = text.rpartition(f" {term} ")
            text = f"{head} {terms[term]} {tail}"
    return text.strip()


def titled(words: str) -> models.Q:
    """The lines whose `title` has a term with these folded words, however it is stored."""
    found = models.Q()
    for model in filter(None, list(_described)):
        stored = (t for each in _terms(model) for t in each if words in fold(str(each[t])))
        if any_of := models.Q(*(("label__contains", t) for t in stored), _connector=models.Q.OR):
            found |= models.Q(record__startswith=f"{model._meta.label_lower}:") & any_of
    return found


@cache
def _terms(model: Kind | None) -> list[dict[str, Label]]:
    return [
        {stored: label for key, label in terms() for stored in (str(key), *spellings(label))}
        for terms in _described[model].terms
    ]


def names_in(lines: Sequence[Change], reader: Actor) -> Name:
    """Reads the names of the records that these lines refer to, in one query for each kind."""
    wanted: defaultdict[Kind, set[str]] = defaultdict(set)

    def note(model: Kind, pk: Any) -> str:
        wanted[model].add(str(pk))
        return ""

    for line in lines:
        list(differences(line, note))
    names, gone = {}, set()
    for model, ids in wanted.items():
        records: Any = model._default_manager.all()
        if hasattr(records, "visible_to"):
            records = records.visible_to(reader)
        kind = model._meta.label_lower
        for record in records.filter(pk__in=ids).select_related():
            names[f"{kind}:{record.pk}"] = _described[model].name(record)
        gone |= {f"{kind}:{pk}" for pk in ids} - names.keys()
    if gone:  # the log still knows what a deleted record was called
        under = gone | {line.filed_under for line in lines}
        last = Change.objects.visible_to(reader).filter(event=Change.Event.DELETED)
        for line in last.filter(filed_under__in=under, record__in=gone):
            names[line.record] = title(line)
    unnamed = _("(deleted, or of another site)")
    return lambda model, pk: names.get(f"{model._meta.label_lower}:{pk}", unnamed)


def differences(change: Change, name: Name) -> Iterator[Difference]:
    model = model_of(change.record)
    fields = {each.name: each for each in model._meta.concrete_fields} if model else {}
    is_whole = not (change.before and change.after)  # a new record, or a deleted one
    for key in change.before | change.after:
        found = fields.get(key)
        if is_whole and found and found.is_relation and not found.null:
            continue  # what it belongs to, which the line's title says
        words = _words_of(found) if found else Words(key)
        was, now = change.before.get(key), change.after.get(key)
        if key == "reference" and _UUID.fullmatch(str(now or was)):
            continue  # made up by a page or a tablet, where a person would have typed a number
        yield from _Reading(change, name).differences(words.label, words, was, now, is_field=True)


def _words_of(found: Any) -> Words:
    words = _described[found.model].fields.get(found.name, Words())
    label = words.label or found._verbose_name
    if found.is_relation and "verbose_name" in found.related_model._meta.original_attrs:
        label = label or found.related_model._meta.verbose_name
    # The line has its own time. A field that was given no label is the program's own business.
    is_internal = not label or isinstance(found, models.DateTimeField | models.UUIDField)
    return replace(
        words,
        label=label,
        blank=word_for_blank(found),
        choices=words.choices or dict(found.flatchoices),
        refers_to=words.refers_to or found.related_model,
        hidden=words.hidden or is_internal,
    )


@dataclass(frozen=True)
class _Reading:
    change: Change
    name: Name

    def differences(
        self, label: Label, words: Words, was: Any, now: Any, is_field: bool = False
    ) -> Iterator[Difference]:
        """Of a structure, such as a cross-section, only what differs. Rows count from 1."""
        if words.hidden or was == now or (_is_blank(was) and _is_blank(now)):
            return
        given = [each for each in (was, now) if not _is_blank(each)]
        is_row = not is_field and len(given) == 1  # one that comes or goes whole takes one line
        if all(isinstance(each, dict) for each in given) and not is_row:
            was, now = was or {}, now or {}
            for key in was | now:
                part = self._part(words, key)
                yield from self.differences(
                    f"{label} › {part.label}", part, was.get(key), now.get(key)
                )
        elif all(isinstance(each, list) for each in given) and _go_by_row(words, given):
            was, now = dict(enumerate(was or (), 1)), dict(enumerate(now or (), 1))
            for row in was | now:
                yield from self.differences(f"{label} › {row}", words, was.get(row), now.get(row))
        else:
            if isinstance(given[0], list | dict):
                words = replace(words, blank=words.blank or _EMPTY)
            yield label, self._value(words, was), self._value(words, now)

    def _part(self, words: Words, key: str) -> Words:
        return (words.part and words.part(key, self.change, self.name)) or Words(key)

    def _value(self, words: Words, value: Any) -> Any:
        if _is_blank(value):
            return str(words.blank) or None
        comma = pgettext("between items", ", ")
        if isinstance(value, dict):
            members = ((self._part(words, key), each) for key, each in value.items())
            colon = pgettext("after a label", ": ")
            return comma.join(f"{part.label}{colon}{self._text(part, v)}" for part, v in members)
        if isinstance(value, list):
            return comma.join(self._text(words, each) for each in value)
        if words.refers_to:
            return self.name(words.refers_to, value)
        if words.text:
            return words.text(value, self.change)
        return words.choices.get(value, words.choices.get(str(value), value))

    def _text(self, words: Words, member: Any) -> str:
        value = self._value(words, member)
        if isinstance(value, bool):
            return _("Yes") if value else _("No")
        if isinstance(member, list | dict):
            return f"({value})" if member else str(_EMPTY)
        return figure(value) if isinstance(value, float) else str("—" if value is None else value)


def _is_blank(value: Any) -> bool:
    return value in (None, "", [], {})


def _go_by_row(words: Words, lists: list[list[Any]]) -> bool:
    """A table does, and so do figures that keep their places. A list of names is read whole."""
    if any(isinstance(each, dict) for rows in lists for each in rows):
        return True
    same_places = len(lists) == 2 and len(lists[0]) == len(lists[1])
    return same_places and not (words.choices or words.refers_to)
