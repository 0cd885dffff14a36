"""The geometry of an asset's drawing: a bridge in elevation, or any other asset as a strip.

Coordinates are pixels, from the top left. `assets/schematic.html` turns them into SVG.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, cycle, groupby, pairwise
from statistics import median

from django.utils.translation import gettext as _

from assets.choices import Kind
from assets.codes import WHOLE_BRIDGE
from assets.maps import Mark
from assets.models import Asset, Unit
from core.figures import figure

WIDTH = 760  # a wider drawing scrolls
_NARROWEST_SPAN, _NARROWEST_UNIT = 56, 44  # room for four characters, and for a finger
_ABUTMENT, _PIER = 52, 46
_LETTER = 7  # the width of a small letter; a Chinese character takes two
# A wall is drawn solid and a pier on legs. Other types take the other patterns in turn.
_PATTERNS, _OTHER_PATTERNS = {"pier": 0, "gravity": 1}, (2, 3, 4, 5)
_WORST_NAMED = 12


@dataclass(frozen=True)
class Part:
    unit: Unit
    mark: Mark | None
    left: float
    right: float
    outline: str  # an SVG path
    mark_y: int
    code_y: int
    length_y: int = 0  # 0: its length is not written

    @property
    def middle(self) -> float:
        return round((self.left + self.right) / 2, 1)

    @property
    def level(self) -> int:
        return self.mark.level if self.mark else 0

    @property
    def code(self) -> str:
        if self.unit.part_label and self.unit.code == WHOLE_BRIDGE:
            return self.unit.part_label
        room = int((self.right - self.left) // _LETTER)
        fits = _letters(self.unit.code) <= room
        return self.unit.code if fits else f"…{self.unit.code[-room // 2 :]}"

    @property
    def title(self) -> str:
        unit, length_m = self.unit, self.unit.effective_length_m
        words = (
            unit.code,
            unit.part_label or unit.effective_type_label,
            length_m and f"{figure(length_m)} m",
            self.mark.title if self.mark else _("Not inspected"),
        )
        return " · ".join(word for word in words if word)


@dataclass(frozen=True)
class Run:
    """Units of one structure type, side by side."""

    left: float
    right: float
    label: str
    pattern: int

    @property
    def label_fits(self) -> bool:
        return _letters(self.label) * _LETTER <= self.right - self.left


@dataclass(frozen=True)
class Drawing:
    scheme: str  # blank for an asset that has not been inspected
    width: float
    height: int
    parts: list[Part]
    caveat: str
    runs: list[Run] = field(default_factory=list)

    @property
    def scrolls(self) -> bool:
        return self.width > WIDTH

    @property
    def types(self) -> list[Run]:
        """A run of each structure type, where there are several."""
        each = {run.label: run for run in self.runs}
        return list(each.values()) if len(each) > 1 else []

    @property
    def marks(self) -> list[Mark | None]:
        """Those that are drawn, best first. None stands for not inspected."""
        drawn = {part.mark for part in self.parts}
        graded = sorted(filter(None, drawn), key=lambda mark: (mark.level, mark.text))
        return [*graded[-_WORST_NAMED:], *drawn & {None}]

    @property
    def worst(self) -> list[Part]:
        """For a drawing that scrolls, whose worst parts may be out of sight."""
        poor = (part for part in self.parts if part.level > 1)
        return sorted(poor, key=lambda part: -part.level)[:_WORST_NAMED]

    @property
    def others_with_defects(self) -> int:
        return sum(part.level > 1 for part in self.parts) - len(self.worst)


def drawings(
    asset: Asset, units: Sequence[Unit], schemes: Sequence[tuple[str, Mapping[str, Mark]]]
) -> list[Drawing]:
    """One for each scheme. `units` are as `queries.parts_of` gives them."""
    if not units or (asset.kind == Kind.BRIDGE and not asset.spans):
        return []
    draw = _elevation if asset.kind == Kind.BRIDGE else _strip
    return [draw(units, scheme, marks) for scheme, marks in schemes or [("", {})]]


def _elevation(units: Sequence[Unit], scheme: str, marks: Mapping[str, Mark]) -> Drawing:
    whole = units[0]
    along = units[1 : 1 + len(whole.asset.implied_unit_codes)]
    first, *between, last = along
    spans, piers = between[::2], between[1::2]
    edges, caveat = _edges(spans, _ABUTMENT, WIDTH - 2 * _ABUTMENT, _NARROWEST_SPAN)
    start, end, width = edges[0], edges[-1], edges[-1] + _ABUTMENT

    def part(unit: Unit, left: float, right: float, outline: str, *rows: int) -> Part:
        return Part(unit, marks.get(unit.code), left, right, outline, *rows)

    parts = [part(first, 0, start, f"M1 34H{start}V74H{start - 8}V128H1Z", 56, 144)]
    for number, (left, right) in enumerate(pairwise(edges)):
        parts.append(part(spans[number], left, right, _box(left, right, 34, 34), 56, 28, 13))
        if number < len(piers):
            left, right = round(right - _PIER / 2, 1), round(right + _PIER / 2, 1)
            outline = f"M{left + 7:.1f} 70h32v8h-9v22h16v28h-46v-28h16v-22h-9Z"
            parts.append(part(piers[number], left, right, outline, 119, 144))
    outline = f"M{width - 1:.1f} 34H{end:.1f}V74H{end + 8:.1f}V128H{width - 1:.1f}Z"
    parts.append(part(last, end, width, outline, 56, 144))
    # Its mark stays in sight, however long the bridge.
    parts.append(part(whole, 0, 160, _box(1, width - 1, 154, 30), 174, 200))
    return Drawing(scheme, width, 206, parts, caveat)


def _strip(units: Sequence[Unit], scheme: str, marks: Mapping[str, Mark]) -> Drawing:
    edges, caveat = _edges(units, 1, WIDTH - 2, _NARROWEST_UNIT)
    parts = [
        Part(unit, marks.get(unit.code), left, right, _box(left, right, 34, 46), 62, 28, 13)
        for unit, (left, right) in zip(units, pairwise(edges), strict=True)
    ]
    patterns = defaultdict(cycle(_OTHER_PATTERNS).__next__, _PATTERNS)
    runs = []
    for structure_type, same in groupby(parts, key=lambda part: part.unit.effective_type):
        run = list(same)
        label = run[0].unit.effective_type_label or _("type unknown")
        runs.append(Run(run[0].left + 2, run[-1].right - 2, label, patterns[structure_type]))
    return Drawing(scheme, edges[-1] + 1, 116, parts, caveat, runs)


def _edges(units: Sequence[Unit], start: int, room: int, least: int) -> tuple[list[float], str]:
    """Where each unit begins and the last one ends, and how far that is not to scale."""
    stated = [unit.effective_length_m for unit in units]
    usual = median([length for length in stated if length] or [1])
    lengths = [length or usual for length in stated]
    # One very short unit must not blow up the whole drawing: it is widened instead.
    shortest = max(min(lengths), usual / 2)
    scale = max(room / sum(lengths), least / shortest)
    widths = [min(max(length * scale, least), 4 * room) for length in lengths]
    if not all(stated):
        caveat = _("Not to scale: some lengths are unknown.")
    elif any(abs(width - n * scale) > 0.5 for width, n in zip(widths, lengths, strict=True)):
        caveat = _("Lengths are in metres and to scale, but for the shortest or the longest.")
    else:
        caveat = _("Lengths are in metres and to scale.")
    return [round(edge, 1) for edge in accumulate(widths, initial=start)], caveat


def _box(left: float, right: float, top: int, height: int) -> str:
    return f"M{left:.1f} {top}H{right:.1f}v{height}H{left:.1f}Z"


def _letters(text: str) -> int:
    return sum(1 if letter.isascii() else 2 for letter in text)
