import uuid
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from assets import catalogue, unit_templates
from assets.queries import units_of
from core.forms import DateInput, RecordForm
from inspections.models import QUANTITIES, Finding, Inspection
from ratings.schemes import SCHEMES

BLANK = ("", "—")


class InspectionForm(RecordForm):
    class Meta:
        model = Inspection
        fields = ["asset", "date", "kind", "scope", "notes"]
        widgets = {"date": DateInput, "notes": forms.Textarea({"rows": 3})}

    def __init__(self, *args: Any, assets: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        asset: Any = self.fields["asset"]
        asset.queryset = assets.select_related("site")
        asset.disabled = self.instance.pk is not None


class FindingForm(forms.Form):
    unit = forms.ChoiceField(label=_("Unit"), help_text=_("A manager adds a missing unit."))
    component = forms.ChoiceField(label=_("Component"))
    member = forms.IntegerField(
        label=_("Member number"), required=False, min_value=1, max_value=999
    )
    defect = forms.ChoiceField(label=_("Defect"), required=False)
    grade = forms.ChoiceField(label=_("Grade"), widget=forms.RadioSelect)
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
    version = forms.IntegerField(widget=forms.HiddenInput, required=False)
    token = forms.UUIDField(widget=forms.HiddenInput, required=False, initial=uuid.uuid4)

    def __init__(self, *args: Any, inspection: Inspection, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.units = units_of(inspection.asset)
        self.grades = SCHEMES[inspection.scheme].grades()
        self.types = [
            catalogue.COMPONENTS[key]
            for key in unit_templates.possible_components(inspection.asset.kind)
        ]
        fields: dict[str, Any] = self.fields
        fields["unit"].choices = [BLANK, *((unit.code, unit.code) for unit in self.units)]
        fields["component"].choices = [BLANK, *((each.key, str(each)) for each in self.types)]
        fields["defect"].choices = [BLANK, *catalogue.defect_choices()]
        fields["grade"].choices = [(g.code, f"{g.mark} {g.label}") for g in self.grades]

    def clean(self) -> None:
        grade = {each.code: each for each in self.grades}.get(self.cleaned_data.get("grade", ""))
        if grade and grade.is_defect and not self.cleaned_data.get("defect"):
            self.add_error("defect", _("Choose the defect that has this grade."))

    def facts(self) -> dict[str, Any]:
        return {k: v for k, v in self.cleaned_data.items() if k not in ("version", "token")}

    def reference(self) -> str:
        """The same for the same form sent twice, so that a double tap adds one finding."""
        return str(uuid.uuid5(self.cleaned_data["token"] or uuid.uuid4(), repr(self.facts())))

    def guide(self) -> dict[str, Any]:
        """What `finding_form.js` needs to offer only the choices that fit."""
        return {
            "components": {unit.code: unit.possible_components() for unit in self.units},
            "defects": {each.key: each.defects for each in self.types},
            "measures": {key: each.measure for key, each in catalogue.DEFECTS.items()},
            "single": [each.key for each in self.types if each.single],
        }

    @staticmethod
    def initial_of(finding: Finding) -> dict[str, Any]:
        names = ("defect", "grade", "location", "notes", "version", *QUANTITIES)
        return {name: getattr(finding, name) for name in names}


class StepForm(forms.Form):
    """Submit, approve, return, revise or discard."""

    version = forms.IntegerField(widget=forms.HiddenInput)
    comment = forms.CharField(
        label=_("Comment"), required=False, widget=forms.Textarea({"rows": 2})
    )
