from __future__ import annotations

import uuid
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from assets import catalogue
from assets.codes import WHOLE_BRIDGE
from assets.models import Asset, Component
from core.access import ScopedQuerySet
from core.models import Logged, Upload
from core.text import tidy, tidy_lines
from core.validators import positive_up_to
from inspections.models.inspection import Inspection
from ratings.schemes import SCHEMES, in_force
from ratings.schemes.base import Grade

QUANTITIES = ("area_m2", "length_m", "count")  # how much there is to repair
MEASUREMENTS = ("crack_width_mm", "cracks_per_m2", "width_cm", "depth_cm", "extent_pct")  # how bad


def new_reference() -> str:
    return str(uuid.uuid4())


class Finding(Logged):
    """What one inspection saw of one component: a defect, that it is sound, or nothing at all."""

    site_path = "inspection__asset__site"

    inspection = models.ForeignKey(Inspection, models.CASCADE, related_name="findings")
    # Made by the client or the file, and kept through revisions.
    reference = models.CharField(_("reference"), max_length=64, default=new_reference)
    component = models.ForeignKey(
        Component, models.PROTECT, related_name="findings", verbose_name=_("component")
    )
    defect = models.CharField(
        _("defect"), max_length=30, choices=catalogue.defect_choices, blank=True
    )
    location = models.CharField(_("location"), max_length=200, blank=True)
    grade = models.CharField(_("grade"), max_length=20)
    area_m2 = models.FloatField(
        _("area (m²)"), null=True, blank=True, validators=positive_up_to(1_000_000)
    )
    length_m = models.FloatField(
        _("length (m)"), null=True, blank=True, validators=positive_up_to(100_000)
    )
    count = models.PositiveIntegerField(
        _("count"), null=True, blank=True, validators=positive_up_to(10_000)
    )
    crack_width_mm = models.FloatField(
        _("crack width (mm)"), null=True, blank=True, validators=positive_up_to(2000)
    )
    cracks_per_m2 = models.FloatField(
        _("cracks per m²"), null=True, blank=True, validators=positive_up_to(1000)
    )
    width_cm = models.FloatField(
        _("width (cm)"), null=True, blank=True, validators=positive_up_to(10_000)
    )
    depth_cm = models.FloatField(
        _("depth (cm)"), null=True, blank=True, validators=positive_up_to(5000)
    )
    extent_pct = models.FloatField(
        _("extent (per cent)"), null=True, blank=True, validators=positive_up_to(100)
    )
    # By the criteria of the day, so that the inspector's departure from it stays on record.
    suggested_grade = models.CharField(_("suggested grade"), max_length=20, blank=True)
    # Where the inspector said which defect it is. With neither, that is inferred from its place.
    follows = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("earlier finding"),
    )
    is_new = models.BooleanField(_("a new defect"), default=False)
    notes = models.TextField(_("notes"), blank=True)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("finding")
        verbose_name_plural = _("findings")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                "inspection",
                "reference",
                name="finding_reference_unique",
                violation_error_message=_("Another finding of this inspection has this id."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.component.full_code} {self.inspection.date}"

    @property
    def filed_under(self) -> Asset:
        return self.inspection.asset

    @property
    def graded(self) -> Grade:
        return in_force(self.inspection.scheme).grade(self.grade)

    @property
    def urgency(self) -> str:
        """Blank where no repair is called for."""
        return in_force(self.inspection.scheme).urgency(self.grade, self.component.type)

    @property
    def departs_from_suggestion(self) -> bool:
        follows = SCHEMES[self.inspection.scheme].follows
        return bool(self.suggested_grade) and not follows(self.grade, self.suggested_grade)

    @property
    def is_merely_unseen(self) -> bool:
        """It was not seen, and nothing more is said of it. Prefetch `photos` for a list."""
        return not (self.graded.seen or self.notes or self.location or self.photos.all())

    @property
    def sizes(self) -> list[tuple[Any, float]]:
        """The measurements that were taken, each with its name."""
        fields: Any = map(self._meta.get_field, MEASUREMENTS)
        return [(f.verbose_name, size) for f in fields if (size := getattr(self, f.name))]

    def measured(self) -> dict[str, float | None]:
        return {name: getattr(self, name) for name in (*QUANTITIES, *MEASUREMENTS)}

    @property
    def missing_measure(self) -> str:
        """The quantity in which its defect is repaired, if the finding lacks it."""
        defect = catalogue.DEFECTS.get(self.defect)
        if defect is None or not self.graded.is_defect or getattr(self, defect.measure):
            return ""
        field: Any = self._meta.get_field(defect.measure)
        return str(field.verbose_name)

    def content(self) -> tuple[Any, ...]:
        """All that the finding says. Two with the same content are the same, sent twice."""
        member = (self.component.unit.code, self.component.type, self.component.number)
        sizes = self.measured().values()
        return (*member, self.defect, self.location, self.grade, *sizes, self.notes)

    def clean(self) -> None:
        self.location, self.notes = tidy(self.location), tidy_lines(self.notes)
        if not self.grade:
            return
        try:
            grade = self.graded
        except ValidationError as error:
            raise ValidationError({"grade": error}) from error
        self.grade, self.suggested_grade = grade.code, ""
        if grade.level and hasattr(self, "component"):
            self._check_in_service()
            self._check_place()
        if grade.is_defect and hasattr(self, "component"):
            scheme = SCHEMES[self.inspection.scheme]
            self.suggested_grade = scheme.suggestion(
                self.component.type, self.defect, self.measured()
            )

    def _check_in_service(self) -> None:
        retired_on, day = self.component.retired_on, self.inspection.date
        if retired_on and isinstance(day, date) and day > retired_on:
            cause = _("%(component)s was retired on %(date)s.")
            details = {"component": self.component, "date": retired_on}
            raise ValidationError({"component": cause % details})

    def _check_place(self) -> None:
        unit, definition = self.component.unit, self.component.definition
        if unit.code == WHOLE_BRIDGE and unit.part_label and not definition.per_bridge:
            cause = _("A grade of this component needs its span, pier or abutment: %(component)s.")
            raise ValidationError({"unit": cause % {"component": definition}})


class Photo(Upload):
    """Of one finding, or of the inspection as a whole. A revision gets copies of the rows."""

    site_path = "inspection__asset__site"

    inspection = models.ForeignKey(Inspection, models.CASCADE, related_name="photos")
    finding = models.ForeignKey(
        Finding, models.CASCADE, null=True, blank=True, related_name="photos"
    )

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("photo")
        ordering = ["id"]

    @property
    def filed_under(self) -> Asset:
        return self.inspection.asset
