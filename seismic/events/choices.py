from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _


class Purpose(TextChoices):
    """Why a file is loaded, where it is not the news of an earthquake."""

    RECORD = "record", _("A record: assess it, and send nobody")
    DRILL = "drill", _("A drill: kept apart, and started by hand")


class Grounds(TextChoices):
    """Why an asset is to be inspected. See `methods.triage`."""

    PREDICTED = "predicted", _("Its shaking reached the threshold")
    RECORDED = "recorded", _("A nearby station recorded the threshold")
    ESTIMATED = "estimated", _("Off the grid, but near enough to reach the threshold")
    FRAGILE = "fragile", _("Its chance of damage, at a shaken site")
    UNPLACED = "unplaced", _("It has no position, at a shaken site")


class Outcome(TextChoices):
    """The worst that an inspection found."""

    EMERGENCY = "emergency", _("Emergency")
    DEFECTS = "defects", _("Defects found")
    UNSEEN = "unseen", _("Parts not seen")
    NONE = "none", _("No defect")


class Shown(TextChoices):
    """The parts of the ranked list that can be shown alone. Each `Outcome` is one too."""

    TO_INSPECT = "to_inspect", _("To inspect")
    OUTSTANDING = "outstanding", _("Still to do")
    INSPECTED = "inspected", _("Inspected")
