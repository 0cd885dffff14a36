"""The rate at which repair prices of different years are brought to one."""

from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from core import parameters
from core.parameters import Group, Parameter
from planning.methods import escalation

GROUP = parameters.register(
    Group(
        "repair-prices",
        _("Repairs"),
        _("Escalation of repair prices"),
        _("Used where a total or a work order joins prices of different years."),
        [
            Parameter(
                "escalation_pct",
                _("Escalation (per cent a year)"),
                float(escalation.RATE * 100),
                parameters.number(-10, 30),
                provisional=False,
            )
        ],
    )
)


def escalation_rate() -> Decimal:
    """As a fraction."""
    return Decimal(str(GROUP.values()["escalation_pct"])) / 100
