"""What an administrator can change of a loss run: its provisional values, and our readings."""

from collections.abc import Callable
from copy import deepcopy
from functools import reduce
from operator import getitem
from typing import Any

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from core import parameters
from core.parameters import Group, Parameter, number
from seismic.methods._data import Table
from seismic.methods.coefficients import PARAMETERS

_PATHS: dict[str, list[Any]] = {}
_UNKNOWN, _YEARS = _("Where the register does not say"), _("Annual loss")
_READINGS, _HARBOURS = _("Our readings of the source"), _("Harbour structures")
_SUSCEPTIBILITIES = (_("Very high"), _("High"), _("Medium"), _("Low"), _("Very low"))


def _value(key: str, section: Any, label: Any, path: str, field: Callable[..., Any]) -> Parameter:
    _PATHS[key] = [int(step) if step.isdigit() else step for step in path.split(".")]
    return Parameter(key, label, reduce(getitem, _PATHS[key], PARAMETERS), field, section)


GROUP = parameters.register(
    Group(
        "seismic-loss",
        _("Earthquakes"),
        _("Damage and loss"),
        _("A change marks the results stale. Those already stored keep the values that they used."),
        [
            _value(
                "skew_deg", _UNKNOWN, _("Skew (°)"), "haz_taiwan.assumed.skew_deg", number(0, 89)
            ),
            _value(
                "zone_pga",
                _UNKNOWN,
                _("Zone coefficient (g)"),
                "hazard.assumed_zone_pga",
                number(0.01, 2),
            ),
            _value(
                "water_depth_m",
                _UNKNOWN,
                _("Depth to groundwater (m)"),
                "liquefaction.water_depth_m",
                number(0, 50),
            ),
            _value(
                "span_to_width",
                _UNKNOWN,
                _("Span over width, for ground failure"),
                "liquefaction.assumed_span_to_width",
                number(0.1, 10),
            ),
            _value(
                "k",
                _YEARS,
                _("Exponent k of the default hazard curve"),
                "hazard.k",
                number(0.2, 0.6),
            ),
            _value(
                "from_g", _YEARS, _("Lowest PGA counted (g)"), "hazard.from_g", number(0.01, 0.2)
            ),
            _value("to_g", _YEARS, _("Highest PGA counted (g)"), "hazard.to_g", number(0.5, 5)),
            _value(
                "basin_factor",
                _READINGS,
                _("Factor on S medians in the Taipei basin"),
                "haz_taiwan.ground_factor_s.basin",
                number(1, 2),
            ),
            *(
                _value(
                    f"two_spans_{design.lower()}",
                    _READINGS,
                    format_lazy("{} ({})", _("Complete-damage ratio for two spans"), design),
                    f"haz_taiwan.damage_ratio.{design}.two_spans",
                    number(0.1, 1),
                )
                for design in "CS"
            ),
            *(
                _value(
                    f"settlement_{place + 1}_cm",
                    _READINGS,
                    format_lazy("{}: {}", _("Full settlement (cm), by susceptibility"), label),
                    f"liquefaction.settlement_cm.{place}",
                    number(0, 200),
                )
                for place, label in enumerate(_SUSCEPTIBILITIES)
            ),
            _value(
                "deepest_water_m",
                _READINGS,
                _("Deepest groundwater counted (m)"),
                "liquefaction.deepest_water_m",
                number(1, 9.3),
            ),
            _value(
                "spreads_at",
                _READINGS,
                _("Lateral spread"),
                "liquefaction.spreads_on",
                parameters.choice(
                    [("slopes", _("Near banks and slopes")), ("all", _("Everywhere"))]
                ),
            ),
            _value("harbour_beta", _HARBOURS, _("Dispersion β"), "harbour.beta", number(0.05, 1.5)),
            *(
                _value(
                    f"harbour_ratio_{place + 2}",
                    _HARBOURS,
                    format_lazy("{} {}", _("Damage ratio at grade"), grade),
                    f"harbour.damage_ratio.{place}",
                    number(0, 1),
                )
                for place, grade in enumerate(("II", "III", "IV"))
            ),
        ],
    )
)


@parameters.derived
def in_force() -> Table:
    """The shipped coefficients, with the administrator's changes."""
    tables: Any = deepcopy(PARAMETERS)
    for key, (*steps, last) in _PATHS.items():
        reduce(getitem, steps, tables)[last] = GROUP.values()[key]
    return tables
