from __future__ import annotations

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Length
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assets.choices import Importance, Kind
from assets.models import Asset, Unit
from core.access import ScopedQuerySet
from core.models import Job, Logged
from core.text import tidy, tidy_lines
from core.validators import between, in_the_past
from seismic.ground.models import Borehole
from seismic.wharves import checking
from seismic.wharves.choices import EarthquakeLevel, Grade, SectionType, Verdict

_BY_UNIT: list[Any] = [
    *("unit__asset__site__code", Length("unit__asset__code"), "unit__asset__code"),
    *(Length("unit__code"), "unit__code"),
]
#: What an analysis may state of the structure's deformation.
DEFORMATIONS = ("movement_cm", "tilt_deg", "settlement_cm", "step_cm", "apron_tilt_deg")


class OfUnit(Logged):
    site_path = "unit__asset__site"

    unit: Any

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse("wharves:sheet", args=[self.unit.pk])

    @property
    def filed_under(self) -> Asset:
        return self.unit.asset

    def clean(self) -> None:
        if not hasattr(self, "unit"):
            return
        if self.unit.asset.kind == Kind.BRIDGE:
            raise ValidationError({"unit": _("These checks are for harbour structures.")})
        if retired_on := self.unit.asset.retired_on:
            cause = _("This asset was retired on %(date)s.")
            raise ValidationError({"unit": cause % {"date": retired_on}})


class Section(OfUnit):
    """A unit's cross-section as built, with its soil, its water and its site's earthquakes."""

    unit = models.OneToOneField(
        Unit, models.PROTECT, related_name="section", verbose_name=_("unit")
    )
    values = models.JSONField(_("cross-section"), blank=True)  # see `keys`
    borehole = models.ForeignKey(
        Borehole,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="sections",
        verbose_name=_("borehole"),
    )

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("cross-section")
        verbose_name_plural = _("cross-sections")
        ordering = _BY_UNIT

    def __str__(self) -> str:
        return str(self.unit)

    @property
    def type(self) -> str:
        return self.values["type"]

    def clean(self) -> None:
        super().clean()
        self.values = checking.checked(self.values)
        if not hasattr(self, "unit"):
            return
        if not fits(self.type, self.unit):
            cause = _("The register has unit %(unit)s as another type: %(type)s.")
            details = {"unit": self.unit.code, "type": self.unit.effective_type_label}
            raise ValidationError({"type": cause % details})
        if self.borehole and self.borehole.site_id != self.unit.asset.site_id:
            raise ValidationError({"borehole": _("This borehole is of another site.")})


def fits(section_type: str, unit: Unit) -> bool:
    """A type that has no check of its own, such as a wave-absorbing wall, may take any."""
    return unit.effective_type == section_type or unit.effective_type not in SectionType.values


def _amount(label: Any, most: float) -> Any:
    return models.FloatField(label, null=True, blank=True, validators=between(0, most))


class Analysis(OfUnit):
    """What an engineer's nonlinear analysis found at one level. The latest wins over all else."""

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="analyses", verbose_name=_("unit"))
    level = models.CharField(_("earthquake level"), max_length=3, choices=EarthquakeLevel)
    grade = models.PositiveSmallIntegerField(_("grade reached"), choices=Grade)
    date = models.DateField(_("date"), validators=[in_the_past])
    author = models.CharField(_("engineer or firm"), max_length=200)
    reference = models.CharField(_("report and method"), max_length=300)
    pga = models.FloatField(
        _("PGA analysed (g)"),
        null=True,
        blank=True,
        validators=between(0.01, 3),
        help_text=_("If blank, that of the level."),
    )
    movement_cm = _amount(_("seaward movement (cm)"), 5000)
    tilt_deg = _amount(_("seaward tilt (°)"), 90)
    settlement_cm = _amount(_("uneven settlement of the apron (cm)"), 1000)
    step_cm = _amount(_("step to the land (cm)"), 1000)
    apron_tilt_deg = _amount(_("tilt of the apron (°)"), 90)
    notes = models.TextField(_("notes"), blank=True)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("engineer's analysis")
        verbose_name_plural = _("engineers' analyses")
        ordering = ["-date", "-id"]
        constraints = [
            models.UniqueConstraint(
                "unit",
                "level",
                "date",
                name="wharf_analysis_unique",
                violation_error_message=_("This unit has an analysis of this level and date."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.unit} {self.level} {self.date}"

    def clean(self) -> None:
        self.author, self.reference = tidy(self.author), tidy(self.reference)
        self.notes = tidy_lines(self.notes)
        super().clean()


class Result(models.Model):
    """A unit's part of its site's standing run, as a row that lists can filter."""

    site_path = "unit__asset__site"

    unit = models.OneToOneField(Unit, models.CASCADE, primary_key=True, related_name="wharf_check")
    job = models.ForeignKey(Job, models.PROTECT, related_name="+")
    stamp = models.BigIntegerField(help_text="The asset's, when the run read it.")
    method_version = models.PositiveSmallIntegerField()
    type = models.CharField(max_length=20, choices=SectionType, blank=True)
    importance = models.CharField(max_length=10, choices=Importance, blank=True)
    verdict = models.CharField(max_length=20, choices=Verdict)
    falls_below_in = models.PositiveSmallIntegerField(null=True)
    summary = models.JSONField()  # see `summaries`
    curves = models.JSONField(null=True)  # see `fragility`

    objects = ScopedQuerySet.as_manager()

    class Meta:
        ordering = _BY_UNIT

    def __str__(self) -> str:
        return f"{self.unit} {self.verdict}"
