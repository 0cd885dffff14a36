from __future__ import annotations

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from core.access import ScopedQuerySet
from core.models import Logged, Site
from core.validators import in_the_past
from inspections.choices import DefectStatus
from inspections.models.finding import Finding
from ratings.urgency import Urgency

#: Most urgent first. What is only watched comes last.
URGENCY_RANKS = {urgency: rank for rank, urgency in enumerate([*Urgency.values, ""])}


class Repair(Logged):
    """The record that a defect was mended. It closes the defect from its date."""

    site_path = "asset__site"

    asset = models.ForeignKey(Asset, models.PROTECT, related_name="repairs")
    # A finding and not the defect, which is only derived from findings and repairs.
    finding = models.ForeignKey(Finding, models.PROTECT, related_name="+")
    done_on = models.DateField(_("repaired on"), validators=[in_the_past])
    reference = models.CharField(_("reference"), max_length=200, blank=True)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("repair")
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.finding.component.full_code} {self.done_on}"

    @property
    def filed_under(self) -> Asset:
        return self.asset


class Defect(models.Model):
    """One defect through time. Worked out from the approved findings; its id stays the same."""

    site_path = "site"

    asset = models.ForeignKey(Asset, models.PROTECT, related_name="defects", db_index=False)
    # The asset's, which never changes and is checked there. With it, indexes answer a list alone.
    site = models.ForeignKey(
        Site, models.PROTECT, related_name="+", db_index=False, db_constraint=False
    )
    latest = models.ForeignKey(Finding, models.PROTECT, related_name="+")
    findings = models.ManyToManyField(Finding, related_name="tracked_as")
    status = models.CharField(_("status"), max_length=10, choices=DefectStatus)
    first_seen = models.DateField(_("first seen"))
    closed_on = models.DateField(null=True)
    repair = models.ForeignKey(Repair, models.SET_NULL, null=True, related_name="closed")
    # Blank: it is watched, and calls for no repair.
    urgency = models.CharField(_("urgency"), max_length=20, choices=Urgency, blank=True)
    urgency_rank = models.GeneratedField(
        expression=models.Case(*(models.When(urgency=u, then=n) for u, n in URGENCY_RANKS.items())),
        output_field=models.PositiveSmallIntegerField(),
        db_persist=True,
    )
    due_on = models.DateField(_("due"), null=True)
    severity = models.FloatField()

    objects = ScopedQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(
                fields=["urgency_rank", "-severity", "id", "site", "status"],
                name="defect_worst_first",
            ),
            models.Index(fields=["asset", "status"]),
            # For counting. Led by the site, SQLite would list by it too, and then sort every row.
            models.Index(fields=["urgency_rank", "site", "status"], name="defect_counts"),
        ]

    def __str__(self) -> str:
        return f"{self.latest.component.full_code} {self.latest.get_defect_display()}"

    def get_absolute_url(self) -> str:
        return reverse("inspections:defect", args=[self.pk])
