"""The methods' refusals, in the reader's language."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from django.core.exceptions import ValidationError
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from core.figures import figure
from seismic.ground.methods.errors import MethodError

_MESSAGES: dict[str, str | Promise] = {
    "not_positive": _("%(name)s must be a number above 0."),
    "out_of_range": _("%(name)s must be from %(low)s to %(high)s."),
    "no_layers": _("The borehole has no layers."),
    "layer_upside_down": _(
        "The layer from %(top)s to %(bottom)s m must end below its top. Give depths below the "
        "ground, not levels."
    ),
    "layers_overlap": _("Two layers overlap from %(top)s to %(bottom)s m."),
    "layers_gap": _(
        "The log has nothing from %(top)s to %(bottom)s m. Add that layer with its unit weight: "
        "its N may be blank."
    ),
    "lighter_than_water": _(
        "The layer from %(top)s to %(bottom)s m is no heavier than water. Give its total unit "
        "weight in kN/m³, not the buoyant one."
    ),
    "water_unknown": _("The depth of the groundwater is unknown."),
    "no_speeds": _("No layer of the top 30 m has a blow count or a shear-wave speed."),
    "site_class_unknown": _("The site class must be 1, 2 or 3."),
    "level_not_given": _("The site coefficients of earthquake level %(level)s are not given."),
    "near_fault_incomplete": _("Near a fault, level %(level)s needs both NA and NV."),
    "factors_in_basin": _("The Taipei basin has a spectrum of its own, with no NA, NV, Fa or Fv."),
    "no_regression": _("The regressions cover only gravity and sheet-pile walls."),
    "not_a_record": _("A record needs at least two samples, and all must be numbers."),
    "no_motion": _("Every sample of the record is 0."),
    "no_records": _("There is no record to slide the block on."),
}


def register(messages: Mapping[str, str | Promise]) -> None:
    """Add the codes of another app's methods. `%(name)s` takes the error's argument."""
    _MESSAGES.update(messages)


def word(error: MethodError) -> str:
    if error.code not in _MESSAGES:
        return str(error)
    given = error.arguments.items()
    return str(_MESSAGES[error.code]) % {
        name: figure(value) if isinstance(value, float) else value for name, value in given
    }


@contextmanager
def refusing(field: str | None = None) -> Iterator[None]:
    """Turn a method's refusal into a ValidationError, of one field if it is named."""
    try:
        yield
    except MethodError as error:
        refusal = ValidationError(word(error), code=error.code)
        raise (ValidationError({field: refusal}) if field else refusal) from error
