from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy


class Activity(TextChoices):
    """What comes round by interval. Divers often come apart, so their part has its own date."""

    ROUTINE = "routine", _("Routine patrol")
    PERIODIC = "periodic", _("Periodic, above water")
    UNDER_WATER = "under_water", _("Periodic, under water")
    LEVELS = "levels", _("Levelling")


#: Those that an inspection does. Levelling is done by entering the levels.
INSPECTED = (Activity.ROUTINE, Activity.PERIODIC, Activity.UNDER_WATER)


class DueState(TextChoices):
    OVERDUE = "overdue", _("Overdue")
    NEVER = "never", _("Never done")
    SOON = "soon", _("Due soon")
    LATER = "later", _("Not yet due")


class Reason(TextChoices):
    EARTHQUAKE = "earthquake", _("Earthquake")
    TYPHOON = "typhoon", _("Typhoon")
    FLOOD = "flood", _("Flood")
    COLLISION = "collision", _("Collision")
    OTHER = "other", _("Other")


class AssignmentStatus(TextChoices):
    OPEN = "open", _("Not started")
    STARTED = "started", pgettext_lazy("assignment", "Started")
    DONE = "done", _("Done")
    CANCELLED = "cancelled", _("Cancelled")


OUTSTANDING = (AssignmentStatus.OPEN, AssignmentStatus.STARTED)
LONGEST_INTERVAL_MONTHS = 600
