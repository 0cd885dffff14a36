from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from assets import choices, inventory
from assets.choices import Kind
from core.validators import between, not_far_ahead

_LONGITUDE = between(-180, 180, _("This is off the Earth: a longitude is from −180 to 180."))
_LATITUDE = between(-90, 90, _("This is off the Earth: a latitude is from −90 to 90."))
YEAR = [*between(1000, 2200), not_far_ahead]
_KINDS = frozenset(Kind.values)


class Positioned(models.Model):
    lon = models.FloatField(_("longitude"), null=True, blank=True, validators=_LONGITUDE)
    lat = models.FloatField(_("latitude"), null=True, blank=True, validators=_LATITUDE)

    class Meta:
        abstract = True

    def clean(self) -> None:
        if (self.lon is None) != (self.lat is None):
            missing = "lon" if self.lon is None else "lat"
            raise ValidationError({missing: _("A position needs a longitude and a latitude.")})
        if self.lon == 0 and self.lat == 0:
            raise ValidationError({"lon": _("0, 0 is no position. Leave both blank if unknown.")})


class HarbourFacts(models.Model):
    """Of an asset, or of a unit that differs from its asset."""

    construction = models.CharField(
        _("construction"), max_length=20, choices=choices.Construction, blank=True
    )
    anchorage_type = models.CharField(
        _("anchorage type"), max_length=20, choices=choices.AnchorageType, blank=True
    )
    apron_paving = models.CharField(
        _("apron paving"), max_length=20, choices=choices.Paving, blank=True
    )

    class Meta:
        abstract = True


def check_fit(record: Any, kind: str) -> None:
    """Refuse the facts of an asset or a unit that its kind or its structure type cannot have."""
    if kind not in _KINDS:
        return
    causes = {}
    for name in inventory.refused_on(kind):
        if getattr(record, name, None) not in (None, ""):
            cause = _("This does not apply to this kind of asset (%(kind)s). Leave it blank.")
            causes[name] = cause % {"kind": Kind(kind).label}
    for name in inventory.CHOSEN:
        value = getattr(record, name, "")
        if value and value not in (
            fitting := inventory.possible(name, kind, record.structure_type)
        ):
            causes.setdefault(name, _not_among(record, name, fitting))
    if causes:
        raise ValidationError(causes)


def _not_among(record: Any, name: str, fitting: Sequence[str]) -> str:
    labels = dict(record._meta.get_field(name).flatchoices)
    listed = ", ".join(f"{each} ({labels[each]})" for each in fitting)
    if name == "structure_type":
        cause = _("This kind of asset has one of these structure types: %(types)s.")
        return cause % {"types": listed}
    if not fitting:
        cause = _("This does not apply to this structure type (%(type)s). Leave it blank.")
        return cause % {"type": record.get_structure_type_display()}
    return _("This kind and type of structure has one of: %(choices)s.") % {"choices": listed}
