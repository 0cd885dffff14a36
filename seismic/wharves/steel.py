"""Which measured thicknesses speak for each steel member of a unit, and what they come to."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from assets.models import Unit
from inspections.instruments.choices import Zone
from inspections.instruments.methods.trend import as_year
from inspections.instruments.results import SteelPoint
from seismic.wharves.methods.corrosion import Wear, usual_rate
from seismic.wharves.methods.sheet_pile import SheetPile
from seismic.wharves.methods.structure import Structure, Wall

# A reading that names no component is taken to be of the piles.
_OF_THE_SHELL = {
    "sheet_pile": ("", "sheet_pile"),
    "cellular": ("", "cell", "arc", "sheet_pile"),
    "pier": ("", "pile", "column"),
}
_OF_A_MEMBER = {"tie": ("tie_rod",), "wale": ("wale",)}
_ZONES: Mapping[str, str] = {
    **dict.fromkeys((Zone.SPLASH, Zone.LAND_AIR, Zone.DRY_SOIL), "splash"),
    Zone.TIDAL: "tidal",
    **dict.fromkeys((Zone.SUBMERGED, Zone.MUD, Zone.WET_SOIL), "submerged"),
}


@dataclass(frozen=True)
class Evidence:
    wear: Wear
    point: SteelPoint | None = None  # None: it is estimated from its age
    borrowed: bool = False  # the point is on another unit, or in another zone
    rate_assumed: bool = True


@dataclass(frozen=True)
class Steelwork:
    """A unit's steel, with all the points of its asset."""

    unit: Unit
    structure: Structure
    points: Sequence[SteelPoint]
    protected_years: float
    rates: Mapping[str, float]

    def evidence(self) -> Iterator[Evidence]:
        """A member with neither a measurement nor an age has none."""
        for member, size in self.structure.members.items():
            near = self._points(member, size)
            chosen = [point for point in near if self._is_in(point, member)]
            for point in chosen or near:
                yield self._measured(member, size, point, borrowed=not chosen)
            if not near and (began := self._corrodes_from(member)):
                rate = usual_rate(self.structure, member, self.rates)
                yield Evidence(Wear(member, size, size, began, rate))
        if isinstance(self.structure, SheetPile) and self.structure.wale_modulus_cm3:
            for point in self._points("wale", None):
                if point.original_mm:  # a section gives no thickness for its wale
                    yield self._measured("wale", point.original_mm, point, borrowed=False)

    @property
    def _built(self) -> float | None:
        year = self.unit.year_built or self.unit.asset.year_built
        return year + 0.5 if year else None

    def _corrodes_from(self, member: str) -> float | None:
        protected = 0 if member in _OF_A_MEMBER else self.protected_years
        return self._built and self._built + protected

    def _points(self, member: str, size_mm: float | None) -> list[SteelPoint]:
        """The unit's own and those that name no unit; and for want of its own, its neighbours'.

        Surveys sample some units, and the steel beside them is a better guide than a usual rate.
        """
        components = _OF_A_MEMBER.get(member) or _OF_THE_SHELL[self.structure.type]
        points = [point for point in self.points if point.where.component in components]
        if any(point.where.unit_id == self.unit.pk for point in points):
            return [point for point in points if point.where.unit_id in (None, self.unit.pk)]
        return [p for p in points if not p.where.unit_id or self._is_alike(p, size_mm)]

    def _is_alike(self, point: SteelPoint, size_mm: float | None) -> bool:
        other, asset = point.where.unit, self.unit.asset
        same_type = (other.structure_type or asset.structure_type) == self.unit.effective_type
        same_size = size_mm is None or point.original_mm in (None, size_mm)
        same_age = point.year_built == (self.unit.year_built or asset.year_built)
        return same_type and same_size and same_age

    def _is_in(self, point: SteelPoint, member: str) -> bool:
        """A point whose height is unknown counts in every zone."""
        if not isinstance(self.structure, Wall) or member not in self.structure.zones:
            return True
        zones, level = self.structure.zones, point.where.elevation_m
        if level is not None:
            level = min(max(level, self.structure.seabed_m), self.structure.crown_m)
            return zones[member][1] <= level <= zones[member][0]
        zone = _ZONES.get(point.where.zone)
        return zone == member or zone not in zones

    def _measured(self, member: str, size: float, point: SteelPoint, borrowed: bool) -> Evidence:
        # A reading of a thicker part, such as a flange, counts by the share that it has lost.
        share = point.measured_mm / max(point.original_mm or size, size)
        left, year = size * min(share, 1), as_year(point.date)
        age = year - self._built if self._built else 0
        rate = max(point.corrosion.rate or 0, (size - left) / age if age >= 1 else 0)
        if assumed := rate <= 0:  # a gauge that finds no loss does not prove that none will come
            rate = usual_rate(self.structure, member, self.rates)
            year = max(year, self._corrodes_from(member) or year)
        borrowed = borrowed or point.where.unit_id not in (None, self.unit.pk)
        return Evidence(Wear(member, size, left, year, rate, True), point, borrowed, assumed)
