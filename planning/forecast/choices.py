from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from assets.catalogue import COMPONENTS
from assets.choices import Kind

FORECAST = "forecast"  # the kind of job
_FACING_THE_SEA = (Kind.BREAKWATER, Kind.SEAWALL, Kind.GROYNE)


class Exposure(TextChoices):
    UNDER_WATER = "under_water", pgettext_lazy("exposure", "Under water")
    WAVES = "waves", pgettext_lazy("exposure", "Open to waves")
    HARBOUR = "harbour", pgettext_lazy("exposure", "Within the harbour")
    LAND = "land", pgettext_lazy("exposure", "Bridge, above water")


class Basis(TextChoices):
    """What a rate rests on."""

    PAIRS = "pairs", _("Its own pairs of inspections")
    AGES = "ages", _("Its own inspections, with ages")
    BOUNDED = "bounded", _("Few got worse: the limit of the interval")
    EXPOSURE = "exposure", _("Pooled: all types of this exposure")
    SCHEME = "scheme", _("Pooled: the whole site")
    DEFAULT = "default", _("The default, for want of records")


def exposure_of(asset_kind: str, component: str) -> str:
    if COMPONENTS[component].under_water:
        return Exposure.UNDER_WATER.value
    if asset_kind == Kind.BRIDGE:
        return Exposure.LAND.value
    return (Exposure.WAVES if asset_kind in _FACING_THE_SEA else Exposure.HARBOUR).value
