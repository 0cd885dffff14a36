from __future__ import annotations

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Length, Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from assets.models.base import Positioned
from core.access import ScopedQuerySet
from core.models import Logged, Site
from core.text import plain, tidy_lines
from core.validators import between
from seismic.ground import layers as layer_rules


class Borehole(Logged, Positioned):
    """An SPT log. Its layers are one value: they are checked, logged and replaced together."""

    site_path = "site"

    site = models.ForeignKey(Site, models.PROTECT, related_name="boreholes", verbose_name=_("site"))
    code = models.CharField(_("code"), max_length=60)
    asset = models.ForeignKey(
        Asset,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="boreholes",
        verbose_name=_("asset"),
    )
    ground_level_m = models.FloatField(
        _("ground level (m)"),
        null=True,
        blank=True,
        validators=between(-200, 9000),
        help_text=_("The level from which the depths are measured."),
    )
    water_depth_m = models.FloatField(
        _("groundwater depth (m)"),
        null=True,
        blank=True,
        validators=between(
            0, 500, _("Give the depth below the ground, from 0 to 500 m. Under water it is 0.")
        ),
        help_text=_("Below the ground; 0 for a borehole under water."),
    )
    layers = models.JSONField(_("layers"), default=list, blank=True)
    notes = models.TextField(_("notes"), blank=True)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("borehole")
        verbose_name_plural = _("boreholes")
        ordering = ["site__code", Length("code"), "code"]
        constraints = [
            models.UniqueConstraint(
                "site",
                Lower("code"),
                name="borehole_code_unique",
                violation_error_message=_("Another borehole of this site has this code."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.site.code} {self.code}"

    def get_absolute_url(self) -> str:
        return reverse("ground:borehole", args=[self.pk])

    @property
    def depth_m(self) -> float:
        return self.layers[-1]["bottom_m"]

    @property
    def is_synthetic(self) -> bool:
        return self.site.synthetic or bool(self.asset and self.asset.synthetic)

    def clean(self) -> None:
        self.code, self.notes = plain(self.code), tidy_lines(self.notes)
        super().clean()
        if self.asset and self.asset.site_id != self.site_id:
            raise ValidationError({"asset": _("This asset is of another site.")})
        if not self.layers:
            raise ValidationError({"layers": _("The borehole has no layers.")})
        ordered, problems = layer_rules.check(self.layers)
        if problems:
            cause = _("Layer %(number)d, %(name)s: %(cause)s")
            causes = [cause % {"number": each.index + 1, **vars(each)} for each in problems]
            raise ValidationError({"layers": causes})
        self.layers = ordered


class Contribution(models.Model):
    """What boreholes last wrote to a bridge's row. A value that differs is somebody's own."""

    asset = models.OneToOneField(Asset, models.CASCADE, primary_key=True, related_name="+")
    ground = models.CharField(max_length=20, blank=True)
    liquefaction_index = models.FloatField(null=True)

    def __str__(self) -> str:
        return str(self.asset)


class Record(Logged):
    """An accelerogram: one horizontal component, for the structures of a site."""

    site_path = "site"

    site = models.ForeignKey(Site, models.PROTECT, related_name="records", verbose_name=_("site"))
    code = models.CharField(_("code"), max_length=100)
    notes = models.TextField(_("notes"), blank=True)
    source = models.TextField(_("file"), blank=True, editable=False)
    step_s = models.FloatField(_("time step (s)"), editable=False)
    sample_count = models.PositiveIntegerField(_("samples"), editable=False)
    pga = models.FloatField(_("peak acceleration (g)"), editable=False)
    pgv_cm_s = models.FloatField(_("peak velocity (cm/s)"), editable=False)
    checksum = models.CharField("SHA-256", max_length=64, editable=False)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("earthquake record")
        verbose_name_plural = _("earthquake records")
        ordering = ["site__code", "code"]
        constraints = [
            models.UniqueConstraint(
                "site",
                Lower("code"),
                name="record_code_unique",
                violation_error_message=_("Another record of this site has this code."),
            ),
            # Or one record, loaded three times, would pass for the three that the method asks for.
            models.UniqueConstraint("site", "checksum", name="record_motion_unique"),
        ]

    def __str__(self) -> str:
        return f"{self.site.code} {self.code}"

    def get_absolute_url(self) -> str:
        return reverse("ground:record", args=[self.pk])

    @property
    def duration_s(self) -> float:
        return (self.sample_count - 1) * self.step_s

    @property
    def is_synthetic(self) -> bool:
        return self.site.synthetic

    def clean(self) -> None:
        self.code, self.notes = plain(self.code), tidy_lines(self.notes)


class Samples(models.Model):
    """A record's accelerations in g, kept apart so that neither lists nor the log carry them."""

    DTYPE = "<f8"

    record = models.OneToOneField(Record, models.CASCADE, primary_key=True, related_name="samples")
    content = models.BinaryField()

    def __str__(self) -> str:
        return str(self.record)
