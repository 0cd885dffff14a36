"""Whether an asset may be used: what holds now, in its own row, and how it came to be so."""

from __future__ import annotations

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.choices import STATUS_CHANGES, Kind, LoadUnit, OperatingStatus, ServiceEvent
from core.access import ScopedQuerySet
from core.figures import figure
from core.text import tidy_lines
from core.validators import positive_up_to

#: A restriction of these kinds is a load limit, and is in this unit unless another is given.
USUAL_LOAD_UNITS: dict[str, str] = {
    Kind.BRIDGE: LoadUnit.TONNES,
    Kind.WHARF: LoadUnit.TONNES_PER_M2,
}


class LoadLimited(models.Model):
    load_limit = models.FloatField(
        _("load limit"), null=True, blank=True, validators=positive_up_to(10_000)
    )
    load_limit_unit = models.CharField(
        _("unit of the load limit"), max_length=10, choices=LoadUnit, blank=True
    )

    class Meta:
        abstract = True

    def _with_limit(self, status: str) -> str:
        if self.load_limit is None:
            return status
        limit = f"{figure(self.load_limit)} {self.get_load_limit_unit_display()}"
        return _("%(status)s: %(limit)s") % {"status": status, "limit": limit}


class Operated(LoadLimited):
    """Names are copied in, so that showing a status never takes a query."""

    operating_status = models.CharField(
        _("operating status"), max_length=10, choices=OperatingStatus, blank=True
    )
    status_reason = models.TextField(_("reason for the status"), blank=True)
    status_set_by = models.CharField(_("status set by"), max_length=310, blank=True)
    status_set_at = models.DateTimeField(_("status set at"), null=True, blank=True)
    retired_on = models.DateField(_("retired on"), null=True, blank=True)
    retired_reason = models.TextField(_("reason for retiring"), blank=True)
    retired_by = models.CharField(_("retired by"), max_length=310, blank=True)

    class Meta:
        abstract = True

    @property
    def status_code(self) -> str:
        """`retired`, `closed` or `restricted`. Blank where nothing limits the asset's use."""
        if self.retired_on:
            return ServiceEvent.RETIRED.value
        return "" if self.operating_status == OperatingStatus.OPEN else self.operating_status

    @property
    def status_text(self) -> str:
        """`status_code` in plain words, such as "Restricted: 20 t"."""
        if self.retired_on:
            return str(ServiceEvent.RETIRED.label)
        return self._with_limit(self.get_operating_status_display()) if self.status_code else ""


#: Only `services.change_status` writes these.
STATUS_FIELDS = (
    *("operating_status", "load_limit", "load_limit_unit"),
    *("status_reason", "status_set_by", "status_set_at"),
    *("retired_on", "retired_reason", "retired_by"),
)


class StatusChange(LoadLimited):
    """One decision to open, restrict, close, retire or reinstate. It is never changed."""

    site_path = "asset__site"

    asset = models.ForeignKey("assets.Asset", models.PROTECT, related_name="status_changes")
    status = models.CharField(_("status"), max_length=10, choices=STATUS_CHANGES)
    reason = models.TextField(_("reason"))
    date = models.DateField(_("date"), default=timezone.localdate)
    made_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+"
    )
    made_at = models.DateTimeField(default=timezone.now)

    objects = ScopedQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self._with_limit(self.get_status_display())

    def clean(self) -> None:
        self.reason = tidy_lines(self.reason)
        if not self.reason:
            raise ValidationError({"reason": _("Give the reason.")})
        if self.date > timezone.localdate():
            raise ValidationError({"date": _("This date is in the future.")})
        if self.status == ServiceEvent.RETIRED and self.date.year < (self.asset.year_built or 0):
            cause = _("This is before the asset was built, in %(year)d.")
            raise ValidationError({"date": cause % {"year": self.asset.year_built}})
        self._check_limit()

    def _check_limit(self) -> None:
        usual_unit = USUAL_LOAD_UNITS.get(self.asset.kind)
        restricted = self.status == OperatingStatus.RESTRICTED
        if self.load_limit is None:
            self.load_limit_unit = ""
            if restricted and usual_unit:
                raise ValidationError({"load_limit": _("A restriction needs its load limit.")})
            return
        if not restricted:
            cause = _("Only a restriction has a load limit. Leave it blank.")
            raise ValidationError({"load_limit": cause})
        self.load_limit_unit = self.load_limit_unit or usual_unit or LoadUnit.TONNES
        if self.asset.kind == Kind.BRIDGE and self.load_limit_unit != usual_unit:
            raise ValidationError({"load_limit_unit": _("A bridge's load limit is in tonnes.")})
