from django.db.models import IntegerChoices, TextChoices
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

#: The kind of the job, and of its standing result.
WHARF_CHECKS = "wharf_checks"
#: Raise it with any change that alters a result: stored ones then count as out of date.
METHOD_VERSION = 3


class SectionType(TextChoices):
    GRAVITY = "gravity", _("Gravity wall")
    SHEET_PILE = "sheet_pile", _("Sheet pile")
    PIER = "pier", _("Open pier")
    CELLULAR = "cellular", _("Cellular")


class EarthquakeLevel(TextChoices):
    FREQUENT = "I", _("Level I, 50 years")
    DESIGN = "II", _("Level II, 475 years")
    MAXIMUM = "III", _("Level III, 2500 years")


class Grade(IntegerChoices):
    ELASTIC = 1, _("I: elastic, stays in use")
    LIGHT = 2, _("II: light damage, short outage")
    STANDING = 3, _("III: still standing, long outage")
    COLLAPSE = 4, _("IV: collapse")


NUMERALS = {1: "I", 2: "II", 3: "III", 4: "IV"}


class Verdict(TextChoices):
    """Worst first."""

    FAILS = "fails", _("Misses its required grade")
    SHORT = "short", _("Lacks a safety factor")
    UNDETERMINED = "undetermined", pgettext_lazy("wharf check", "Undetermined")
    SCREENING = "screening", _("Passes, screening only")
    MEETS = "meets", _("Passes the checks made")
