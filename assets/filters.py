from typing import Any

from django import forms
from django.db.models import CharField, F, Q, QuerySet, Value
from django.db.models.functions import Concat, Replace
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from assets import catalogue
from assets.choices import Kind, StructureType
from assets.codes import customary_code
from core.filters import Filters, SiteFilter
from core.text import SAME_CHARACTERS, fold


class Search(filters.CharFilter):
    """By any part of a full code such as KEL-W14-B10-BM03, or of the asset's name."""

    def __init__(self, asset: str, *levels: str) -> None:
        """`asset` is the lookup prefix of the asset; `levels` are the code fields under it."""
        hint = {"type": "search", "placeholder": _("Code or name")}
        super().__init__(label=_("Search"), widget=forms.TextInput(hint))
        self.asset = asset
        self.codes = (f"{asset}site__code", f"{asset}code", *levels)

    def filter(self, rows: QuerySet, value: str) -> QuerySet:
        if not value:
            return rows
        words = fold(value)
        parts = [part for code in self.codes for part in (code, Value("-"))]
        rows = rows.alias(
            _code=_folded(Concat(*parts, output_field=CharField())),
            _name=_folded(f"{self.asset}name"),
            _sought=Value(words, CharField()),
        )
        found = Q(_code__icontains=words) | Q(_name__icontains=words)
        if words.count("-") >= len(self.codes):  # a component's code finds its unit and its asset
            found |= Q(_sought__istartswith=F("_code"))
        if code := customary_code(value):
            found |= Q(**{f"{self.asset}code__iexact": code})
        return rows.filter(found)


def _folded(text: Any) -> Any:
    for variant, usual in {" ": "", **SAME_CHARACTERS}.items():
        text = Replace(text, Value(variant), Value(usual))
    return text


class AssetCode(filters.CharFilter):
    def __init__(self, asset: str) -> None:
        super().__init__(f"{asset}code", "iexact", label=_("Asset"), widget=forms.HiddenInput)


class AssetFilters(Filters):
    q = Search("")
    site = SiteFilter("site__")
    kind = filters.ChoiceFilter(label=_("Kind"), choices=Kind.choices)
    structure_type = filters.ChoiceFilter(label=_("Structure type"), choices=StructureType.choices)
    code = AssetCode("")


class UnitFilters(Filters):
    q = Search("asset__", "code")
    site = SiteFilter("asset__site__")
    asset = AssetCode("asset__")


class ComponentFilters(Filters):
    q = Search("unit__asset__", "unit__code", "code")
    site = SiteFilter("unit__asset__site__")
    type = filters.ChoiceFilter(label=_("Component"), choices=catalogue.component_choices)
    asset = AssetCode("unit__asset__")
    unit = filters.CharFilter("unit__code", "iexact", widget=forms.HiddenInput)
