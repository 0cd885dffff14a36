from __future__ import annotations

import re
from typing import Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from assets import catalogue
from assets.models import Asset, Component
from core.access import ScopedQuerySet
from core.models import Logged, Site
from core.text import in_language, tidy_lines
from inspections.models import Inspection
from ratings.schemes import SCHEMES, scheme_choices
from ratings.schemes.base import Grade

# A subject that is no name opens with its words in Chinese and then in English.
_TWO_HEADLINES = re.compile(r"(?P<zh>[一-鿿]+) (?P<en>[A-Za-z ]+)(?= · )")


class AlertQuerySet(ScopedQuerySet["Alert"]):
    def unacknowledged(self) -> Self:
        return self.filter(acknowledged_at=None)


class Alert(Logged):
    """It says all that it has to say itself, and so outlives the inspection that raised it."""

    class Kind(models.TextChoices):
        EMERGENCY = "emergency", _("Emergency finding")
        EARTHQUAKE = "earthquake", _("Earthquake")

    site_path = "site"

    site = models.ForeignKey(Site, models.PROTECT, related_name="+", verbose_name=_("site"))
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    subject = models.CharField(_("subject"), max_length=300)  # a name, the same in any language
    details = models.TextField(_("notes"), blank=True)
    # The path of a page that says more, such as an earthquake's.
    page = models.CharField(_("related page"), max_length=200, blank=True)
    asset = models.ForeignKey(
        Asset, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("asset")
    )
    inspection = models.ForeignKey(
        Inspection,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("inspection"),
    )
    series = models.UUIDField(_("series"), null=True, blank=True, db_index=True)
    observed_on = models.DateField(_("date"), null=True, blank=True)
    raised_at = models.DateTimeField(default=timezone.now)
    raised_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    acknowledged_at = models.DateTimeField(null=True, blank=True)
    acknowledged_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    note = models.TextField(_("note on acknowledging"), blank=True)

    objects = AlertQuerySet.as_manager()

    class Meta:
        verbose_name = _("alert")
        ordering = [models.F("acknowledged_at").desc(nulls_first=True), "-id"]
        indexes = [models.Index(fields=["acknowledged_at", "site"])]

    def __str__(self) -> str:
        return self.subject

    def get_absolute_url(self) -> str:
        return reverse("alerts:alert", args=[self.pk])

    @property
    def filed_under(self) -> models.Model:
        return self.asset or self

    @property
    def is_synthetic(self) -> bool:
        return self.site.synthetic or bool(self.asset and self.asset.synthetic)

    @property
    def title(self) -> str:
        """The subject, in the active language."""
        both = self.kind == self.Kind.EARTHQUAKE and _TWO_HEADLINES.match(self.subject)
        return in_language(both.groupdict()) + self.subject[both.end() :] if both else self.subject

    @property
    def names_its_site(self) -> bool:
        return f" {self.site.code} " in f" {self.subject} "

    @property
    def notes(self) -> str:
        """The details, in the active language. An inspector's are as they were written."""
        lines, codes = self.details.split("\n"), [code for code, _name in settings.LANGUAGES]
        if self.kind != self.Kind.EARTHQUAKE or len(lines) != len(codes):
            return self.details
        return dict(zip(codes, lines, strict=True)).get(get_language() or "", self.details)

    @property
    def reporter(self) -> str:
        nobody = "Caisson" if self.kind == self.Kind.EARTHQUAKE else _("a command")
        return str(self.raised_by or nobody)

    def clean(self) -> None:
        self.note = tidy_lines(self.note)


class ReportedFinding(models.Model):
    """An alert's copy of one emergency finding, as it was submitted."""

    alert = models.ForeignKey(Alert, models.CASCADE, related_name="findings")
    reference = models.CharField(max_length=64)
    component = models.ForeignKey(Component, models.SET_NULL, null=True, related_name="+")
    component_code = models.CharField(max_length=300)
    component_type = models.CharField(max_length=60)
    defect = models.CharField(max_length=30, blank=True)
    location = models.CharField(max_length=200, blank=True)
    scheme = models.CharField(max_length=10, choices=scheme_choices)
    grade = models.CharField(max_length=20)
    area_m2 = models.FloatField(null=True)
    length_m = models.FloatField(null=True)
    count = models.PositiveIntegerField(null=True)
    notes = models.TextField(blank=True)
    withdrawn = models.BooleanField(
        default=False, help_text="The latest submission no longer has it as an emergency."
    )

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.component_code

    @property
    def graded(self) -> Grade:
        return SCHEMES[self.scheme].grade(self.grade)

    @property
    def description(self) -> str:
        """The component and its defect, in the active language."""
        names = (catalogue.COMPONENTS.get(self.component_type), catalogue.DEFECTS.get(self.defect))
        return " · ".join(str(name) for name in names if name)


class Delivery(models.Model):
    """The emails about one alert to one person. This row is the truth, and not the broker."""

    alert = models.ForeignKey(Alert, models.CASCADE, related_name="deliveries")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    due_at = models.DateTimeField(help_text="Of the first email, the next try or the reminder.")
    claim = models.UUIDField(null=True, help_text="Of the worker that is sending it now.")
    sent_at = models.DateTimeField(null=True, help_text="When the mail server last took one.")
    times_sent = models.PositiveIntegerField(default=0)
    failures = models.PositiveIntegerField(default=0, help_text="Since the last success.")
    error = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint("alert", "user", name="delivery_unique")]

    def __str__(self) -> str:
        return f"{self.alert_id} {self.user_id}"
