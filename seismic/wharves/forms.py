from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from assets.models import Unit
from core.forms import DateInput, RecordForm
from seismic.wharves import checking, files, keys
from seismic.wharves.keys import Values
from seismic.wharves.models import DEFORMATIONS, Analysis, Section, fits

_SPARE_ROWS = 2


class OtherUnits(forms.MultipleChoiceField):
    """Each choice carries the version of the unit's section that the editor saw: `12:3`."""

    widget = forms.CheckboxSelectMultiple

    def __init__(self, units: Any, **kwargs: Any) -> None:
        self.units = {str(unit.pk): unit for unit in units}
        super().__init__(choices=list(map(self._choice, units)), required=False, **kwargs)

    @staticmethod
    def _choice(unit: Unit) -> tuple[str, str]:
        section = getattr(unit, "section", None)
        label = _("%(unit)s (replaces its section)") % {"unit": unit.code} if section else unit.code
        return f"{unit.pk}:{section.version if section else 0}", label

    def valid_value(self, value: str) -> bool:
        pk, _colon, version = value.partition(":")
        return pk in self.units and version.isdecimal() and len(version) < 10

    def clean(self, value: Any) -> list[tuple[Unit, int]]:
        parts = (each.split(":") for each in dict.fromkeys(super().clean(value)))
        return [(self.units[pk], int(version)) for pk, version in parts]


@dataclass(frozen=True)
class Part:
    """A group of keys as a form shows it: single fields, or rows of them."""

    group: keys.Group
    fields: list[forms.BoundField]
    rows: list[list[forms.BoundField]]

    @property
    def names(self) -> list[str]:
        return [field.name for field in self.fields]


class SectionForm(forms.Form):
    most_rows = keys.MOST_ROWS

    seen_version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, unit: Unit, section_type: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.unit, self.layout = unit, keys.layout(section_type)
        stored = getattr(unit, "section", None)
        values = stored.values if stored else {}
        self.initial.update({name: values[name] for name in self.layout.keys if name in values})
        self.initial["seen_version"] = stored.version if stored else 0
        self.initial["borehole"] = stored and stored.borehole_id
        self.fields |= {name: key.form_field() for name, key in self.layout.keys.items()}
        self.row_counts = {
            name: self._add_rows(group, values.get(name, ()))
            for name, group in self.layout.lists.items()
        }
        self.fields["borehole"] = forms.ModelChoiceField(
            unit.asset.site.boreholes.select_related("site"),
            label=_("Borehole"),
            required=False,
            help_text=_("If blank, the asset's own, if it has just one."),
        )
        others = unit.asset.units.exclude(pk=unit.pk).select_related("section")
        self.fields["also"] = OtherUnits(
            [each for each in others if fits(section_type, each)], label=_("Apply it also to")
        )

    def _add_rows(self, group: keys.Group, stored: Any) -> int:
        first = group.keys[0].name
        sent = sum(_name(group, n, first) in self.data for n in range(keys.MOST_ROWS))
        count = min(max(sent, len(stored) + _SPARE_ROWS), keys.MOST_ROWS)
        for index in range(count):
            for key in group.keys:
                field = self.fields[_name(group, index, key.name)] = key.form_field()
                field.initial = stored[index].get(key.name) if index < len(stored) else None
                field.widget.attrs["aria-label"] = key.title
        return count

    def parts(self) -> Iterator[Part]:
        for group in self.layout.groups:
            if group.name:
                indexes = range(self.row_counts[group.name])
                yield Part(
                    group,
                    [],
                    [[self[_name(group, n, k.name)] for k in group.keys] for n in indexes],
                )
            else:
                yield Part(group, [self[key.name] for key in group.keys], [])

    @property
    def needed(self) -> list[str]:
        return [name for name, key in self.layout.keys.items() if key.required and not key.default]

    def clean(self) -> None:
        """`typed` has all that is valid by itself, which is enough to draw."""
        valid = {
            name: value
            for name, value in self.cleaned_data.items()
            if not (value is None or value is False or value == "")
        }
        # Were a refused value left out, the fields that stand in for it would be blamed too.
        refused = {name: self.data.get(name) for name in self.errors}
        self.typed, places = self._arranged(valid)
        for name, group in self.layout.lists.items():
            if group.required and not self.typed[name]:
                self.add_error(_name(group, 0, group.keys[0].name), _("This must be given."))
        try:
            self.values = checking.checked(self._arranged(valid | refused)[0])
        except ValidationError as error:
            self._show(error, places)

    def _arranged(self, found: Values) -> tuple[Values, dict[str, str]]:
        """The fields' values as a section has them, and the field of each place in it."""
        places = {name: name for name in self.layout.keys}
        values: Values = {"type": self.layout.type} | {n: found[n] for n in places if n in found}
        for name, group in self.layout.lists.items():
            rows = values[name] = []
            for index in range(self.row_counts[name]):
                fields = {key.name: _name(group, index, key.name) for key in group.keys}
                if any(self.data.get(field, "").strip() for field in fields.values()):
                    places |= {keys.place(name, len(rows), k): f for k, f in fields.items()}
                    rows.append({key: found[f] for key, f in fields.items() if f in found})
        return values, places

    def _show(self, error: ValidationError, places: dict[str, str]) -> None:
        for place, causes in error.message_dict.items():
            if place in places and places[place] not in self.errors:
                self.add_error(places[place], causes)
            elif place not in places and not self.errors:
                self.add_error(None, causes)

    def faults(self) -> tuple[list[str], list[str]]:
        """The errors in what is typed, and those of blank fields. Each begins with its field."""
        wrong = list(map(str, self.non_field_errors()))
        lacking: list[str] = []
        for label, field in self._labelled():
            for cause in field.errors:
                said = _("%(subject)s: %(text)s") % {"subject": label, "text": cause}
                (wrong if field.data else lacking).append(said)
        return wrong, lacking

    def _labelled(self) -> Iterator[tuple[Any, forms.BoundField]]:
        in_a_row = _("%(group)s, row %(row)d, %(column)s")
        for part in self.parts():
            yield from ((field.label, field) for field in part.fields)
            for number, row in enumerate(part.rows, 1):
                place = {"group": part.group.label, "row": number}
                yield from ((in_a_row % (place | {"column": each.label}), each) for each in row)
        yield from ((self[name].label, self[name]) for name in ("borehole", "also"))

    def sections(self) -> list[Section]:
        """This unit's and the others', as edited and not yet saved."""
        seen = [(self.unit, self.cleaned_data["seen_version"]), *self.cleaned_data["also"]]
        borehole, made = self.cleaned_data["borehole"], []
        for unit, version in seen:
            stored = getattr(unit, "section", None) if version else None
            section = copy(stored) if stored else Section(unit=copy(unit))
            section.version = version if stored else 1
            section.values, section.borehole = self.values, borehole
            made.append(section)
        return made


