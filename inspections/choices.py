from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _


class InspectionKind(TextChoices):
    """In the order in which inspections of one day take effect: the broad one first."""

    PERIODIC = "periodic", _("Periodic inspection")
    ROUTINE = "routine", _("Routine patrol")
    SPECIAL = "special", _("Special inspection")


class Scope(TextChoices):
    BOTH = "both", _("Above and under water")
    ABOVE_WATER = "above_water", _("Above water")
    UNDER_WATER = "under_water", _("Under water")


class Status(TextChoices):
    DRAFT = "draft", _("Draft")
    SUBMITTED = "submitted", _("Awaiting approval")
    RETURNED = "returned", _("Returned")
    APPROVED = "approved", _("Approved")
    SUPERSEDED = "superseded", _("Superseded")


EDITABLE = (Status.DRAFT, Status.RETURNED)


class DefectStatus(TextChoices):
    OPEN = "open", _("Still open")
    CLOSED = "closed", _("Closed by a later inspection")
    REPAIRED = "repaired", _("Repaired")
    REMOVED = "removed", _("Retired with its component")
    WITHDRAWN = "withdrawn", _("Withdrawn by a revision")


RECOMPUTE = "recompute"  # the kind of job
