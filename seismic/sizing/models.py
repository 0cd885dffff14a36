from __future__ import annotations

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Length
from django.utils.translation import gettext_lazy as _

from assets.models import Asset, Unit
from core.access import ScopedQuerySet
from core.models import Logged
from core.validators import between, positive_up_to
from inspections.models import Inspection

_SIZE = between(0, 3000, _("Give its size in cm, from 0 to 3000, whichever way it went."))


def _water_depth(**options: Any) -> Any:
    return models.FloatField(
        _("water depth (m)"), null=True, blank=True, validators=positive_up_to(50), **options
    )


class MovementSurvey(Logged):
    """How far a wharf has moved, as measured in one revision of a special inspection.

    A revision that has none of its own takes that of the revision before it.
    """

    site_path = "inspection__asset__site"

    inspection = models.OneToOneField(Inspection, models.PROTECT, related_name="movement_survey")
    water_depth_m = _water_depth(
        help_text=_("At the berth. If it is unknown, the stricter limits of shallow water apply.")
    )
    # Rises with every change to its movements, and so raises the version.
    corrections = models.PositiveIntegerField(_("corrections"), default=0, editable=False)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("measured movement")

    def __str__(self) -> str:
        return str(self.inspection)

    def get_absolute_url(self) -> str:
        return self.inspection.get_absolute_url()

    @property
    def filed_under(self) -> Asset:
        return self.inspection.asset


class Movement(Logged):
    """Of one unit, or of a whole wharf that has no units. Null was not measured."""

    site_path = "survey__inspection__asset__site"

    survey = models.ForeignKey(MovementSurvey, models.CASCADE, related_name="movements")
    unit = models.ForeignKey(
        Unit, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("unit")
    )
    movement_cm = models.FloatField(
        _("horizontal movement (cm)"), null=True, blank=True, validators=_SIZE
    )
    settlement_cm = models.FloatField(_("settlement (cm)"), null=True, blank=True, validators=_SIZE)
    water_depth_m = _water_depth(help_text=_("Where it differs from the wharf's."))

    class Meta:
        verbose_name = _("movement of a unit")
        ordering = [Length("unit__code"), "unit__code"]
        constraints = [models.UniqueConstraint("survey", "unit", name="movement_unit_unique")]

    def __str__(self) -> str:
        return f"{self.survey} {self.unit.code if self.unit else ''}".strip()

    @property
    def filed_under(self) -> Asset:
        return self.survey.filed_under

    @property
    def measures(self) -> dict[str, float | None]:
        names = ("movement_cm", "settlement_cm", "water_depth_m")
        return {name: getattr(self, name) for name in names}

    def clean(self) -> None:
        if self.movement_cm is None and self.settlement_cm is None:
            cause = _("Give the movement, the settlement or both. 0 says that there is none.")
            raise ValidationError({"movement_cm": cause})
