from django.db import models
from django.utils.translation import gettext_lazy as _

from core.access import ScopedQuerySet
from core.models import Logged, Site
from core.validators import between


class Fault(Logged):
    """From a loaded map. It belongs to no site, and a scenario takes a copy of its lines."""

    name = models.CharField(_("name"), max_length=200, unique=True)
    other_name = models.CharField(_("other name"), max_length=200, blank=True)
    lines = models.JSONField(_("trace"), help_text="Lists of [longitude, latitude].")
    length_km = models.FloatField(_("length (km)"), help_text="Between its farthest points.")
    magnitude = models.FloatField(_("magnitude"), null=True, blank=True, validators=between(4, 9))
    depth_km = models.FloatField(_("depth (km)"), null=True, blank=True, validators=between(0, 700))

    class Meta:
        verbose_name = _("fault")
        verbose_name_plural = _("faults")
        ordering = ["other_name", "name"]

    def __str__(self) -> str:
        return " ".join(self.names)

    @property
    def names(self) -> list[str]:
        return [name for name in (self.name, self.other_name) if name]

    @property
    def owning_site_id(self) -> None:
        return None


class SiteHazard(Logged):
    """An owner's hazard curve, which annual loss takes in place of the default."""

    site_path = "site"

    site = models.OneToOneField(Site, models.PROTECT, related_name="+", verbose_name=_("site"))
    points = models.JSONField(_("hazard curve"), help_text="[PGA in g, yearly exceedance], rising.")
    scaled = models.BooleanField(_("scaled to each zone coefficient"), default=True)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        verbose_name = _("hazard curve")
        verbose_name_plural = _("hazard curves")
        ordering = ["site__code"]

    def __str__(self) -> str:
        return str(self.site)
