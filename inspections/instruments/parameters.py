"""What an administrator can change of how readings are judged."""

from django.utils.translation import gettext_lazy as _

from core import parameters
from core.parameters import Group, Parameter
from inspections.instruments.choices import Electrode
from inspections.instruments.methods.protection import LIMITS_MV, Limit, limit_for

LIMITS = parameters.register(
    Group(
        "protection-limits",
        _("Instruments"),
        _("Limits of cathodic protection"),
        _(
            "In mV, for each reference electrode. Steel is protected at or below the limit. "
            "A survey that names no electrode is held to the strictest."
        ),
        [
            Parameter(key, label, LIMITS_MV[key], parameters.number(-1500, -500))
            for key, label in Electrode.choices
        ],
    )
)

PLAUSIBLE = parameters.register(
    Group(
        "plausible-changes",
        _("Instruments"),
        _("Plausible changes between surveys"),
        _("A reading that differs by more from the point's previous one is marked to be checked."),
        [
            Parameter("rise_mm", _("Rise of a level (mm)"), 100, parameters.number(1, 10_000)),
            Parameter("fall_mm", _("Fall of a level (mm)"), 300, parameters.number(1, 10_000)),
            Parameter("gain_mm", _("Gain in thickness (mm)"), 1, parameters.number(0, 50)),
            Parameter("loss_pct", _("Loss of thickness (per cent)"), 30, parameters.number(1, 100)),
            Parameter("seabed_m", _("Change in the seabed (m)"), 2, parameters.number(0.1, 50)),
        ],
    )
)


def protection_limit(electrode: str) -> Limit:
    return limit_for(electrode, LIMITS.values())
