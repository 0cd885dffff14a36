"""The methods' terms, in the words of the pages."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from assets.choices import Ground
from seismic.ground.methods.liquefaction import Risk, State
from seismic.ground.methods.soil import Soil

SOILS = {
    Soil.GRAVEL.value: pgettext_lazy("soil", "Gravel"),
    Soil.SAND.value: pgettext_lazy("soil", "Sand"),
    Soil.SILT.value: pgettext_lazy("soil", "Silt"),
    Soil.CLAY.value: pgettext_lazy("soil", "Clay"),
    Soil.ROCK.value: pgettext_lazy("soil", "Rock"),
}
RISKS = {
    Risk.VERY_LOW.value: pgettext_lazy("liquefaction risk", "Very low"),
    Risk.LOW.value: pgettext_lazy("liquefaction risk", "Low"),
    Risk.HIGH.value: pgettext_lazy("liquefaction risk", "High"),
    Risk.VERY_HIGH.value: pgettext_lazy("liquefaction risk", "Very high"),
}
STATES = {
    State.ASSESSED.value: pgettext_lazy("soil layer", "Assessed"),
    State.DENSE.value: _("Too dense to liquefy"),
    State.DRY.value: _("Above the groundwater"),
    State.DEEP_WATER.value: _("Groundwater deeper than 10 m"),
    State.COHESIVE.value: _("Cohesive soil"),
    State.ROCK.value: SOILS[Soil.ROCK],
    State.NO_WATER_DEPTH.value: _("Not assessed: no groundwater depth"),
    State.NO_BLOW_COUNT.value: _("Not assessed: no blow count"),
    State.NO_FINES.value: _("Not assessed: no fines content"),
    State.NOT_LOGGED.value: _("Not assessed: below the end of the log"),
}
#: The register's word for each site class.
GROUNDS = {1: Ground.FIRM, 2: Ground.MEDIUM, 3: Ground.SOFT}
