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


class OperatingStatus(TextChoices):
    OPEN = "open", pgettext_lazy("operating status", "Open")
    RESTRICTED = "restricted", pgettext_lazy("operating status", "Restricted")
    CLOSED = "closed", pgettext_lazy("operating status", "Closed")


class ServiceEvent(TextChoices):
    RETIRED = "retired", _("Retired")
    REINSTATED = "reinstated", _("Reinstated")


STATUS_CHANGES = [*OperatingStatus.choices, *ServiceEvent.choices]


class LoadUnit(TextChoices):
    TONNES = "t", "t"
    TONNES_PER_M2 = "t/m2", "t/m²"
    KN_PER_M2 = "kN/m2", "kN/m²"


class AttachmentCategory(TextChoices):
    DRAWING = "drawing", _("Drawing")
    DOCUMENT = "document", _("Document")
    PHOTO = "photo", _("Photo")


class Construction(TextChoices):
    CAISSON = "caisson", pgettext_lazy("construction", "Caisson")
    L_BLOCK = "l_block", _("L-blocks")
    BLOCK = "block", _("Blocks")
    CELLULAR_BLOCK = "cellular_block", _("Cellular blocks")
    CAST_IN_PLACE = "cast_in_place", _("Cast in place")
    MASS_CONCRETE = "mass_concrete", _("Mass concrete")
    ROCK = "rock", _("Rock")
    CONCRETE_UNITS = "concrete_units", _("Concrete units")
    VERTICAL_PILES = "vertical_piles", _("Vertical piles")
    RAKED_PILES = "raked_piles", _("Raked piles")
    SHEET_PILE_CELL = "sheet_pile_cell", _("Sheet-pile cell")
    PLACED_PLATE_CELL = "placed_plate_cell", _("Placed plate cell")
    EMBEDDED_PLATE_CELL = "embedded_plate_cell", _("Embedded plate cell")


_GRAVITY = ("caisson", "l_block", "block", "cellular_block", "cast_in_place")
_UPRIGHT = ("caisson", "block", "cellular_block", "mass_concrete")
_PILES = ("vertical_piles", "raked_piles")
_CELLS = ("sheet_pile_cell", "placed_plate_cell", "embedded_plate_cell")
#: By structure type. A type that is not listed says all there is to say by itself.
CONSTRUCTIONS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("gravity", "wave_absorbing"), _GRAVITY),
    **dict.fromkeys(("pier", "detached_pier", "relieving_platform"), _PILES),
    **dict.fromkeys(("upright", "composite", "block_covered"), _UPRIGHT),
    **dict.fromkeys(("perforated_caisson", "sloping_top"), ("caisson",)),
    "dissipating_block": ("block", "cellular_block"),
    "cellular": _CELLS,
    "dolphin": (*_PILES, *_CELLS, "caisson"),
    "sloping": ("rock", "concrete_units"),
}


class AnchorageType(TextChoices):
    PLATE = "plate", _("Anchor plate")
    SHEET_PILE = "sheet_pile", _("Anchor sheet piles")
    VERTICAL_PILE = "vertical_pile", _("Vertical anchor pile")
    RAKED_PAIR = "raked_pair", _("Pair of raked piles")


ANCHORAGE_TYPES: dict[str, tuple[str, ...]] = {
    "sheet_pile": tuple(AnchorageType.values),
    "raked_anchor": ("raked_pair",),
    "double_wall": ("sheet_pile",),
}


class Paving(TextChoices):
    CONCRETE = "concrete", _("Concrete")
    ASPHALT = "asphalt", _("Asphalt")
    BLOCKS = "blocks", _("Paving blocks")


class Segment(TextChoices):
    TRUNK = "trunk", pgettext_lazy("of a breakwater", "Trunk")
    HEAD = "head", pgettext_lazy("of a breakwater", "Head")
    CORNER = "corner", pgettext_lazy("of a breakwater", "Corner")


class Use(TextChoices):
    GENERAL_CARGO = "general_cargo", _("General cargo")
    BULK = "bulk", _("Bulk cargo")
    CONTAINER = "container", _("Container")
    TANKER = "tanker", _("Tanker")
    PASSENGER = "passenger", _("Passenger")
    FERRY = "ferry", _("Ferry")
    FISHING = "fishing", _("Fishing")
    SERVICE = "service", _("Harbour craft")
    VIADUCT = "viaduct", _("Viaduct")
    OVER_ROAD = "over_road", _("Mainline over a road")
    RIVER = "river", _("River bridge")
    RAMP = "ramp", _("Ramp bridge")
    OVERPASS = "overpass", _("Overpass")
    AQUEDUCT = "aqueduct", _("Aqueduct")
    OTHER = "other", _("Other")


USES: dict[str, tuple[str, ...]] = {
    Kind.WHARF: (
        *("general_cargo", "bulk", "container", "tanker", "passenger", "ferry", "fishing"),
        *("service", "other"),
    ),
    Kind.BRIDGE: ("viaduct", "over_road", "river", "ramp", "overpass", "aqueduct", "other"),
}


class GirderType(TextChoices):
    PRESTRESSED_I = "prestressed_i", _("Prestressed I-girder")
    CONCRETE_BOX = "concrete_box", _("Concrete box girder")
    STEEL_BOX = "steel_box", _("Steel box girder")
    SLAB = "slab", pgettext_lazy("girder type", "Slab")
    OTHER = "other", _("Other")


class HoopDetail(TextChoices):
    DUCTILE = "ductile", _("Ductile")
    NON_DUCTILE = "non_ductile", _("Not ductile")


class FoundationType(TextChoices):
    SPREAD = "spread", _("Spread footing")
    PILE = "pile", _("Pile foundation")
    CAISSON = "caisson", _("Caisson foundation")


class BearingType(TextChoices):
    ELASTOMERIC = "elastomeric", _("Elastomeric pad")
    POT = "pot", _("Pot bearing")
    STEEL = "steel", _("Steel bearing")
    ISOLATION = "isolation", _("Isolation bearing")
    MONOLITHIC = "monolithic", _("Monolithic")
    OTHER = "other", _("Other")


class CodeEra(TextChoices):
    BEFORE_1987 = "before_1987", _("Before the 1987 code")
    CODE_1987 = "1987", _("1987 code")
    CODE_1995 = "1995", _("1995 code")
    AMENDMENT_2000 = "2000", _("2000 amendment")
    DRAFT_2001 = "2001", _("2001 draft or later")


class SeismicZone(TextChoices):
    """Four zones in the 1995 code, and two from its amendment of 2000."""

    ONE_A = "1A", _("Zone 1A")
    ONE_B = "1B", _("Zone 1B")
    TWO = "2", _("Zone 2")
    THREE = "3", _("Zone 3")
    A = "A", _("Zone A")
    B = "B", _("Zone B")


# These two share their letters with importance and with the A–D grades, and map onto neither.
class HanshinGrade(TextChoices):
    AS = "As", _("As: collapsed")
    A = "A", _("A: severe damage")
    B = "B", _("B: moderate damage")
    C = "C", _("C: slight damage")
    D = "D", _("D: intact")


class RetrofitClass(TextChoices):
    A = "A", _("A: above the new-build standard")
    B = "B", _("B: equal to the new-build standard")
    C = "C", _("C: below the new-build standard")
