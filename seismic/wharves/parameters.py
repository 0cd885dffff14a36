"""What an administrator can change of the wharf checks."""

from django.utils.translation import gettext_lazy as _

from core import parameters
from core.parameters import Group, Parameter, number
from inspections.instruments.choices import Zone
from seismic.wharves.methods._data import DATA

_OWNERS = (
    ("apron_settlement_cm", _("Uneven settlement of the apron (cm)"), 3, 10),
    ("apron_step_cm", _("Step from the apron to the land (cm)"), 30, 70),
    ("apron_tilt_deg", _("Tilt of the apron (°)"), 2, 3),
    ("deck_step_cm", _("Step from a pier's deck to the land (cm)"), 10, 30),
    ("deck_tilt_deg", _("Tilt of a pier (°)"), 2, 3),
)
_CORROSION = _("Corrosion where none is measured (mm/year)")
_LIMITS = _("Limits of grade I, for an engineer's analysis")

CHECKS = parameters.register(
    Group(
        "seismic-wharves",
        _("Earthquakes"),
        _("Wharf checks"),
        _("The rates are the top of each usual range. A measured rate always comes first."),
        [
            Parameter(
                "soon_years",
                _("Act soon if corrosion takes a wharf below its grade within (years)"),
                10,
                number(0, 100),
            ),
            *(
                Parameter(zone, Zone(zone).label, rate, number(0, 2), _CORROSION)
                for zone, rate in DATA["corrosion"].items()
            ),
            *(
                Parameter(key, label, DATA["owner_limits"][key], number(low, high), _LIMITS)
                for key, label, low, high in _OWNERS
            ),
        ],
    )
)
