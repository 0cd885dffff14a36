from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

#: Stands for a depth in files and in the API.
SEABED = "seabed"


class SurveyKind(TextChoices):
    LEVELS = "levels", pgettext_lazy("survey", "Levels")
    POTENTIALS = "potentials", _("Corrosion potentials")
    THICKNESS = "thickness", _("Steel thickness")
    SOUNDINGS = "soundings", _("Seabed soundings")


class Electrode(TextChoices):
    AG_AGCL = "ag_agcl", _("Seawater Ag/AgCl")
    CU_CUSO4 = "cu_cuso4", _("Cu/CuSO₄")


class Zone(TextChoices):
    SPLASH = "splash", _("Splash zone")
    TIDAL = "tidal", _("Tidal zone")
    SUBMERGED = "submerged", _("Submerged zone")
    MUD = "mud", _("In mud")
    LAND_AIR = "land_air", _("Land side, in air")
    DRY_SOIL = "dry_soil", _("Soil above residual water")
    WET_SOIL = "wet_soil", _("Soil below residual water")
