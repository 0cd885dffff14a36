from django.db.models import IntegerChoices, TextChoices
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy


class Level(TextChoices):
    """What the MOTC score calls for, the most pressing first."""

    AT_ONCE = "at_once", _("Assess at once")
    SOON = "soon", _("Assess soon")
    ROUTINE = "routine", pgettext_lazy("screening level", "Routine inspection")


class Sheet(TextChoices):
    UNSEATING = "unseating", _("Unseating")
    STRENGTH = "strength", _("Strength and ductility")
    STABILITY = "stability", pgettext_lazy("screening sheet", "Stability")


class Source(TextChoices):
    """Where a fact came from."""

    ENTERED = "entered", pgettext_lazy("source of a fact", "Entered")
    INSPECTION = "inspection", pgettext_lazy("source of a fact", "Inspection")
    REGISTER = "register", pgettext_lazy("source of a fact", "Register")
    UNKNOWN = "unknown", pgettext_lazy("source of a fact", "Unknown")
    NOT_APPLICABLE = "not_applicable", pgettext_lazy("source of a fact", "Does not apply")


class SoilVariation(TextChoices):
    NONE = "none", pgettext_lazy("soil variation", "None")
    LITTLE = "little", pgettext_lazy("soil variation", "Little")
    SOME = "some", pgettext_lazy("soil variation", "Some")
    MUCH = "much", pgettext_lazy("soil variation", "Much")


class Restrainers(TextChoices):
    """Worst first."""

    NONE = "none", pgettext_lazy("restrainers", "None fitted")
    FAULTY = "faulty", pgettext_lazy("restrainers", "Faulty")
    SOUND = "sound", pgettext_lazy("restrainers", "Sound")


class CrackDegree(IntegerChoices):
    NONE = 1, _("D1: no cracks")
    FAIR = 2, _("D2: fair")
    POOR = 3, _("D3: poor")
    SEVERE = 4, _("D4: severe")


class Redundancy(TextChoices):
    SINGLE_BOTH_WAYS = "single_both_ways", _("Single column both ways")
    SINGLE_ONE_WAY = "single_one_way", _("Single column one way")
    FRAME_BOTH_WAYS = "frame_both_ways", _("Frame both ways")


class Facility(TextChoices):
    """Caltrans's classes of road, each with its like in Taiwan."""

    INTERSTATE = "interstate", _("Interstate or national freeway")
    STATE = "state", _("US, state or provincial highway")
    RAILWAY = "railway", _("Railway")
    FUNDED_LOCAL = "funded_local", _("Federally funded local road or county road")
    LOCAL = "local", _("Other local road")
    STREAM = "stream", _("Stream")
    OTHER = "other", _("Other")


ROUTES = [choice for choice in Facility.choices if choice[0] != Facility.STREAM]


class TriageGroup(TextChoices):
    OLDER_MULTI_SPAN = "older_multi_span", _("1: several spans, before the 1995 code")
    LATER_MULTI_SPAN = "later_multi_span", _("2: several spans, 1995 code or later")
    SINGLE_SPAN = "single_span", _("3: single span")


class FirstWork(TextChoices):
    CRACKS = "cracks", _("Repair the cracks")
    FOUNDATIONS = "foundations", _("Secure the foundations")
    RESTRAINERS = "restrainers", _("Fit or mend restrainers")


class SeatCheck(TextChoices):
    SHORT = "short", _("Too short")
    BELOW_ADVISED = "below_advised", _("Shorter than advised")
    UNKNOWN = "unknown", _("Cannot be checked")
    ENOUGH = "enough", _("Long enough")


class Verdict(TextChoices):
    """Of a bridge's detailed evaluations."""

    DEFICIENT = "deficient", _("Below the demand")
    ADEQUATE = "adequate", _("Meets the demand")
    NONE = "none", _("Not evaluated")


class Deficiency(TextChoices):
    """The modes of damage of the retrofit catalogue."""

    UNSEATING = "unseating", _("Unseating or pounding")
    BEARINGS = "bearings", _("Weak bearings")
    COLUMN_SHEAR = "column_shear", _("Column shear, confinement or bar cut-off")
    LAP_SPLICES = "lap_splices", _("Short lap splices")
    COLUMN_FLEXURE = "column_flexure", _("Column flexure")
    STEEL_PIER = "steel_pier", _("Buckling of a steel pier")
    CAP_BEAM = "cap_beam", _("Cap beam or joints")
    FOOTING = "footing", _("Footing or caisson")
    PILE_BENT = "pile_bent", _("Pile bent")
    ABUTMENT = "abutment", _("Rotation or shift of an abutment")
    LIQUEFACTION = "liquefaction", _("Liquefaction")
    SCOUR = "scour", _("Scour")
    EXCESS_FORCE = "excess_force", _("Excess seismic force")
