from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from assets import catalogue
from assets.choices import STATUS_CHANGES, AttachmentCategory, Kind, OperatingStatus, StructureType
from assets.search import Search
from core.filters import Filters, SiteFilter


class AssetCode(filters.CharFilter):
    def __init__(self, asset: str) -> None:
        super().__init__(f"{asset}code", "iexact", label=_("Asset"), widget=forms.HiddenInput)


class StatusFilter(filters.ChoiceFilter):
    def __init__(self, asset: str) -> None:
        super().__init__(
            f"{asset}operating_status",
            label=_("Operating status"),
            choices=OperatingStatus.choices,
            null_label=_("Never set"),
            null_value="unset",
        )

    def filter(self, rows: QuerySet, value: str) -> QuerySet:
        stored = "" if value == self.null_value else value
        return rows.filter(**{self.field_name: stored}) if value else rows


class RetiredFilter(filters.ChoiceFilter):
    """Left blank, it hides what is retired."""

    def __init__(self, asset: str) -> None:
        choices = [("include", _("Shown too")), ("only", _("Only these"))]
        super().__init__(f"{asset}retired_on", label=_("Retired assets"), choices=choices)

    def filter(self, rows: QuerySet, value: str) -> QuerySet:
        wanted = {f"{self.field_name}__isnull": value != "only"}
        return rows if value == "include" else rows.filter(**wanted)


class RegisterFilters(Filters):
    def __init__(self, data: Any = None, *args: Any, **kwargs: Any) -> None:
        data = (data or {}).copy()
        if not data.get("retired") and any(data.get(name) for name in ("code", "asset")):
            data["retired"] = "include"  # whoever names an asset means it
        super().__init__(data, *args, **kwargs)
        self.filters["retired"].extra["empty_label"] = _("Hidden")


class AssetFilters(RegisterFilters):
    q = Search("")
    site = SiteFilter("site__")
    kind = filters.ChoiceFilter(label=_("Kind"), choices=Kind.choices)
    structure_type = filters.ChoiceFilter(label=_("Structure type"), choices=StructureType.choices)
    operating_status = StatusFilter("")
    retired = RetiredFilter("")
    code = AssetCode("")


class UnitFilters(RegisterFilters):
    q = Search("asset__", "")
    site = SiteFilter("asset__site__")
    operating_status = StatusFilter("asset__")
    retired = RetiredFilter("asset__")
    asset = AssetCode("asset__")


class ComponentFilters(RegisterFilters):
    q = Search("unit__asset__", "unit__", "")
    site = SiteFilter("unit__asset__site__")
    type = filters.ChoiceFilter(label=_("Component"), choices=catalogue.component_choices)
    retired = RetiredFilter("unit__asset__")
    asset = AssetCode("unit__asset__")
    unit = filters.CharFilter("unit__code", "iexact", label=_("Unit"), widget=forms.HiddenInput)


class AttachmentFilters(Filters):
    q = filters.CharFilter(
        label=_("Search"),
        method="search",
        widget=forms.TextInput({"type": "search", "placeholder": _("File name or caption")}),
    )
    site = SiteFilter("asset__site__")
    category = filters.ChoiceFilter(label=_("Category"), choices=AttachmentCategory.choices)
    asset = AssetCode("asset__")
    unit = filters.CharFilter("unit__code", "iexact", label=_("Unit"), widget=forms.HiddenInput)

    def search(self, rows: QuerySet, name: str, words: str) -> QuerySet:
        return rows.filter(Q(name__icontains=words) | Q(caption__icontains=words))


class StatusChangeFilters(Filters):
    site = SiteFilter("asset__site__")
    asset = AssetCode("asset__")
    status = filters.ChoiceFilter(choices=STATUS_CHANGES)
