from itertools import pairwise
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assets.choices import Kind, PierType
from assets.models import Asset
from core.access import ScopedQuerySet
from core.models import Logged
from core.validators import between
from seismic.methods import mander

MEDIANS = ("slight_g", "moderate_g", "extensive_g", "complete_g")
RETROFITTED = tuple(f"retrofitted_{name}" for name in MEDIANS)
COLUMN = (
    *("pier_type", "height_m", "diameter_m", "steel_ratio"),
    *("axial_load_ratio", "fy_mpa", "fc_mpa"),
)
OF_MANDER = (*COLUMN, "seismic_design", "k3d")


def _number(label: Any, low: float, high: float, help_text: Any = "") -> Any:
    return models.FloatField(
        label, null=True, blank=True, validators=between(low, high), help_text=help_text
    )


def _median(label: Any) -> Any:
    return _number(label, 0.01, 10)


class OwnCurves(Logged):
    """A bridge's own median Sa(1.0) of each damage state, which win over its class's."""

    class Method(models.TextChoices):
        MANDER = "mander", _("Mander's method")
        ENTERED = "entered", _("Entered medians")

    site_path = "asset__site"

    asset = models.OneToOneField(Asset, models.PROTECT, related_name="+", verbose_name=_("bridge"))
    method = models.CharField(_("method"), max_length=10, choices=Method, default=Method.MANDER)
    beta = models.FloatField(
        _("dispersion β"), default=mander.PARAMETERS["beta"], validators=between(0.05, 1.5)
    )
    source = models.CharField(
        _("source"), max_length=300, blank=True, help_text=_("The report or the drawings used.")
    )

    pier_type = models.CharField(
        _("pier type"),
        max_length=20,
        blank=True,
        choices=[pair for pair in PierType.choices if pair[0] in mander.PARAMETERS["fixity"]],
    )
    height_m = _number(_("column height (m)"), 1, 200)
    diameter_m = _number(_("column diameter (m)"), 0.2, 15)
    steel_ratio = _number(_("main steel ratio"), 0.001, 0.08, _("As a fraction, such as 0.02."))
    axial_load_ratio = _number(_("axial load ratio"), 0.01, 0.5, _("Usually 0.05 to 0.10."))
    fy_mpa = _number(_("yield stress of the steel (MPa)"), 150, 800)
    fc_mpa = _number(_("strength of the concrete (MPa)"), 10, 120)
    seismic_design = models.BooleanField(_("seismic design"), null=True, blank=True)
    k3d = _number("K3D", 1, 1.5, _("1 + a/(spans − b), as for its class. 1 leaves arching out."))

    slight_g = _median(_("slight damage (g)"))
    moderate_g = _median(_("moderate damage (g)"))
    extensive_g = _median(_("extensive damage (g)"))
    complete_g = _median(_("complete damage (g)"))
    retrofitted_slight_g = _median(_("slight damage after retrofit (g)"))
    retrofitted_moderate_g = _median(_("moderate damage after retrofit (g)"))
    retrofitted_extensive_g = _median(_("extensive damage after retrofit (g)"))
    retrofitted_complete_g = _median(_("complete damage after retrofit (g)"))

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("own fragility curves")
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.asset)

    def get_absolute_url(self) -> str:
        return reverse("seismic:curves", args=[self.asset_id])

    @property
    def filed_under(self) -> Asset:
        return self.asset

    def clean(self) -> None:
        if self.asset_id and self.asset.kind != Kind.BRIDGE:
            raise ValidationError({"asset": _("Only a bridge has these curves.")})
        if self.method == self.Method.MANDER:
            self._require(OF_MANDER)
            return
        self._require(MEDIANS)
        if any(getattr(self, name) is not None for name in RETROFITTED):
            self._require(RETROFITTED)
        for earlier, later in (*pairwise(MEDIANS), *pairwise(RETROFITTED)):
            if (getattr(self, later) or 0) < (getattr(self, earlier) or 0):
                raise ValidationError({later: _("A worse state cannot have a lower median.")})

    def work_out(self) -> None:
        """Give a checked record the medians of its column, now and with seismic detailing."""
        if self.method != self.Method.MANDER:
            return
        column = mander.Column(*(getattr(self, name) for name in COLUMN))
        for names, seismic in ((MEDIANS, bool(self.seismic_design)), (RETROFITTED, True)):
            medians = mander.medians(column, seismic=seismic, k3d=self.k3d).tolist()
            if not 0.01 <= min(medians) <= max(medians) <= 10:
                raise ValidationError(_("No column is this weak or this strong. Check the units."))
            vars(self).update(zip(names, medians, strict=True))

    def _require(self, names: tuple[str, ...]) -> None:
        if missing := [name for name in names if getattr(self, name) in (None, "")]:
            raise ValidationError(dict.fromkeys(missing, _("This method needs this.")))
