from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy


class Kind(TextChoices):
    WHARF = "wharf", _("Wharf")
    BREAKWATER = "breakwater", _("Breakwater")
    BRIDGE = "bridge", _("Bridge")
    SEAWALL = "seawall", _("Seawall")
    REVETMENT = "revetment", _("Revetment")
    GROYNE = "groyne", _("Groyne")
    SLIPWAY = "slipway", _("Slipway")
    CRANE_FOUNDATION = "crane_foundation", _("Crane foundation")
    NAVIGATION_AID = "navigation_aid", _("Navigation aid")
    CHANNEL = "channel", _("Channel")
    ANCHORAGE = "anchorage", _("Anchorage")
    TURNING_BASIN = "turning_basin", _("Turning basin")
    SMALL_CRAFT_BASIN = "small_craft_basin", _("Small-craft basin")
    TIMBER_POND = "timber_pond", _("Timber pond")


HARBOUR_KINDS = tuple(kind for kind in Kind if kind != Kind.BRIDGE)


class StructureType(TextChoices):
    GRAVITY = "gravity", _("Gravity wall")
    SHEET_PILE = "sheet_pile", _("Sheet pile")
    PIER = "pier", _("Open pier")
    CELLULAR = "cellular", _("Cellular")
    WAVE_ABSORBING = "wave_absorbing", _("Upright wave-absorbing")
    CANTILEVER_SHEET_PILE = "cantilever_sheet_pile", _("Cantilever sheet pile")
    RAKED_ANCHOR = "raked_anchor", _("Sheet pile anchored by raked piles")
    FRONT_RAKED = "front_raked", _("Sheet pile with front raked piles")
    DOUBLE_WALL = "double_wall", _("Double sheet-pile wall")
    COLUMN_PIER = "column_pier", _("Pier on columns")
    BRIDGE_PIER = "bridge_pier", _("Bridge-type pier")
    DETACHED_PIER = "detached_pier", _("Detached pier")
    RELIEVING_PLATFORM = "relieving_platform", _("Relieving platform")
    DOLPHIN = "dolphin", _("Dolphin")
    FLOATING = "floating", _("Floating pier")
    MOORING_BUOY = "mooring_buoy", _("Mooring buoy")
    SLOPING = "sloping", _("Sloping")
    UPRIGHT = "upright", _("Upright")
    COMPOSITE = "composite", _("Composite")
    BLOCK_COVERED = "block_covered", _("Block-covered")
    DISSIPATING_BLOCK = "dissipating_block", _("Upright dissipating blocks")
    PERFORATED_CAISSON = "perforated_caisson", _("Perforated caisson")
    SLOPING_TOP = "sloping_top", _("Sloping-top caisson")
    GIRDER = "girder", _("Girder")
    SLAB = "slab", _("Slab bridge")
    ARCH = "arch", _("Arch")
    TRUSS = "truss", _("Truss")
    CABLE_STAYED = "cable_stayed", _("Cable-stayed")
    SUSPENSION = "suspension", _("Suspension")
    OTHER = "other", _("Other")


_WALLS = ("sloping", "upright", "composite", "block_covered")
#: The usual types of each kind: the only ones that a load infers from a unit's components.
USUAL_TYPES: dict[str, tuple[str, ...]] = {
    Kind.WHARF: ("gravity", "sheet_pile", "pier", "cellular"),
    Kind.BREAKWATER: _WALLS,
}
STRUCTURE_TYPES: dict[str, tuple[str, ...]] = dict.fromkeys(Kind, ("other",)) | {
    Kind.WHARF: (
        *USUAL_TYPES[Kind.WHARF],
        *("wave_absorbing", "cantilever_sheet_pile", "raked_anchor", "front_raked", "double_wall"),
        *("column_pier", "bridge_pier", "detached_pier", "relieving_platform", "dolphin"),
        *("floating", "mooring_buoy", "other"),
    ),
    Kind.BREAKWATER: (*_WALLS, "dissipating_block", "perforated_caisson", "sloping_top", "other"),
    Kind.BRIDGE: ("girder", "slab", "arch", "truss", "cable_stayed", "suspension", "other"),
    Kind.SEAWALL: (*_WALLS, "other"),
    Kind.REVETMENT: ("sloping", "gravity", "sheet_pile", "other"),
    Kind.GROYNE: ("sloping", "upright", "other"),
}


class BridgePart(TextChoices):
    """What a bridge's unit is. It takes the place that a structure type has in a harbour."""

    WHOLE = "whole", _("Whole bridge")
    ABUTMENT = "abutment", _("Abutment")
    PIER = "pier", pgettext_lazy("of a bridge", "Pier")
    SPAN = "span", _("Span")


class Importance(TextChoices):
    SPECIAL = "special", pgettext_lazy("importance", "Special")
    A = "A", _("Class A")
    B = "B", _("Class B")
    C = "C", _("Class C")


class Continuity(TextChoices):
    SIMPLE = "simple", _("Simply supported")
    CONTINUOUS = "continuous", _("Continuous")


class PierType(TextChoices):
    SINGLE_COLUMN = "single_column", _("Single column")
    FRAME = "frame", _("Frame")
    WALL = "wall", _("Wall")


class Foundation(TextChoices):
    DEEP = "deep", _("Deep")
    SHALLOW = "shallow", _("Shallow")


class Ground(TextChoices):
    FIRM = "firm", _("Firm")
    MEDIUM = "medium", _("Medium")
    SOFT = "soft", _("Soft")
    BASIN = "basin", _("Taipei basin")
