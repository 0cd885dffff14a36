from __future__ import annotations

import json
import uuid
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from core.access import ScopedQuerySet
from core.models import Logged, Site, Upload
from inspections.models import Inspection


class FieldSurvey(models.Model):
    """One survey on a device, through all its editions. Its row is the lock on all that it has."""

    id = models.UUIDField(primary_key=True, help_text="Made on the device.")
    site = models.ForeignKey(Site, models.PROTECT, null=True, related_name="+")
    series = models.UUIDField(default=uuid.uuid4, db_index=True, help_text="Of its inspection.")
    applied = models.ForeignKey("Arrival", models.PROTECT, null=True, related_name="+")
    # Of the inspection as the device made it. If that differs now, the office has changed it.
    fingerprint = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return str(self.id)

    def revisions(self) -> models.QuerySet[Inspection]:
        return Inspection.objects.filter(series=self.series).order_by("revision")


class Arrival(Logged):
    """One edition of a survey, exactly as it came, whether or not it makes any sense."""

    class Status(models.TextChoices):
        STORED = "stored", _("Being applied")
        KEPT = "kept", _("Unfinished")
        APPLIED = "applied", _("Applied")
        HELD = "held", _("To be settled")
        OUTDATED = "outdated", _("Replaced by a later edition")
        SET_ASIDE = "set_aside", _("Set aside")

    site_path = "site"

    body = models.TextField(editable=False)
    digest = models.CharField(max_length=64)
    sent_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    arrived_at = models.DateTimeField(default=timezone.now)
    clock_error_s = models.FloatField(
        null=True, blank=True, help_text="What the device's clock was behind by, if it said."
    )

    # Read from the body, as far as it can be.
    survey = models.ForeignKey(
        FieldSurvey, models.PROTECT, null=True, blank=True, related_name="arrivals"
    )
    edition = models.PositiveIntegerField(_("edition"), default=0)
    finished = models.BooleanField(default=True)
    site = models.ForeignKey(Site, models.PROTECT, null=True, blank=True, related_name="+")
    asset = models.ForeignKey(Asset, models.PROTECT, null=True, blank=True, related_name="+")

    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.STORED)
    problems = models.JSONField(default=list, blank=True, help_text="finding, field, message")
    settled_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    note = models.TextField(_("reason"), blank=True)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("survey from a tablet")
        ordering = ["-id"]
        indexes = [models.Index(fields=["status", "site"])]
        constraints = [
            # A retry is the same row, however many come at once.
            models.UniqueConstraint("digest", "sent_by", name="arrival_unique"),
            models.UniqueConstraint(
                "digest", condition=models.Q(sent_by=None), name="arrival_by_command_unique"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.asset.full_code if self.asset else '?'} #{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("field:arrival", args=[self.pk])

    @property
    def filed_under(self) -> models.Model:
        return self.asset or self

    @cached_property
    def document(self) -> dict[str, Any]:
        """Empty, if the body is no JSON object."""
        try:
            read = json.loads(self.body)
        except (ValueError, RecursionError):
            return {}
        return read if isinstance(read, dict) else {}

    def listed(self, name: str) -> list[dict[str, Any]]:
        """The body's `findings` or `photos`, as far as they are a list of objects."""
        items = self.document.get(name)
        return [each for each in items if isinstance(each, dict)] if isinstance(items, list) else []


class ArrivedPhoto(Upload):
    """It may come before its survey, or long after, and is kept even if it cannot be decoded."""

    site_path = "survey__site"

    survey = models.ForeignKey(FieldSurvey, models.PROTECT, related_name="photos")
    reference = models.UUIDField(help_text="Made on the device.")

    objects = ScopedQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint("survey", "reference", "digest", name="arrived_photo_unique")
        ]
