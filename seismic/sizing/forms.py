from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from assets.models import Unit
from assets.queries import units_of
from inspections.models import Inspection
from seismic.sizing import queries
from seismic.sizing.models import Movement, MovementSurvey


class MovementRow(forms.ModelForm):
    class Meta:
        model = Movement
        fields = ["movement_cm", "settlement_cm", "water_depth_m"]

    def __init__(self, data: Any, unit: Unit | None, stored: Movement | None) -> None:
        initial = stored.measures if stored else {}
        prefix = f"unit-{unit.pk if unit else 'all'}"
        super().__init__(data, prefix=prefix, initial=initial, instance=Movement(unit=unit))
        self.title = unit.code if unit else _("The whole wharf")
        for field in self.fields.values():
            field.help_text = ""
            field.widget.attrs["aria-label"] = f"{self.title} {field.label}"

    @property
    def is_blank(self) -> bool:
        return not any(field.data for field in self)


class MovementsForm(forms.Form):
    water_depth_m: Any = MovementSurvey._meta.get_field("water_depth_m").formfield()
    seen_version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, inspection: Inspection, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.inspection = inspection
        survey = queries.surveys_of([inspection]).get(inspection.pk)
        stored = {each.unit_id: each for each in survey.movements.all()} if survey else {}
        self.initial["seen_version"] = queries.version_of(inspection, survey)
        self.initial["water_depth_m"] = survey and survey.water_depth_m
        units: list[Unit | None] = [*units_of(inspection.asset)]
        if None in stored or not units:
            units.insert(0, None)
        data = self.data if self.is_bound else None
        self.rows = [
            MovementRow(data, unit, stored.get(unit.pk if unit else None)) for unit in units
        ]

    def clean(self) -> None:
        filled = [row for row in self.rows if not row.is_blank]
        if [row for row in filled if not row.is_valid()]:
            raise ValidationError(_("Nothing was saved. See the marked fields."))
        self.movements = [row.instance for row in filled]
