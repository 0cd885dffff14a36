from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assets import catalogue, inventory, unit_templates
from assets.choices import AttachmentCategory, Kind, LoadUnit, OperatingStatus
from assets.fact_sheets import ASSET_FIELDS, ASSET_SECTIONS, UNIT_FIELDS, inherited_by, unit_fields
from assets.models import Asset, Component, StatusChange, Unit
from assets.models.status import USUAL_LOAD_UNITS
from assets.models.unit import COUNTED_APART, most_members
from core.forms import DateInput, FilesField, RecordForm
from core.tables.cells import Year
from core.tables.loading import CellField

_Sections = list[tuple[Any, list[forms.BoundField]]]


class TrimmedForm(forms.ModelForm):
    """A form that leaves fields out. What its model objects to in those is shown above it."""

    fields: dict[str, Any]

    def add_error(self, field: Any, error: Any) -> None:
        if field is None and hasattr(error, "error_dict"):
            for name, causes in error.error_dict.items():
                if name not in self.fields:
                    super().add_error(None, causes)
                elif not self.has_error(name):  # the model never saw what was typed there
                    super().add_error(name, causes)
        else:
            super().add_error(field, error)

    def keep(self, names: list[str]) -> None:
        for name in set(self._meta.fields or ()) - set(names):
            del self.fields[name]

    def offer(self, name: str, blank: Any, kind: str = "") -> None:
        """Name the blank choice, and leave out those that this kind of asset cannot have."""
        listed = self.fields[name].choices[1:]
        if kind and name in inventory.CHOSEN:
            listed = [pair for pair in listed if pair[0] in inventory.possible(name, kind)]
        self.fields[name].choices = [("", blank), *listed]


class YearField(CellField):
    """A year of either calendar, read as a file's is."""

    def __init__(self, *, label: Any, help_text: Any, **_of_an_integer: Any) -> None:
        super().__init__(Year(), label=label, help_text=help_text)
        self.widget.attrs["placeholder"] = _("1996, or ROC year 85")

    def has_changed(self, initial: Any, data: Any) -> bool:
        try:
            return self.clean(data) != initial
        except forms.ValidationError:
            return True


class KindsSelect(forms.Select):
    """Each option names the kinds of asset that it is for: see `asset_form.js`."""

    def create_option(self, name: str, value: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *args, **kwargs)
        if value:
            kinds = (kind for kind in Kind if value in inventory.possible(name, kind))
            option["attrs"]["data-kinds"] = " ".join(kinds)
        return option


