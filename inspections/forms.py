import uuid
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from assets import catalogue, unit_templates
from assets.models import Asset
from core.forms import DateInput, FilesField, RecordForm
from inspections.models import MEASUREMENTS, QUANTITIES, Finding, Inspection
from inspections.queries import places_of
from ratings.schemes import deru, in_force, scheme_choices, schemes_for

BLANK = ("", "—")


class InspectionForm(RecordForm):
    class Meta:
        model = Inspection
        fields = ["asset", "date", "kind", "scheme", "scope", "notes"]
        widgets = {"date": DateInput, "notes": forms.Textarea({"rows": 3})}

    def __init__(self, *args: Any, asset: Asset, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        fields: dict[str, Any] = self.fields
        fields["asset"].queryset = Asset.objects.filter(pk=asset.pk).select_related("site")
        fields["asset"].disabled, self.initial["asset"] = True, asset.pk
        fitting = {scheme.name for scheme in schemes_for(asset.kind)}
        fields["scheme"].choices = [each for each in scheme_choices() if each[0] in fitting]
        fields["scheme"].disabled = self.instance.pk is not None


def digit_field(letter: str, *, first: int = 0, required: bool = False) -> forms.Field:
    name, words = deru.SCALES[letter]
    return forms.TypedChoiceField(
        label=f"{letter.upper()} · {name}",
        choices=[(digit, f"{letter.upper()}{digit} {word}") for digit, word in enumerate(words)][
            first:
        ],
        coerce=int,
        empty_value=None,
        required=required,
        widget=forms.RadioSelect,
    )


class FindingForm(forms.Form):
    field_order = [
        *("unit", "component", "member", "defect", "location", *QUANTITIES, *MEASUREMENTS),
        *("grade", *deru.SCALES),
    ]

    unit = forms.ChoiceField(label=_("Unit"), help_text=_("A manager adds a missing unit."))
    component = forms.ChoiceField(label=_("Component"))
    member = forms.IntegerField(
        label=_("Member number"), required=False, min_value=1, max_value=999
    )
    defect = forms.ChoiceField(label=_("Defect"), required=False)
    location = forms.CharField(
        label=_("Location"),
        required=False,
        max_length=200,
        widget=forms.TextInput({"placeholder": "X=5.0,Y=6.2"}),
    )
    area_m2 = forms.FloatField(label=_("Area (m²)"), required=False)
    length_m = forms.FloatField(label=_("Length (m)"), required=False)
    count = forms.IntegerField(label=_("Count"), required=False)
    notes = forms.CharField(label=_("Notes"), required=False, widget=forms.Textarea({"rows": 1}))
    photos = FilesField(label=_("Photos"), pictures_only=True, required=False)
    version = forms.IntegerField(widget=forms.HiddenInput, required=False)
    token = forms.UUIDField(widget=forms.HiddenInput, required=False, initial=uuid.uuid4)

    def __init__(self, *args: Any, inspection: Inspection, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.scheme, self.units = in_force(inspection.scheme), places_of(inspection.asset)
        possible = set(unit_templates.possible_components(inspection.asset.kind))
        recorded = inspection.asset.units.values_list("code", "components__type")
        self._recorded = {pair for pair in recorded if pair[1]}  # a template may have dropped them
        possible.update(key for _unit, key in self._recorded)
        self.types = [each for each in catalogue.COMPONENTS.values() if each.key in possible]

        fields: dict[str, Any] = self.fields
        units = ((unit.code, f"{unit.code} {unit.part_label}".strip()) for unit in self.units)
        fields["unit"].choices = [BLANK, *units]
        fields["component"].choices = [BLANK, *((each.key, str(each)) for each in self.types)]
        fields["defect"].choices = [BLANK, *catalogue.defect_choices()]
        for name in MEASUREMENTS:
            measured: Any = Finding._meta.get_field(name)
            fields[name] = forms.FloatField(label=capfirst(measured.verbose_name), required=False)
        if isinstance(self.scheme, deru.Deru):
            fields |= {letter: digit_field(letter) for letter in deru.SCALES}
        else:
            fields["grade"] = forms.ChoiceField(
                label=_("Grade"),
                widget=forms.RadioSelect,
                choices=[(g.code, f"{g.mark} {g.label}") for g in self.scheme.grades()],
            )
        self.order_fields(self.field_order)

    def clean(self) -> None:
        typed = self.cleaned_data
        if "d" in self.fields and not self.errors.keys() & deru.SCALES:
            try:
                typed["grade"] = deru.code_of(*(typed.pop(letter) for letter in deru.SCALES))
            except ValidationError as error:
                self.add_error(None, error)
        if (
            "grade" in typed
            and self.scheme.grade(typed["grade"]).is_defect
            and not typed.get("defect")
        ):
            self.add_error("defect", _("Choose the defect that has this grade."))

    def facts(self) -> dict[str, Any]:
        apart = ("version", "token", "photos")
        return {name: value for name, value in self.cleaned_data.items() if name not in apart}

    def reference(self) -> str:
        """The same for the same form sent twice, so that a double tap adds one finding."""
        return str(uuid.uuid5(self.cleaned_data["token"] or uuid.uuid4(), repr(self.facts())))

    def guide(self) -> dict[str, Any]:
        """What `finding_form.js` needs to offer only what fits, and to word and suggest grades."""
        offered = {unit.code: [*unit.possible_components()] for unit in self.units}
        for code, key in self._recorded:
            offered.get(code, []).append(key)
        return {
            "components": offered,
            "defects": {each.key: each.defects for each in self.types},
            "measures": {key: each.measure for key, each in catalogue.DEFECTS.items()},
            "measurements": MEASUREMENTS,
            "single": [each.key for each in self.types if each.single],
            "wording": {
                grade.code: f"{grade.meaning} {grade.response}"
                for grade in self.scheme.grades()
                if grade.response
            },
            "suggested": str(_("suggested")),
            **self.scheme.guidance(),
        }

    @staticmethod
    def initial_of(finding: Finding) -> dict[str, Any]:
        names = ("defect", "grade", "location", "notes", "version")
        in_digits = finding.inspection.scheme == deru.Deru.name
        digits = deru.digits_of(finding.grade) if in_digits else {}
        return {name: getattr(finding, name) for name in names} | finding.measured() | digits


class PhotoForm(forms.Form):
    photos = FilesField(label=_("Photos"), pictures_only=True)
    caption = forms.CharField(label=_("Caption"), max_length=300, required=False)


class JudgementForm(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields = {letter: digit_field(letter, first=1, required=True) for letter in "ru"}
        self.fields["reason"] = forms.CharField(
            label=_("Reason"), widget=forms.Textarea({"rows": 2})
        )


class OverrideForm(forms.Form):
    grade = forms.ChoiceField(label=_("Grade"), required=False)
    reason = forms.CharField(label=_("Reason"), widget=forms.Textarea({"rows": 2}))

    def __init__(self, *args: Any, scheme: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        grades = map(in_force(scheme).overall, in_force(scheme).overrides)
        field: Any = self.fields["grade"]
        field.choices = [
            ("", _("As the rule gives")),
            *((g.code, f"{g.code} {g.label}") for g in grades),
        ]


class StepForm(forms.Form):
    """Submit, approve, return, revise or discard."""

    version = forms.IntegerField(widget=forms.HiddenInput)
    comment = forms.CharField(
        label=_("Comment"), required=False, widget=forms.Textarea({"rows": 2})
    )
