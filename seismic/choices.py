from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

SCENARIO, ANNUAL = "scenario", "annual"  # kinds of job


class Grouping(TextChoices):
    SITE = "site", _("Site")
    ROUTE = "route", pgettext_lazy("of a bridge", "Route")
    CLASS = "class", _("Class")


class Reason(TextChoices):
    NO_POSITION = "no_position", _("No position")
    OFF_GRID = "off_grid", _("Outside the ShakeMap's grid")
    NO_CURVES = "no_curves", _("No cross-section and no design seismic coefficient")
    NO_ZONE = "no_zone", _("No zone coefficient and no hazard curve")
    NO_REBUILD_COST = "no_rebuild_cost", _("No loss in money: the replacement cost is unknown")


class Susceptibility(TextChoices):
    """In the order of `methods.liquefaction.SUSCEPTIBILITIES`, and then the unknown."""

    VERY_HIGH = "very_high", _("Very high")
    HIGH = "high", _("High")
    MEDIUM = "medium", _("Medium")
    LOW = "low", _("Low")
    VERY_LOW = "very_low", _("Very low")
    NONE = "none", pgettext_lazy("susceptibility", "None")
    UNKNOWN = "unknown", _("Unknown")


class Basis(TextChoices):
    """What a structure's curves rest on, where they are not its class's."""

    MANDER = "mander", _("Mander's method")
    ENTERED = "entered", _("Entered medians")
    SECTION = "section", _("Screening, from its cross-section")
    COEFFICIENT = "coefficient", _("Screening, from its design coefficient")
    ANALYSIS = "analysis", _("An engineer's analysis")
