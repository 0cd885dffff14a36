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
    "record_unreadable": _(
        "This is neither a PEER AT2 file, with NPTS and DT in its header, nor columns of time and "
        "acceleration."
    ),
    "record_not_acceleration": _("These are velocities or displacements, not accelerations."),
    "record_units_unknown": _(
        "The file does not settle the unit of its accelerations. State it (--units g, gal or m/s2)."
    ),
    "record_foreign_units": _("The file is in %(found)s. Convert it to g, gal or m/s2."),
    "record_units_differ": _(
        "The file says that it is in %(found)s, not %(stated)s. Leave out --units, or correct the "
        "file."
    ),
    "record_column": _(
        "The file has %(columns)s columns, of which the first must be the time. State which holds "
        "the horizontal acceleration (--column 2 to %(columns)s)."
    ),
    "record_ragged": _(
        "This line has %(cells)s values and the first has %(columns)s. The file may be cut off."
    ),
    "record_not_a_number": _("“%(text)s” is not a number."),
    "record_cut_off": _(
        "The file is cut off: it has %(found)s samples of the %(stated)s that its header states."
    ),
    "record_last_number": _("The file is cut off within its last number, “%(text)s”."),
    "record_too_long": _("The file has %(found)s samples, but its header states %(stated)s."),
    "record_uneven": _(
        "The time steps are uneven at %(time)s s. A line may be missing or repeated; if not, "
        "resample the record."
    ),
    "record_length": _("A record has from %(low)s to %(high)s samples, and this has %(found)s."),
    "record_step": _(
        "The time step is %(step)s s, and must be from %(low)s to %(high)s s. Times are in seconds."
    ),
    "record_peak": _(
        "Read in %(units)s, the peak is %(peak)s g, which is no earthquake to check a structure "
        "with. Check the unit (--units)."
    ),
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
