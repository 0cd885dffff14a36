"""The search box of the lists: any part of a full code such as KEL-W14-B10-BM03, or of a name.

No record stores its full code, and joining it for every row is slow, so the words are matched a
level at a time. Sites, units and components have few different codes, which are compared here.
Only the assets are read through, by the database.
"""

import operator
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from django import forms
from django.db.models import Model, Q, QuerySet
from django.db.models.lookups import IContains, IEndsWith, IExact, IStartsWith
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from assets.codes import customary_code
from assets.models import Asset, Component, Unit
from core.filters import folded, holding
from core.lookups import among, distinct_values, ids_of
from core.models import Site
from core.text import fold

_LONGEST_CODE = Asset._meta.get_field("code").max_length or 0
_MISSING_ZERO = re.compile(r"(-b|-[a-z]{2})(?=[1-9](?:-|$))")  # W14-B2-BM3 is W14-B02-BM03


class Search(filters.CharFilter):
    """For a list of assets, or of records that each belong to one."""

    def __init__(self, asset: str, *parts: str) -> None:
        """The lookup prefixes of a row's asset and, if it has them, of its unit and component."""
        hint = {"type": "search", "placeholder": _("Code or name")}
        super().__init__(label=_("Search"), widget=forms.TextInput(hint))
        self.asset, self.parts = asset, parts

    def filter(self, rows: QuerySet, value: str) -> QuerySet:
        if not value:
            return rows
        levels = [_sites(), _assets, *map(_parts, (Unit, Component), self.parts)]
        matches = {each for words in _spellings(value) for each in _anywhere(levels, words)}
        if label := as_label(value):
            named = _Match(asset=holding(label.name, "name"))
            matches |= {each & named for each in _anywhere(levels, f"{fold(label.code)}-")}

        whole = [holding(value, "name"), *(m.asset for m in matches if not m.part)]
        if code := customary_code(value):
            whole.append(Q(code__iexact=code))
        found = self._of_assets(Q(*whole, _connector=Q.OR))
        # Asked one at a time, each starts from an index of its own.
        of_parts = (m.part & self._of_assets(m.asset) for m in matches if m.part)
        ids = {pk for each in of_parts for pk in ids_of(rows.model._base_manager.filter(each))}
        return rows.filter(found | among("pk", ids))

    def _of_assets(self, chosen: Q) -> Q:
        """By their ids, as a list asks several times: for its count, and for its page."""
        return chosen and among(f"{self.asset}pk", ids_of(Asset.objects.filter(chosen)))


class Label(NamedTuple):
    code: str
    name: str


def as_label(value: str) -> Label | None:
    """The words as a code with its asset's name after it, which is how pages print them."""
    words = value.split(maxsplit=1)
    return Label(*words) if len(words) == 2 else None


def _spellings(value: str) -> set[str]:
    """A space may stand for a dash."""
    dashed = "-".join(fold(word) for word in value.split())
    return {fold(value), dashed, _MISSING_ZERO.sub(r"\g<1>0", dashed)}


class _Test(NamedTuple):
    """A comparison of a text with the words, as Python makes it and as the database does."""

    passes: Callable[[str, str], bool]
    lookup: Any


_HOLDS, _IS = _Test(operator.contains, IContains), _Test(operator.eq, IExact)
_STARTS, _ENDS = _Test(str.startswith, IStartsWith), _Test(str.endswith, IEndsWith)


class _Match(NamedTuple):
    """One way in which the words can lie in a full code."""

    asset: Q = Q()  # a filter of assets
    part: Q = Q()  # and one of the list's rows

    def __and__(self, other: "_Match") -> "_Match":
        return _Match(self.asset & other.asset, self.part & other.part)


#: Those of a level whose code passes a test with these words. None if it knows that none does.
_Level = Callable[[_Test, str], _Match | None]


def _sites() -> _Level:
    codes = {pk: fold(code) for pk, code in Site.objects.values_list("pk", "code")}

    def level(test: _Test, words: str) -> _Match | None:
        ids = [pk for pk, code in codes.items() if test.passes(code, words)]
        return _Match(asset=Q(site__in=ids)) if ids else None

    return level


def _assets(test: _Test, words: str) -> _Match:
    return _Match(asset=Q(test.lookup(folded("code", words), words)))


def _parts(model: type[Model], prefix: str) -> _Level:
    codes = {code: fold(code) for code in distinct_values(model, "code")}

    def level(test: _Test, words: str) -> _Match | None:
        passing = [code for code, text in codes.items() if test.passes(text, words)]
        return _Match(part=Q((f"{prefix}code__in", passing))) if passing else None

    return level


def _anywhere(levels: Sequence[_Level], words: str) -> Iterator[_Match]:
    for first in range(len(levels)):
        yield from _beginning_in(levels[first:], words, _HOLDS, _ENDS)


def _beginning_in(
    levels: Sequence[_Level], words: str, within: _Test, before_a_dash: _Test
) -> Iterator[_Match]:
    """The words end `within` the first level's code, or go on to the next after one of its dashes.

    They may run past the last level, if they have all of its code: a component finds its asset.
    """
    level, *below = levels
    if match := level(within, words):
        yield match
    for dash in re.finditer("-", words[: _LONGEST_CODE + 1]):
        head, rest = words[: dash.start()], words[dash.end() :]
        if match := level(before_a_dash if below or not rest else _IS, head):
            if below and rest:
                yield from (match & more for more in _beginning_in(below, rest, _STARTS, _IS))
            else:
                yield match
