from __future__ import annotations

from datetime import date
from typing import Any, Self

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.choices import Kind
from assets.models import Asset
from core.access import ScopedQuerySet
from core.models import Logged, Site, User
from core.text import tidy, tidy_lines
from core.validators import between, in_the_past, not_far_ahead
from inspections.choices import InspectionKind, Scope
from inspections.models import Inspection
from inspections.schedule import coverage
from inspections.schedule.choices import (
    LONGEST_INTERVAL_MONTHS,
    OUTSTANDING,
    Activity,
    AssignmentStatus,
    Reason,
)
from inspections.schedule.parameters import default_months


def _months(activity: Activity) -> Any:
    limits = between(0, LONGEST_INTERVAL_MONTHS)
    return models.PositiveSmallIntegerField(
        activity.label, null=True, blank=True, validators=limits
    )


def within_reach(day: date) -> None:
    not_far_ahead(day.year)


class Intervals(Logged):
    """A site's own intervals for one kind of asset. Blank is the default, and 0 is off."""

    site_path = "site"

    site = models.ForeignKey(Site, models.CASCADE, related_name="intervals", verbose_name=_("site"))
    asset_kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    routine_months = _months(Activity.ROUTINE)
    periodic_months = _months(Activity.PERIODIC)
    under_water_months = _months(Activity.UNDER_WATER)
    levels_months = _months(Activity.LEVELS)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = verbose_name_plural = _("intervals")
        ordering = ["site_id", "asset_kind"]
        constraints = [
            models.UniqueConstraint(
                "site",
                "asset_kind",
                name="intervals_unique",
                violation_error_message=_("This site already has intervals for this kind."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.site.code} {self.get_asset_kind_display()}"

    def get_absolute_url(self) -> str:
        return f"{reverse('schedule:intervals')}#site-{self.site_id}"

    @property
    def filed_under(self) -> Site:
        return self.site

    def in_force(self) -> list[tuple[Activity, int, bool]]:
        """Each activity, its months, and whether they are the provisional default."""
        own = ((activity, getattr(self, f"{activity}_months")) for activity in Activity)
        return [
            (each, default_months(self.asset_kind, each) if n is None else n, n is None)
            for each, n in own
        ]


class LastInspected(models.Model):
    """When each activity was last done on an asset. Like a condition, it is derived.

    It is stored with each change of status, to spare the schedule a walk through every history.
    """

    asset = models.OneToOneField(
        Asset, models.CASCADE, primary_key=True, related_name="last_inspected"
    )
    routine_on = models.DateField(null=True)
    periodic_on = models.DateField(null=True)
    under_water_on = models.DateField(null=True)
    # Whether that inspection left something unseen. None until it has been worked out.
    routine_in_part = models.BooleanField(null=True)
    periodic_in_part = models.BooleanField(null=True)
    under_water_in_part = models.BooleanField(null=True)

    def __str__(self) -> str:
        return str(self.asset)


class AssignmentQuerySet(ScopedQuerySet["Assignment"]):
    def outstanding(self) -> Self:
        """Still to be done. A retired asset needs no more work."""
        return self.filter(status__in=OUTSTANDING, asset__retired_on=None)


class Assignment(Logged):
    """An inspection that someone is to make. Its status follows the asset's inspections."""

    site_path = "asset__site"

    asset = models.ForeignKey(
        Asset, models.PROTECT, related_name="assignments", verbose_name=_("asset")
    )
    kind = models.CharField(_("kind of inspection"), max_length=10, choices=InspectionKind)
    scope = models.CharField(
        _("scope"),
        max_length=20,
        choices=Scope,
        default=Scope.BOTH,
        help_text=_("Of a periodic inspection."),
    )
    reason = models.CharField(
        _("reason"),
        max_length=20,
        choices=Reason,
        blank=True,
        help_text=_("Of a special inspection."),
    )
    event = models.CharField(
        _("name of the event"),
        max_length=200,
        blank=True,
        help_text=_("Which earthquake, typhoon or ship it was."),
    )
    inspector = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("inspector"),
        help_text=_("With nobody named, any inspector of the site can take it."),
    )
    due_on = models.DateField(_("due date"), validators=[within_reach])
    counts_from = models.DateField(
        _("counts from"),
        default=timezone.localdate,
        validators=[in_the_past],
        help_text=_("An inspection that is dated earlier does not complete it."),
    )
    priority = models.PositiveIntegerField(
        _("order of priority"),
        null=True,
        blank=True,
        validators=between(1, 1_000_000),
        help_text=_("1 comes first. Those with none come last, by due date."),
    )
    note = models.TextField(_("notes"), blank=True)

    status = models.CharField(
        _("status"), max_length=10, choices=AssignmentStatus, default=AssignmentStatus.OPEN
    )
    # The draft while it is started, and the inspection that completed it once it is done.
    inspection = models.ForeignKey(
        Inspection,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("inspection"),
    )
    # Inspections have a date and no time, and the morning's says nothing of the afternoon's quake.
    earlier_series = models.JSONField(
        _("inspections submitted before it was assigned"), default=list, blank=True
    )
    assigned_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    assigned_at = models.DateTimeField(default=timezone.now)

    objects = AssignmentQuerySet.as_manager()

    class Meta:
        verbose_name = _("assignment")
        ordering = [models.F("priority").asc(nulls_last=True), "due_on", "id"]
        indexes = [models.Index(fields=["status", "due_on"])]

    def __str__(self) -> str:
        return f"{self.asset.full_code} {self.get_kind_display()}"

    def get_absolute_url(self) -> str:
        return reverse("schedule:assignment", args=[self.pk])

    @property
    def filed_under(self) -> Asset:
        return self.asset

    @property
    def work(self) -> coverage.Work:
        return coverage.calls_for(self.kind, self.scope)

    @property
    def is_outstanding(self) -> bool:
        return self.status in OUTSTANDING and not self.asset.retired_on

    @property
    def taken_by(self) -> User | None:
        """The inspector who is named; with none, the one whose inspection completed it."""
        return self.inspector or (self.inspection.recorded_by if self.inspection else None)

    @property
    def is_overdue(self) -> bool:
        return self.is_outstanding and self.due_on < timezone.localdate()

    def includes(self, other: Assignment) -> bool:
        """Whether doing this one leaves nothing of another of the same asset to do."""
        return other.work <= self.work and (other.reason, other.event) == (self.reason, self.event)

    def part_done_by(self, inspection: Inspection) -> coverage.Work:
        """What an inspection of its asset does of it, once submitted."""
        if inspection.date < self.counts_from or self._came_after(inspection):
            return set()
        return self.work & coverage.counts_for(inspection.kind, inspection.scope)

    def _came_after(self, inspection: Inspection) -> bool:
        if str(inspection.series) not in self.earlier_series:
            return False
        # A second look on one day has to be a revision, and counts if it was started from here.
        own = self.inspection
        return not (own and own.series == inspection.series and own.revision <= inspection.revision)

    def clean(self) -> None:
        self.event, self.note = tidy(self.event), tidy_lines(self.note)
        if self.kind != InspectionKind.PERIODIC:
            self.scope = Scope.BOTH
        if self.kind == InspectionKind.SPECIAL and not self.reason:
            raise ValidationError({"reason": _("A special inspection needs a reason.")})
        if self.kind != InspectionKind.SPECIAL and (self.reason or self.event):
            field = "reason" if self.reason else "event"
            raise ValidationError({field: _("Only a special inspection has this.")})
        dates = (self.counts_from, self.due_on)
        if all(isinstance(day, date) for day in dates) and self.due_on < self.counts_from:
            cause = _("This is before the day from which it counts, %(date)s.")
            raise ValidationError({"due_on": cause % {"date": self.counts_from}})
