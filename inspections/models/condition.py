from __future__ import annotations

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.models import Asset, Unit
from core.access import ScopedQuerySet
from core.models import Logged, Site
from core.text import tidy_lines
from inspections.models.inspection import Inspection
from ratings.schemes import SCHEMES, in_force, scheme_choices
from ratings.schemes.base import UNSEEN, Grade, Scheme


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
        return in_force(self.scheme).overall(self.grade)

    @property
    def rated_by(self) -> Scheme:
        return SCHEMES[self.scheme]


class Condition(Rated):
    site_path = "asset__site"

    asset = models.ForeignKey(Asset, models.CASCADE, related_name="conditions", db_index=False)
    level = models.PositiveSmallIntegerField(help_text="Of the grade: 1 (best) to 4 (worst).")
    is_worst = models.BooleanField(help_text="Of its asset's: by the level, then the latest.")
    # The asset's, so that `condition_counts` answers the dashboard by itself.
    site = models.ForeignKey(Site, models.CASCADE, related_name="+", db_index=False)
    kind = models.CharField(max_length=20)
    in_service = models.BooleanField()
    # By the unit's code. A bridge has no `UnitCondition` rows, as most of its units have no row.
    unit_grades = models.JSONField(default=dict)
    unit_dates = models.JSONField(default=dict, help_text="Of units last seen before `date`.")

    objects = ScopedQuerySet.as_manager()

    class Meta:
        ordering = ["-level", models.F("index").asc(nulls_last=True), "asset_id", "scheme"]
        constraints = [models.UniqueConstraint("asset", "scheme", name="condition_unique")]
        indexes = [
            # All that lists and maps read of thousands of assets, without their workings.
            models.Index(
                fields=["asset", "is_worst", "level", "index", "scheme"], name="condition_in_short"
            ),
            models.Index(
                fields=["site", "in_service", "kind", "scheme", "level", "is_worst"],
                name="condition_counts",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.asset} {self.grade}"

    def get_absolute_url(self) -> str:
        return reverse("inspections:condition", args=[self.asset_id, self.scheme])


class UnitCondition(Rated):
    site_path = "unit__asset__site"

    unit = models.ForeignKey(Unit, models.CASCADE, related_name="conditions")

    objects = ScopedQuerySet.as_manager()

    class Meta:
        ordering = ["unit_id", "scheme"]
        constraints = [models.UniqueConstraint("unit", "scheme", name="unit_condition_unique")]

    def __str__(self) -> str:
        return f"{self.unit} {self.grade}"

    @property
    def graded(self) -> Grade:
        return in_force(self.scheme).grade(self.grade)


class Result(Rated):
    """The asset as one inspection left it, with the weights of the day of approval. It is final."""

    inspection = models.OneToOneField(Inspection, models.CASCADE, related_name="result")
    units = models.JSONField(default=list, help_text="unit, length_m, grade, index, workings")
    urgencies = models.JSONField(default=dict, help_text="Of its defects, by the finding's id.")
    warnings = models.JSONField(default=dict, help_text="Places, by the code of the warning.")

    def __str__(self) -> str:
        return f"{self.inspection} {self.grade}"

    @property
    def graded(self) -> Grade:
        """`grade` is blank if nothing had been seen."""
        return SCHEMES[self.scheme].overall(self.grade) if self.grade else UNSEEN


class GradePeriod(models.Model):
    """The years at whose ends an asset in service had one colour, by its inspections' results."""

    asset = models.ForeignKey(Asset, models.CASCADE, related_name="+")
    site = models.ForeignKey(Site, models.CASCADE, related_name="+", db_index=False)
    kind = models.CharField(max_length=20, help_text="Of the asset.")
    scheme = models.CharField(max_length=10)
    level = models.PositiveSmallIntegerField()
    first_year = models.PositiveSmallIntegerField()
    last_year = models.PositiveSmallIntegerField(help_text="9999 until a result changes it.")

    class Meta:
        indexes = [
            models.Index(
                fields=["site", "kind", "scheme", "level", "first_year", "last_year"],
                name="grade_period_counts",
            )
        ]

    def __str__(self) -> str:
        return f"{self.asset_id} {self.first_year}–{self.last_year}: {self.level}"


class Override(Logged):
    """An engineer's grade for a facility. It lapses when the evidence that it judged changes."""

    site_path = "asset__site"

    asset = models.ForeignKey(Asset, models.PROTECT, related_name="overrides")
    scheme = models.CharField(_("scheme"), max_length=10, choices=scheme_choices)
    grade = models.CharField(_("grade"), max_length=20, blank=True)  # blank lifts the last one
    reason = models.TextField(_("reason"))
    computed_grade = models.CharField(_("grade by the rule"), max_length=20)
    inspection_ids = models.JSONField(_("inspections"), default=list)
    made_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    made_at = models.DateTimeField(default=timezone.now)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("engineer's override")
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.asset.full_code} {self.grade}"

    @property
    def filed_under(self) -> Asset:
        return self.asset

    def clean(self) -> None:
        self.reason = tidy_lines(self.reason)
        if not self.reason:
            raise ValidationError({"reason": _("Give the reason.")})