def _name(group: keys.Group, index: int, column: str) -> str:
    return f"{group.name}-{index}-{column}"


class AnalysisForm(RecordForm):
    class Meta:
        model = Analysis
        fields = ["level", "grade", "date", "author", "reference", "pga", *DEFORMATIONS, "notes"]
        widgets = {"date": DateInput, "notes": forms.Textarea({"rows": 3})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            unit = self.instance.unit
            others = unit.asset.units.exclude(pk=unit.pk)
            self.fields["also"] = also = forms.ModelMultipleChoiceField(
                others, label=_("Apply it also to"), widget=forms.CheckboxSelectMultiple
            )
            also.required = False

    def analyses(self) -> list[Analysis]:
        facts = {name: self.cleaned_data[name] for name in self.Meta.fields}
        others = self.cleaned_data.get("also", ())
        return [self.record(), *(Analysis(unit=unit, **facts) for unit in others)]


class TrialForm(forms.Form):
    """A section's file, chosen or pasted, to be checked without storing it."""

    file = forms.FileField(
        label=_("File"), required=False, widget=forms.FileInput({"accept": ".toml"})
    )
    text = forms.CharField(
        label=_("Or its text"), required=False, strip=False, widget=forms.Textarea({"rows": 12})
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["kh"] = keys.KH.form_field()
        self.order_fields(["file", "kh"])

    def clean(self) -> None:
        file, text = self.cleaned_data.get("file"), self.cleaned_data.get("text", "")
        content = file.read(files.LARGEST_BYTES + 1) if file else text.encode()
        if file and len(content) <= files.LARGEST_BYTES:  # a browser forgets the file
            self.data = {"kh": self.data.get("kh"), "text": files.decoded(content)}
        if not self.errors:
            self.values = files.read_one(content)
