from __future__ import annotations

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from core.access import ScopedQuerySet
from core.models import Logged, Upload
from core.text import tidy, tidy_lines
from core.validators import in_the_past
from inspections.instruments.choices import Electrode, SurveyKind

#: What each kind of survey states once, for all of its readings.
STATED: dict[str, tuple[str, ...]] = {
    SurveyKind.LEVELS: ("datum",),
    SurveyKind.POTENTIALS: ("electrode",),
    SurveyKind.THICKNESS: (),
    SurveyKind.SOUNDINGS: ("datum",),
}


class Measured(Logged):
    """Something that was measured on an asset on one day."""

    site_path = "asset__site"

    asset = models.ForeignKey(Asset, models.PROTECT, verbose_name=_("asset"))
    date = models.DateField(_("date"), validators=[in_the_past], db_index=True)

    class Meta:
        abstract = True

    @property
    def filed_under(self) -> Asset:
        return self.asset

    def clean(self) -> None:
        retired_on = self.asset.retired_on if hasattr(self, "asset") else None
        if retired_on and isinstance(self.date, date) and self.date > retired_on:
            cause = _("This asset was retired on %(date)s.")
            raise ValidationError({"date": cause % {"date": retired_on}})


class Survey(Measured):
    """The readings of one kind that were taken on an asset on one day."""

    kind = models.CharField(_("kind of survey"), max_length=20, choices=SurveyKind)
    datum = models.CharField(
        _("datum"),
        max_length=60,
        blank=True,
        help_text=_("Such as TWVD2001. Only surveys on the same datum are compared."),
    )
    electrode = models.CharField(_("electrode"), max_length=20, choices=Electrode, blank=True)
    notes = models.TextField(_("notes"), blank=True)
    source = models.CharField(_("file"), max_length=255, blank=True, editable=False)
    corrections = models.PositiveIntegerField(
        _("corrections of the readings"), default=0, editable=False
    )

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("instrument survey")
        verbose_name_plural = _("instrument surveys")
        default_related_name = "surveys"
        ordering = ["-date", "-id"]
        constraints = [models.UniqueConstraint("asset", "kind", "date", name="survey_unique")]

    def __str__(self) -> str:
        return f"{self.asset.full_code} {self.get_kind_display()} {self.date}"

    def get_absolute_url(self) -> str:
        return reverse("instruments:survey", args=[self.pk])

    @property
    def history_url(self) -> str:
        return reverse("instruments:history", args=[self.asset_id, self.kind])

    @property
    def readings(self) -> models.Manager[Any]:
        return getattr(self, self.kind)  # each kind's relation has the kind's name

    @property
    def facts(self) -> dict[str, str]:
        """What it says besides its readings."""
        return {name: getattr(self, name) for name in (*STATED[self.kind], "notes")}

    def clean(self) -> None:
        self.datum, self.notes = tidy(self.datum), tidy_lines(self.notes)
        super().clean()


class InstrumentReport(Measured, Upload):
    """The report of any other instrument, kept as the file that it came in."""

    instrument = models.CharField(
        _("instrument"),
        max_length=100,
        help_text=_("Such as ground-penetrating radar, multibeam sonar or an inclinometer."),
    )
    summary = models.TextField(_("summary"), blank=True)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("instrument report")
        verbose_name_plural = _("instrument reports")
        default_related_name = "instrument_reports"
        ordering = ["-date", "-id"]

    def __str__(self) -> str:
        return f"{self.asset.full_code} {self.instrument} {self.date}"

    def get_absolute_url(self) -> str:
        return f"{reverse('instruments:reports')}?{self.asset.list_query}"

    @property
    def download_url(self) -> str:
        return super().get_absolute_url()

    def clean(self) -> None:
        self.instrument, self.summary = tidy(self.instrument), tidy_lines(self.summary)
        super().clean()
