from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assets import catalogue
from assets.choices import STRUCTURE_TYPES, Kind, StructureType
from assets.models import Asset, Component, Unit
from core.forms import RecordForm

UNKNOWN = ("", _("Unknown"))
BRIDGE_FIELDS = (
    *("spans", "max_span_m", "skew_deg", "continuity", "pier_type", "foundation"),
    *("design_year", "retrofitted"),
)
ASSET_SECTIONS = (
    (_("Identity"), ("site", "code", "name", "kind", "structure_type", "importance", "synthetic")),
    (
        _("Place and size"),
        (
            *("lon", "lat", "position_approximate"),
            *("length_m", "width_m", "year_built"),
        ),
    ),
    (_("Value"), ("replacement_cost", "currency", "price_year")),
    (_("Ground"), ("ground", "zone_pga", "liquefaction_index")),
    (_("Bridges only"), BRIDGE_FIELDS),
    (_("Notes"), ("notes",)),
)
ASSET_FIELDS = [name for _title, names in ASSET_SECTIONS for name in names]
UNIT_FIELDS = [
    *("code", "structure_type", "length_m", "year_built", "lon", "lat"),
    *("fender_count", "kerb_count", "rail_length_m"),
]


def _types_of(kind: str) -> list[tuple[str, Any]]:
    return [(each, StructureType(each).label) for each in STRUCTURE_TYPES[kind]]


class AssetForm(RecordForm):
    class Meta:
        model = Asset
        fields = ASSET_FIELDS
        widgets = {"notes": forms.Textarea({"rows": 3})}

    def __init__(self, *args: Any, sites: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: dict[str, Any] = self.fields
        fields["site"].queryset = sites
        fields["site"].disabled = self.instance.pk is not None
        for name in ("importance", "ground", "continuity", "pier_type", "foundation"):
            fields[name].choices = [UNKNOWN, *fields[name].choices[1:]]
        fields["structure_type"].choices = [UNKNOWN, *((k.label, _types_of(k)) for k in Kind)]
        if self.instance.pk and self.instance.kind != Kind.BRIDGE:
            for name in BRIDGE_FIELDS:
                del fields[name]

    def sections(self) -> list[tuple[Any, list[forms.BoundField]]]:
        return [
            (title, [self[name] for name in names])
            for title, names in ASSET_SECTIONS
            if names[0] in self.fields
        ]


class UnitForm(RecordForm):
    class Meta:
        model = Unit
        fields = UNIT_FIELDS

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: dict[str, Any] = self.fields
        kind = self.instance.asset.kind
        fields["structure_type"].choices = [("", _("As the asset")), *_types_of(kind)]
        if kind != Kind.WHARF:
            del fields["fender_count"], fields["kerb_count"], fields["rail_length_m"]


class ComponentForm(RecordForm):
    class Meta:
        model = Component
        fields = ["type", "number", "notes"]
        widgets = {"notes": forms.Textarea({"rows": 3})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: dict[str, Any] = self.fields
        unit = self.instance.unit
        if self.instance.pk:
            fields["type"].disabled = fields["number"].disabled = True
        else:
            possible = unit.possible_components()
            fields["type"].choices = [(key, str(catalogue.COMPONENTS[key])) for key in possible]
