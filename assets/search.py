"""The search box of the lists: any part of a full code such as KEL-W14-B10-BM03, or of a name."""

import re
from collections.abc import Sequence
from typing import Any

from django import forms
from django.db.models import CharField, Q, QuerySet, Value
from django.db.models.functions import Concat, Replace
from django.db.models.lookups import IContains, IEndsWith, IStartsWith
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from assets.codes import customary_code
from assets.models import Asset, Component, Unit
from core.changes import BATCH
from core.text import SAME_CHARACTERS, fold

_PIECE_OF_A_COMPONENTS_CODE = re.compile(r"[a-z]{0,2}\d{0,3}")
_MOST_PREFIXES = 8  # a code with more dashes than this is searched for the slow way


class Search(filters.CharFilter):
    """For a list of assets, or of records that each belong to one."""

    def __init__(self, asset: str) -> None:
        """`asset` is the lookup prefix of the asset."""
        hint = {"type": "search", "placeholder": _("Code or name")}
        super().__init__(label=_("Search"), widget=forms.TextInput(hint))
        self.asset = asset
        self.codes: Sequence[str] = (f"{asset}site__code", f"{asset}code")

    def filter(self, rows: QuerySet, value: str) -> QuerySet:
        return rows.filter(self.matching(value)) if value else rows

    def matching(self, value: str) -> Q:
        words = fold(value)
        found = _holding(words, f"{self.asset}name")
        if "-" not in words:
            found |= _holding(words, *self.codes)
        else:
            found |= _holding(words, _joined(self.codes))
        if words.count("-") >= len(self.codes):  # a component's code finds its unit and its asset
            found |= Q(IStartsWith(Value(words, CharField()), _folded(_joined(self.codes), words)))
        if code := customary_code(value):
            found |= Q((f"{self.asset}code__iexact", code))
        return found


class PartSearch(Search):
    """For units, components and their records. They are many, so their assets are found first."""

    def __init__(self, asset: str, *levels: str) -> None:
        """`levels` are the lookups of the unit's code and, if there is one, the component's."""
        super().__init__(asset)
        self.levels, self.codes = levels, (*self.codes, *levels)
        self.of_components = len(levels) > 1

    def filter(self, rows: QuerySet, value: str) -> QuerySet:
        if not value:
            return rows
        words = fold(value)
        pieces = words.split("-")
        may_be_of_a_part = self._is_in_a_parts_code(max(pieces, key=len))
        if len(pieces) == 1:
            own = _holding(words, *self.levels) if may_be_of_a_part else Q()
            return rows.filter(self._of_assets(Search("").matching(value)) | own)
        if not may_be_of_a_part and len(pieces) <= _MOST_PREFIXES:
            # So the words lie within an asset's full code, or begin in it and run past its end.
            code = _folded(_joined(("site__code", "code")), words)
            starts = ("-".join([*pieces[:n], ""]) for n in range(1, len(pieces)))
            run_on = Q(*(IEndsWith(code, start) for start in starts), _connector=Q.OR)
            rows = rows.filter(self._of_assets(Search("").matching(value) | run_on))
        return rows.filter(self.matching(value))

    def _is_in_a_parts_code(self, piece: str) -> bool:
        fits = self.of_components and _PIECE_OF_A_COMPONENTS_CODE.fullmatch(piece)
        parts: Sequence[Any] = (Unit, Component) if fits else (Unit,)
        return any(each.objects.filter(_holding(piece, "code")).exists() for each in parts)

    def _of_assets(self, chosen: Q) -> Q:
        assets = Asset.objects.filter(chosen).order_by().values_list("pk", flat=True)
        few = list(assets[: BATCH + 1])  # a list asks several times: for its count, and its page
        return Q((f"{self.asset}pk__in", few if len(few) <= BATCH else assets))


def _holding(words: str, *texts: Any) -> Q:
    return Q(*(IContains(_folded(text, words), words) for text in texts), _connector=Q.OR)


def _joined(codes: Sequence[str]) -> Concat:
    """With a dash after each."""
    return Concat(
        *(part for code in codes for part in (code, Value("-"))), output_field=CharField()
    )


def _folded(text: Any, words: str) -> Any:
    """As `fold` does it, as far as that can bear on these words."""
    same = {variant: usual for variant, usual in SAME_CHARACTERS.items() if usual in words}
    for variant, usual in {" ": "", **same}.items():
        text = Replace(text, Value(variant), Value(usual), output_field=CharField())
    return text
