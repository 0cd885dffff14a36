from collections.abc import Sequence
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from assets.forms import YearField
from core.figures import figure
from core.forms import DateInput, RecordForm
from core.tables.cells import Label
from seismic.screening.models import JAPANESE_FACTORS, Evaluation, ScreeningFacts, VibrationUnit

_Sections = Sequence[tuple[Label, Sequence[str]]]
_UNIT: _Sections = (
    (_("Vibration unit"), ("code", "first_span", "last_span", "design_year", "design_month")),
    (_("Ground"), ("zone_pga", "ground", "liquefaction_index", "soil_variation")),
    (
        _("Foundations and scour"),
        (
            *("foundation_type", "shallow_share", "exposed_scour_m", "allowable_scour_m"),
            *("pile_cap_m", "foundation_length_m"),
        ),
    ),
    (
        _("Deck and seats"),
        ("span_m", "seat_length_cm", "restrainers", "hinge", "gradient_pct", "skew_deg", "curved"),
    ),
    (
        _("Bridge piers"),
        (
            *("pier_height_m", "shortest_pier_m", "pier_aspect_ratio", "pier_period_s"),
            *("hoop_detail", "cutoff_hoop_ratio", "crack_degree", "redundancy"),
        ),
    ),
    (
        _("Other anomalies"),
        ("anomaly_unseating", "anomaly_strength", "anomaly_stability", "notes"),
    ),
)
_FACTS: _Sections = (
    (
        _("Caltrans rating"),
        (
            *("rock_pga", "high_risk_soil", "daily_vehicles", "route_carried", "facility_crossed"),
            *("detour_km", "monolithic_abutments"),
        ),
    ),
    (_("Japanese rank"), JAPANESE_FACTORS),
    (_("Seismic demand"), ("remaining_life_years", "design_zone_pga", "soil_layers", "notes")),
)


def _names(sections: _Sections) -> list[str]:
    return [name for _title, names in sections for name in names]


class EntryForm(RecordForm):
    parts: ClassVar[_Sections] = ()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["notes"].widget.attrs["rows"] = 2

    def sections(self) -> list[tuple[Label, list[forms.BoundField]]]:
        return [(title, [self[name] for name in names]) for title, names in self.parts]


class VibrationUnitForm(EntryForm):
    parts = _UNIT

    class Meta:
        model = VibrationUnit
        fields = _names(_UNIT)
        field_classes = {"design_year": YearField}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in self.fields.keys() - {"code", "notes", "restrainers"}:
            self._hint_at_the_register(name)

    def _hint_at_the_register(self, name: str) -> None:
        """Show what a blank stands for."""
        value, field = getattr(self.instance.asset, name, None), self.fields[name]
        if value in (None, ""):
            return
        hint = _("Register: %(value)s")
        if isinstance(field, forms.ChoiceField):
            options: Any = field.choices
            field.choices = [("", hint % {"value": dict(options)[value]}), *options[1:]]
        else:
            words = value if isinstance(value, int) else figure(value)
            field.widget.attrs["placeholder"] = hint % {"value": words}


class ScreeningFactsForm(EntryForm):
    parts = _FACTS

    class Meta:
        model = ScreeningFacts
        fields = _names(_FACTS)


class EvaluationForm(EntryForm):
    class Meta:
        model = Evaluation
        fields = [
            *("date", "mode", "place", "reference", "collapse_pga", "yield_multiple"),
            *("ductility_factor", "capacity_ratio", "notes"),
        ]
        widgets = {"date": DateInput()}
