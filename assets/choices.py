from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy


class Kind(TextChoices):
    WHARF = "wharf", _("Wharf")
    BREAKWATER = "breakwater", _("Breakwater")
    BRIDGE = "bridge", _("Bridge")


class StructureType(TextChoices):
    GRAVITY = "gravity", _("Gravity wall")
    SHEET_PILE = "sheet_pile", _("Sheet pile")
    PIER = "pier", _("Open pier")
    CELLULAR = "cellular", _("Cellular")
    SLOPING = "sloping", _("Sloping")
    UPRIGHT = "upright", _("Upright")
    COMPOSITE = "composite", _("Composite")
    BLOCK_COVERED = "block_covered", _("Block-covered")
    GIRDER = "girder", _("Girder")
    SLAB = "slab", _("Slab bridge")
    ARCH = "arch", _("Arch")
    TRUSS = "truss", _("Truss")
    CABLE_STAYED = "cable_stayed", _("Cable-stayed")
    SUSPENSION = "suspension", _("Suspension")
    OTHER = "other", _("Other")


STRUCTURE_TYPES: dict[str, tuple[str, ...]] = {
    Kind.WHARF: ("gravity", "sheet_pile", "pier", "cellular", "other"),
    Kind.BREAKWATER: ("sloping", "upright", "composite", "block_covered", "other"),
    Kind.BRIDGE: ("girder", "slab", "arch", "truss", "cable_stayed", "suspension", "other"),
}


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
