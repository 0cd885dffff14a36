from django.utils.translation import gettext_lazy as _

from core import parameters
from core.parameters import Group, Parameter
from seismic.ground.methods.spectrum import FIRM_ABOVE_M_S

SITE_CLASS = parameters.register(
    Group(
        "seismic-site-class",
        _("Earthquakes"),
        _("Ground class from boreholes"),
        _("By the mean shear-wave speed of the top 30 m. Later codes take 270 m/s for the bound."),
        [
            Parameter(
                "firm_above_m_s",
                _("Firm ground is faster than (m/s)"),
                FIRM_ABOVE_M_S,
                parameters.number(180, 800),
            )
        ],
    )
)


def firm_above_m_s() -> float:
    return SITE_CLASS.values()["firm_above_m_s"]
