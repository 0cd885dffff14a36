from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy


class Status(TextChoices):
    PLANNED = "planned", pgettext_lazy("work order", "Planned")
    IN_PROGRESS = "in_progress", pgettext_lazy("work order", "In progress")
    COMPLETED = "completed", pgettext_lazy("work order", "Completed")
    CANCELLED = "cancelled", pgettext_lazy("work order", "Cancelled")


LIVE = (Status.PLANNED, Status.IN_PROGRESS)


class Outcome(TextChoices):
    """Of one line. Only a line that is still to do holds its defect."""

    TO_DO = "to_do", _("To do")
    DONE = "done", pgettext_lazy("work order", "Done")
    LEFT_OUT = "left_out", _("Left out")
    CANCELLED = "cancelled", pgettext_lazy("work order", "Cancelled")


class Measure(TextChoices):
    """The first three are named as a finding's quantities are."""

    AREA = "area_m2", "m²"
    LENGTH = "length_m", "m"
    COUNT = "count", _("pcs")
    VOLUME = "volume_m3", "m³"
    MASS = "mass_t", "t"
    LUMP_SUM = "lump_sum", _("lump sum")


class Pricing(TextChoices):
    OWN = "own", _("Own price")
    PLACEHOLDER = "placeholder", _("Placeholder price")
    NO_QUANTITY = "no_quantity", _("Unpriced: no quantity")
    NO_PRICE = "no_price", _("Unpriced: no unit price")


class Stage(TextChoices):
    BEFORE = "before", _("Before the work")
    AFTER = "after", _("After the work")
