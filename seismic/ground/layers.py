"""What a layer of a log holds, and its rules. The form, the API and the loader all check here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core.validators import between
from seismic.ground.choices import SOILS
from seismic.ground.methods.errors import MethodError
from seismic.ground.methods.soil import Layer, Soil, fault_of_joint
from seismic.ground.wording import word

Values = dict[str, Any]  # of one layer, by the names of `FIELDS`; what is unknown is left out

#: The form must carry them all within Django's 1,000 fields to a request.
MOST_LAYERS = 90
_WEIGHT = _(
    "A soil's total unit weight is from 10 to 30 kN/m³. One in tf/m³ is to be multiplied by 9.81."
)


def _number(label: Any, low: float, high: float, message: Any = None, **more: Any) -> forms.Field:
    options = {"required": False, **more}
    return forms.FloatField(label=label, validators=between(low, high, message), **options)


FIELDS: dict[str, forms.Field] = {
    "top_m": _number(_("From depth (m)"), 0, 500, required=True),
    "bottom_m": _number(_("To depth (m)"), 0, 500, required=True),
    "soil": forms.ChoiceField(label=_("Soil"), choices=[("", ""), *SOILS.items()], required=False),
    "spt_n": _number(_("SPT N"), 0, 300),
    "fines_pct": _number(_("Fines (per cent)"), 0, 100),
    "unit_weight": _number(_("Unit weight (kN/m³)"), 10, 30, _WEIGHT, required=True),
    "saturated_unit_weight": _number(_("Saturated unit weight (kN/m³)"), 10, 30, _WEIGHT),
    "clay_pct": _number(_("Clay content (per cent)"), 0, 100),
    "plasticity_index": _number(_("Plasticity index"), 0, 300),
    "vs_m_s": _number(_("Shear-wave speed (m/s)"), 20, 5000),
    "n_correction": _number(_("Correction of N"), 0.3, 2.5),
}


@dataclass(frozen=True)
class Problem:
    index: int  # of the layer, as it was given
    name: str
    cause: str


def as_layer(values: Mapping[str, Any]) -> Layer:
    """A layer whose soil is not stated is taken as sand, which gives it no benefit of a doubt."""
    return Layer(**{**values, "soil": Soil(values.get("soil", Soil.SAND))})


def check(rows: Sequence[Mapping[str, Any]]) -> tuple[list[Values], list[Problem]]:
    """The layers from the surface down, and all that is wrong with them."""
    problems: list[Problem] = []
    cleaned = [_checked(index, row, problems) for index, row in enumerate(rows)]
    if problems:
        return [], problems
    ordered = sorted(enumerate(cleaned), key=lambda pair: pair[1]["top_m"])
    reached = 0.0
    for index, values in ordered:
        if fault := fault_of_joint(reached, values["top_m"], values["bottom_m"]):
            problems.append(Problem(index, "top_m", word(fault)))
        reached = max(reached, values["bottom_m"])
    if len(rows) > MOST_LAYERS:
        cause = _("A log holds at most %(most)d layers. Join those that are alike.")
        problems.append(Problem(MOST_LAYERS, "top_m", cause % {"most": MOST_LAYERS}))
    return [values for _index, values in ordered], problems


def _checked(index: int, row: Mapping[str, Any], problems: list[Problem]) -> Values:
    values, causes = {}, dict.fromkeys(row.keys() - FIELDS, str(_("There is no such field.")))
    for name, field in FIELDS.items():
        try:
            if (value := field.clean(row.get(name))) not in (None, ""):
                values[name] = value
        except ValidationError as error:
            causes[name] = " ".join(error.messages)
    causes = causes or _contradictions(values)
    problems += [Problem(index, name, cause) for name, cause in causes.items()]
    return values


def _contradictions(values: Values) -> dict[str, str]:
    try:
        layer = as_layer(values)
    except MethodError as error:
        return {"bottom_m": word(error)}
    causes = {}
    if layer.weight_under_water < layer.unit_weight:
        causes["saturated_unit_weight"] = str(
            _("Saturated soil is no lighter than moist. Give the total, not the buoyant weight.")
        )
    if values.get("clay_pct", 0) > values.get("fines_pct", 100):
        causes["clay_pct"] = str(
            _("Clay is part of the fines, so it cannot be more than they are.")
        )
    return causes
