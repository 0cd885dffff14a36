from functools import partial
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core import datafiles, parameters
from core.parameters import Group, Parameter, number

_SHIPPED = datafiles.read("seismic.events", "response")


def _whole(low: int, high: int) -> Any:
    return partial(forms.IntegerField, min_value=low, max_value=high)


_FIELDS: dict[str, tuple[Any, Any]] = {
    "threshold_g": (_("Threshold of PGA, for sites with none of their own (g)"), number(0.001, 2)),
    "station_within_km": (
        _("A station's recording counts for assets within (km)"),
        number(0, 100),
    ),
    "always_from_chance_pct": (
        _("At a shaken site, also inspect from this chance of extensive damage (per cent)"),
        number(0.01, 100),
    ),
    "unassessed_as_chance_pct": (
        _("A shaken asset that is not assessed ranks as this chance (per cent)"),
        number(0, 100),
    ),
    "unplaced_from_magnitude": (
        _("Alert a site whose assets have no positions from this magnitude"),
        number(4, 9),
    ),
    "recent_hours": (
        _("A report assigns inspections by itself within (hours of the earthquake)"),
        _whole(0, 7 * 24),
    ),
    "follow_up_days": (
        _("Revisions add inspections, and findings are compared, within (days)"),
        _whole(1, 365),
    ),
    "due_days": (_("Inspections are due in (days)"), _whole(0, 90)),
}

GROUP = parameters.register(
    Group(
        "earthquake-response",
        _("Earthquakes"),
        _("After an earthquake"),
        _(
            "When a report sends inspectors out, and to which assets. "
            "A change holds from the next assessment."
        ),
        [Parameter(key, label, _SHIPPED[key], field) for key, (label, field) in _FIELDS.items()],
    )
)
