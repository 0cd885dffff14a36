from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy


class Level(TextChoices):
    """What the MOTC score calls for, the most pressing first."""

    AT_ONCE = "at_once", _("Assess at once")
    SOON = "soon", _("Assess soon")
    ROUTINE = "routine", _("Routine inspection only")


class Sheet(TextChoices):
    UNSEATING = "unseating", _("Unseating")
    STRENGTH = "strength", _("Strength and ductility")
    STABILITY = "stability", pgettext_lazy("screening sheet", "Stability")
