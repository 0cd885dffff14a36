from __future__ import annotations

import uuid
from datetime import date
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets import catalogue
from assets.models import Asset, Component, Unit
from core.access import ScopedQuerySet
from core.models import Logged
from core.text import tidy, tidy_lines
from core.validators import positive_up_to
from inspections.choices import EDITABLE, DefectStatus, InspectionKind, Scope, Status
from ratings.schemes import SCHEMES, scheme_choices, schemes_for
from ratings.schemes.base import Grade
from ratings.urgency import Urgency

QUANTITIES = ("area_m2", "length_m", "count")


def new_reference() -> str:
    return str(uuid.uuid4())


def in_the_past(day: date) -> None:
    if day > timezone.localdate():
        raise ValidationError(_("This date is in the future."), code="future")
    if day.year < 1900:
        raise ValidationError(_("This date is before 1900."), code="too_early")


class Inspection(Logged):
    """One revision of one inspection. Once submitted, its findings never change."""

    site_path = "asset__site"

    asset = models.ForeignKey(
        Asset, models.PROTECT, related_name="inspections", verbose_name=_("asset")
    )
    date = models.DateField(_("date"), validators=[in_the_past])
    kind = models.CharField(_("kind of inspection"), max_length=10, choices=InspectionKind)
    scope = models.CharField(
        _("scope"),
        max_length=20,
        choices=Scope,
        default=Scope.BOTH,
        help_text=_("A periodic inspection takes all in its scope as sound, but for its findings."),
    )
    scheme = models.CharField(_("scheme"), max_length=10, choices=scheme_choices, blank=True)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.DRAFT)
    notes = models.TextField(_("notes"), blank=True)
    series = models.UUIDField(_("series"), default=uuid.uuid4, help_text="Shared by its revisions.")
    revision = models.PositiveSmallIntegerField(_("revision"), default=1)
    source = models.TextField(_("file"), blank=True)
    load_warnings = models.TextField(_("warnings when loaded"), blank=True)

    recorded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("recorded by"),
    )
    submitted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("submitted by"),
    )
    reviewed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("reviewed by"),
    )
    reviewed_at = models.DateTimeField(_("reviewed at"), null=True, blank=True)
    review_comment = models.TextField(_("comment"), blank=True)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("inspection")
        verbose_name_plural = _("inspections")
        ordering = ["-date", "-id"]
        indexes = [models.Index(fields=["status", "date"])]
        constraints = [
            models.UniqueConstraint("series", "revision", name="inspection_revision_unique"),
            models.UniqueConstraint(
                *("asset", "date", "kind", "scheme", "revision"),
                condition=~models.Q(status=Status.SUPERSEDED),
                name="inspection_of_the_day_unique",
                violation_error_message=_(
                    "This asset already has such an inspection on this date. Open or revise it."
                ),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.asset.full_code} {self.date}"

    def get_absolute_url(self) -> str:
        return reverse("inspections:inspection", args=[self.pk])

    @property
    def filed_under(self) -> Asset:
        return self.asset

    @property
    def is_editable(self) -> bool:
        return self.status in EDITABLE

    def clean(self) -> None:
        if not hasattr(self, "asset"):
            return
        fitting = [scheme.name for scheme in schemes_for(self.asset.kind)]
        if not fitting:
            cause = _("This version has no rating scheme for this kind of asset: %(kind)s.")
            raise ValidationError({"asset": cause % {"kind": self.asset.get_kind_display()}})
        self.scheme = self.scheme or fitting[0]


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
        return SCHEMES[self.inspection.scheme].grade(self.grade)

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
        quantities = (getattr(self, name) for name in QUANTITIES)
        return (*member, self.defect, self.location, self.grade, *quantities, self.notes)

    def clean(self) -> None:
        self.location, self.notes = tidy(self.location), tidy_lines(self.notes)
        if self.grade:
            try:
                self.grade = self.graded.code
            except ValidationError as error:
                raise ValidationError({"grade": error}) from error


class Defect(models.Model):
    """One defect through time. Worked out from the approved findings; its id stays the same."""

    site_path = "asset__site"

    asset = models.ForeignKey(Asset, models.PROTECT, related_name="defects")
    latest = models.ForeignKey(Finding, models.PROTECT, related_name="+")
    findings = models.ManyToManyField(Finding, related_name="tracked_as")
    status = models.CharField(_("status"), max_length=10, choices=DefectStatus)
    first_seen = models.DateField(_("first seen"))
    closed_on = models.DateField(null=True)
    urgency = models.CharField(_("urgency"), max_length=20, choices=Urgency)
    due_on = models.DateField(_("due"), null=True)
    severity = models.FloatField()
    weight = models.FloatField()

    objects = ScopedQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["status", "urgency"])]

    def __str__(self) -> str:
        return f"{self.latest.component.full_code} {self.latest.get_defect_display()}"

    def get_absolute_url(self) -> str:
        return reverse("inspections:defect", args=[self.pk])


class Rated(models.Model):
    """A rating as it stands today. A record with no such row has not been inspected."""

    scheme = models.CharField(_("scheme"), max_length=10, choices=scheme_choices)
    date = models.DateField(_("last inspected"))
    grade = models.CharField(_("grade"), max_length=20)
    index = models.FloatField(_("index"), null=True)
    priority_index = models.FloatField(null=True)
    share_seen = models.FloatField(null=True, help_text="Of the members; null with no index.")
    workings = models.JSONField(default=dict)

    class Meta:
        abstract = True

    @property
    def graded(self) -> Grade:
        return SCHEMES[self.scheme].grade(self.grade)


class Condition(Rated):
    site_path = "asset__site"

    asset = models.ForeignKey(Asset, models.CASCADE, related_name="conditions")
    level = models.PositiveSmallIntegerField(help_text="Of the grade: 1 (best) to 4 (worst).")

    objects = ScopedQuerySet.as_manager()

    class Meta:
        ordering = ["-level", models.F("index").asc(nulls_last=True), "asset_id", "scheme"]
        constraints = [models.UniqueConstraint("asset", "scheme", name="condition_unique")]

    def __str__(self) -> str:
        return f"{self.asset} {self.grade}"


class UnitCondition(Rated):
    site_path = "unit__asset__site"

    unit = models.ForeignKey(Unit, models.CASCADE, related_name="conditions")

    objects = ScopedQuerySet.as_manager()

    class Meta:
        ordering = ["unit_id", "scheme"]
        constraints = [models.UniqueConstraint("unit", "scheme", name="unit_condition_unique")]

    def __str__(self) -> str:
        return f"{self.unit} {self.grade}"
