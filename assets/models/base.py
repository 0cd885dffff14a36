from __future__ import annotations

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from assets import choices
from core.validators import between, not_far_ahead

_LONGITUDE = between(-180, 180, _("This is off the Earth: a longitude is from −180 to 180."))
_LATITUDE = between(-90, 90, _("This is off the Earth: a latitude is from −90 to 90."))
YEAR = [*between(1000, 2200), not_far_ahead]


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


def check_structure_type(structure_type: str, kind: str) -> None:
    possible = choices.STRUCTURE_TYPES.get(kind)
    if structure_type and possible and structure_type not in possible:
        labels = (f"{each} ({choices.StructureType(each).label})" for each in possible)
        cause = _("This kind of asset has one of these structure types: %(types)s.")
        raise ValidationError({"structure_type": cause % {"types": ", ".join(labels)}})