class AssetForm(TrimmedForm, RecordForm):
    class Meta:
        model = Asset
        fields = ASSET_FIELDS
        field_classes = dict.fromkeys(("year_built", "design_year", "price_year"), YearField)
        widgets = {
            "notes": forms.Textarea({"rows": 3}),
            **dict.fromkeys(inventory.CHOSEN, KindsSelect),
        }

    def __init__(self, *args: Any, sites: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        kind = self.instance.kind  # blank for a new asset, whose page follows the kind chosen
        if kind:
            self.keep([name for name in ASSET_FIELDS if inventory.applies(name, kind)])
        self.fields["site"].queryset = sites
        self.fields["site"].disabled = self.instance.pk is not None
        for name, field in self.fields.items():
            if isinstance(field, forms.TypedChoiceField) and not field.required:
                self.offer(name, _("Unknown"), kind)
            if len(kinds := [each for each in Kind if inventory.applies(name, each)]) < len(Kind):
                field.widget.attrs["data-kinds"] = " ".join(kinds)

    def sections(self) -> _Sections:
        sections = (
            (title, [self[name] for name in names if name in self.fields])
            for title, names in ASSET_SECTIONS.items()
        )
        return [(title, fields) for title, fields in sections if fields]

    def clean(self) -> dict[str, Any]:
        super().clean()
        given = self.cleaned_data
        if self.instance.pk:
            edits = {n: given[n] for n in self.changed_data if n in given and n in ASSET_FIELDS}
            given |= self.instance.outdated_by(edits)
        return given


class UnitForm(TrimmedForm, RecordForm):
    class Meta:
        model = Unit
        fields = UNIT_FIELDS
        field_classes = {"year_built": YearField}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        unit = self.instance
        self.keep(unit_fields(unit))
        self.fields["code"].disabled = unit.is_implied
        if unit.asset.span_length_m(unit.code) and unit.length_m is None:
            del self.fields["length_m"]
        for name in self.fields.keys() & inventory.CHOSEN:
            blank = _("As the asset") if name in inherited_by(unit) else _("Unknown")
            self.offer(name, blank, unit.asset.kind)
        self._add_counts(unit)

    def _add_counts(self, unit: Unit) -> None:
        bare = Unit(code=unit.code, structure_type=unit.structure_type)
        usual = unit_templates.member_counts(bare, unit.asset.kind, unit.asset.structure_type)
        keys = [key for key in unit.countable_components() if key in usual]
        self._counted = {
            f"count_{key}": key
            for key in sorted({*keys, *unit.counts}, key=lambda key: (not usual.get(key), key))
        }
        for name, key in self._counted.items():
            definition = catalogue.COMPONENTS[key]
            self.initial[name] = unit.counts.get(key)
            self.fields[name] = forms.IntegerField(
                label=str(definition),
                required=False,
                min_value=0,
                max_value=most_members(definition),
            )
        for name, key in (self._counted | {n: k for k, n in COUNTED_APART.items()}).items():
            if name in self.fields and key in usual and name != "rail_length_m":
                hint = _("Template: %(count)d") % {"count": usual[key]}
                self.fields[name].widget.attrs["placeholder"] = hint

    def sections(self) -> _Sections:
        counts = [name for name in (*COUNTED_APART.values(), *self._counted) if name in self.fields]
        facts = [name for name in UNIT_FIELDS if name in self.fields and name not in counts]
        sections = {_("Facts"): facts, _("Members, where they differ from the template"): counts}
        return [(title, [self[n] for n in names]) for title, names in sections.items() if names]

    def clean(self) -> dict[str, Any]:
        super().clean()
        counts = {key: self.cleaned_data.get(name) for name, key in self._counted.items()}
        self.instance.counts = {key: count for key, count in counts.items() if count is not None}
        return self.cleaned_data


class ComponentForm(RecordForm):
    class Meta:
        model = Component
        fields = ["type", "number", "retired_on", "notes"]
        widgets = {"retired_on": DateInput, "notes": forms.Textarea({"rows": 3})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: dict[str, Any] = self.fields
        unit = self.instance.unit
        if self.instance.pk:
            fields["type"].disabled = fields["number"].disabled = True
        else:
            possible = unit.possible_components()
            fields["type"].choices = [(key, str(catalogue.COMPONENTS[key])) for key in possible]


class ReasonForm(TrimmedForm):
    """A change of status, which carries the version of the asset that the manager saw."""

    seen_version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    class Meta:
        model = StatusChange
        fields = ["reason"]
        widgets = {"reason": forms.Textarea({"rows": 3}), "date": DateInput}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["seen_version"] = self.instance.asset.version


class RetirementForm(ReasonForm):
    class Meta(ReasonForm.Meta):
        fields = ["date", "reason"]


class StatusForm(ReasonForm):
    status = forms.ChoiceField(
        label=_("Operating status"), choices=OperatingStatus.choices, widget=forms.RadioSelect
    )

    class Meta(ReasonForm.Meta):
        fields = ["status", "load_limit", "load_limit_unit", "reason"]
        help_texts = {"load_limit": _("For a restriction only.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        asset = self.instance.asset
        units = [LoadUnit.TONNES] if asset.kind == Kind.BRIDGE else list(LoadUnit)
        self.fields["load_limit_unit"].choices = [(unit.value, unit.label) for unit in units]
        self.initial["load_limit_unit"] = asset.load_limit_unit or USUAL_LOAD_UNITS.get(asset.kind)


class AttachmentForm(forms.Form):
    received = FilesField(label=_("Files"))
    category = forms.ChoiceField(
        label=_("Category"),
        required=False,
        choices=[("", _("Photo or document, as the file shows")), *AttachmentCategory.choices],
    )
    caption = forms.CharField(label=_("Caption"), max_length=300, required=False)
