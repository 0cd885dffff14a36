from __future__ import annotations

import uuid
from datetime import date

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from core.access import ScopedQuerySet
from core.models import Logged
from core.validators import in_the_past
from inspections.choices import EDITABLE, InspectionKind, Scope, Status
from ratings.schemes import SCHEMES, scheme_choices, schemes_for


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
        indexes = [
            models.Index(fields=["status", "date"]),
            models.Index(fields=["date"]),
            # Or SQLite finds an asset's approved inspections by reading all that are approved.
            models.Index(fields=["asset", "status"]),
        ]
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
        self.scheme = self.scheme or fitting[0]
        if self.scheme not in fitting:
            cause = _("This kind of asset is rated by: %(schemes)s.")
            names = ", ".join(f"{name} ({SCHEMES[name].label})" for name in fitting)
            raise ValidationError({"scheme": cause % {"schemes": names}})
        retired_on = self.asset.retired_on
        if (
            retired_on
            and self.is_editable
            and isinstance(self.date, date)
            and self.date > retired_on
        ):
            cause = _("This asset was retired on %(date)s.")
            raise ValidationError({"date": cause % {"date": retired_on}})
