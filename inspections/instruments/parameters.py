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


def protection_limit(electrode: str) -> Limit:
    return limit_for(electrode, LIMITS.values())
