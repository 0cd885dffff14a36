"""The grade of one structure, on one state of its soil, in one earthquake.

A grade is the best that the evidence allows. Its `gaps` name what the method should have settled
and could not: with any of them, the structure may be worse than its grade.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from seismic.ground.methods import liquefaction, movement
from seismic.ground.methods.liquefaction import Assessment as Liquefaction
from seismic.ground.methods.movement import FEWEST_RECORDS, Accelerogram, Regression
from seismic.ground.methods.soil import Profile
from seismic.ground.methods.spectrum import KhRule, Level, Spectrum
from seismic.wharves.methods.acceptance import COLLAPSE, Rigour, movement_grade
from seismic.wharves.methods.pier import Pier
from seismic.wharves.methods.structure import Calculation, Softening, Structure, Wall

#: The grade that a steel member gives once it is past its allowable stress, or has given way.
_YIELDED = {
    "sheet_pile": {"bending": 2}
    | dict.fromkeys(("tie", "wale", "anchor_plate", "embedment", "clay_base"), 3),
    "cellular": {"hoop_tension": 3},
}
#: A wall that fails one of these rotates, of which a sliding block says nothing.
_ROTATING = {"overturning", "joint_overturning", "shear", "embedment"}


@dataclass(frozen=True, eq=False)
class Site:
    """The earthquakes that a structure must stand, and the ground that it stands in."""

    importance: str = ""
    spectra: Mapping[Level, Spectrum] = field(default_factory=dict)
    kh_rule: KhRule = KhRule.PGA
    liquefiable: bool = True  # False where an engineer has ruled it out
    log: Profile | None = None
    log_top_m: float = 0.0  # the level of the borehole's mouth
    magnitude: float = 7.3
    records: tuple[Accelerogram, ...] = ()
    period_s: float | None = None  # of the wall, about which the records must fit the spectrum
    n_factor: float = 1.0  # on every blow count of the log

    def liquefaction(self, pga: float) -> Liquefaction | None:
        return self._at_1_g and self._at_1_g.at(pga)

    @cached_property
    def _at_1_g(self) -> Liquefaction | None:
        if self.log is None or not self.liquefiable:
            return None
        return liquefaction.assess(self.log, 1.0, self.magnitude, self.n_factor)

    def scale(self, record: Accelerogram, spectrum: Spectrum) -> float:
        """To the level's PGA, and further if that is what it takes to fit its spectrum."""
        fitted = _fit(record, round(spectrum.t0_s, 6), self.period_s) if self.period_s else 0.0
        return max(spectrum.pga / record.pga, spectrum.ss * fitted)


@lru_cache(maxsize=256)
def _fit(record: Accelerogram, corner_s: float, period_s: float) -> float:
    return movement.match(record, Spectrum(1.0, corner_s), period_s).scale_needed


@lru_cache(maxsize=256)
def _softened(structure: Structure, softening: tuple[Softening, ...]) -> Structure:
    """Levels that reduce the soil alike share one structure, and so one search for its kt."""
    return replace(structure, softening=softening)


def regression_under(structure: Structure, kh: float) -> Regression | None:
    """Of a wall that stands unshaken and moves under this coefficient, on intact soil."""
    kt = structure.critical.kt
    return _regression(structure, kt / kh) if isinstance(structure, Wall) and 0 < kt <= kh else None


def _regression(wall: Wall, fs: float) -> Regression:
    """A cell takes the gravity wall's, as it does its limits."""
    return movement.regression("sheet_pile" if wall.type == "sheet_pile" else "gravity", fs)


@dataclass(frozen=True, eq=False)
class Response(ABC):
    structure: Structure
    site: Site
    spectrum: Spectrum

    @property
    def is_liquefied(self) -> bool:
        return bool(self.structure.softening)

    @property
    @abstractmethod
    def kh(self) -> float: ...

    @property
    def kt(self) -> float:
        return self.structure.critical.kt

    @property
    def fs(self) -> float:
        return self.kt / self.kh

    @cached_property
    def calculation(self) -> Calculation:
        return self.structure.calculate(self.kh)

    @property
    def grade(self) -> int:
        return COLLAPSE if self.structure.collapse else self._graded[0]

    @property
    def loss_grade(self) -> int:
        """For a fragility curve, which has no way to say that a grade is unknown."""
        return self.grade

    @property
    def governing(self) -> str:
        """The name of the check that sets the grade, or that comes nearest to failing."""
        unstable = self.structure.collapse
        return unstable.name if unstable else self._graded[1]

    @property
    def method(self) -> str:
        return "unstable" if self.structure.collapse else self._method

    @property
    def rigour(self) -> Rigour:
        return Rigour.SIMPLIFIED

    @property
    def gaps(self) -> list[str]:
        if self.structure.collapse:
            return []
        undermined = any(s.bottom_m < self.structure.foot_m for s in self.structure.softening)
        return [*self._gaps, *["liquefied_foundation"] * undermined]

    @property
    @abstractmethod
    def _graded(self) -> tuple[int, str]: ...

    @property
    @abstractmethod
    def _method(self) -> str: ...

    @property
    @abstractmethod
    def _gaps(self) -> list[str]: ...


class PierResponse(Response):
    structure: Pier

    @cached_property
    def kh(self) -> float:
        """Unreduced: dividing by Fu would count the ductility twice."""
        return self.spectrum.sa(self.structure.period_s)

    @property
    def _graded(self) -> tuple[int, str]:
        grade = self.structure.grade(self.kh)
        return grade, "yield" if grade == 1 else "ductility"

    @property
    def _method(self) -> str:
        return "pushover"

    @property
    def _gaps(self) -> list[str]:
        short = any(c.name == "pile_embedment" and not c.passes for c in self.calculation.checks)
        return ["fixity"] * short


class WallResponse(Response):
    structure: Wall

    @cached_property
    def kh(self) -> float:
        return self.spectrum.kh(self.site.kh_rule)

    @property
    def moves(self) -> bool:
        """The study takes Fs > 1 as no movement."""
        return self.kt <= self.kh

    @property
    def regression_fs(self) -> float:
        return self.kt / self.spectrum.kh(KhRule.CUBE_ROOT)

    @property
    def regression(self) -> Regression | None:
        """On intact soil only: no case behind the regressions had liquefied."""
        return None if self.is_liquefied else self._regression

    @cached_property
    def slides_cm(self) -> list[float]:
        """Newmark's block on each record, the worse way round."""
        if not 0 < self.kt <= self.spectrum.pga:
            return []
        return [
            movement.newmark(record, self.kt, self.site.scale(record, self.spectrum)).movement_cm
            for record in self.site.records
        ]

    @property
    def movement_cm(self) -> float | None:
        """What it is graded by. None where it moves, and nothing can say how far."""
        if found := self._movements_cm:
            return max(found.values())
        return None if self.moves else 0.0

    @property
    def rigour(self) -> Rigour:
        cannot_slide = self.kt > self.spectrum.pga
        return Rigour.SIMPLIFIED if cannot_slide or self._block_is_enough else Rigour.STATIC

    @property
    def loss_grade(self) -> int:
        """The regressions stand in on liquefied soil too, and a sheet pile that has moved as far
        as a gravity wall does when it collapses is taken to have collapsed."""
        if not self.kt:  # the movement grows without bound as kt falls to 0
            return COLLAPSE
        moved = list(self._movements_cm.values())
        if self.is_liquefied and self._regression and not self._block_is_enough:
            moved.append(self._worse_of(self._regression))
        wall, height = self.structure.type, self.structure.height_m
        most = max(moved, default=0.0)
        if movement_grade("gravity", most, height) == COLLAPSE:
            return COLLAPSE
        return max(self.grade, movement_grade(wall, most, height))

    @cached_property
    def _regression(self) -> Regression | None:
        return _regression(self.structure, self.regression_fs) if self.kt and self.moves else None

    def _worse_of(self, found: Regression) -> float:
        return max(found.movement_cm.mean, found.movement_pct.mean * self.structure.height_m)

    @property
    def _block_is_enough(self) -> bool:
        return len(self.slides_cm) >= FEWEST_RECORDS and self.site.period_s is not None

    @cached_property
    def _movements_cm(self) -> dict[str, float]:
        """A block on enough records that fit the spectrum stands alone. Else the worse counts."""
        found = {"block": max(self.slides_cm)} if self.slides_cm else {}
        if self.regression and not self._block_is_enough:
            found["regression"] = self._worse_of(self.regression)
        return found

    @cached_property
    def _yielded(self) -> list[tuple[int, str]]:
        if not (grades := _YIELDED.get(self.structure.type)):
            return []
        # Hoop tension owes nothing to the shaking, and is highest under the usual surcharge.
        found = self.structure.static if self.structure.type == "cellular" else self.calculation
        failing = sorted((c for c in found.checks if c.factor < 1), key=lambda c: c.factor)
        return [(grades[check.name], check.name) for check in failing if check.name in grades]

    @property
    def _grade_by_movement(self) -> int:
        return movement_grade(self.structure.type, self.movement_cm or 0, self.structure.height_m)

    @cached_property
    def _graded(self) -> tuple[int, str]:
        found = [*self._yielded, (self._grade_by_movement, self.structure.critical.check.name)]
        return max(found, key=lambda pair: pair[0])

    @property
    def _method(self) -> str:
        found = self._movements_cm if self._grade_by_movement == self.grade else {}
        return max(found, key=found.__getitem__, default="static")

    @property
    def _gaps(self) -> list[str]:
        failing = {check.name for check in self.calculation.checks if check.factor < 1}
        only_records = self.is_liquefied and self.moves
        balanced = self.structure.critical.balanced or not self.calculation.unbalanced
        open_questions = {
            "movement": self.movement_cm is None,
            "few_records": only_records and 0 < len(self.slides_cm) < FEWEST_RECORDS,
            "strain": bool(self._yielded),
            "rotation": self.structure.type != "sheet_pile" and bool(failing & _ROTATING),
            "equilibrium": not balanced,
        }
        return [name for name, is_open in open_questions.items() if is_open]


def responses(
    structure: Structure, site: Site, spectrum: Spectrum, ground: Liquefaction | None
) -> list[Response]:
    """On intact soil, and then on the reduced soil if any of it liquefies."""
    kind = PierResponse if isinstance(structure, Pier) else WallResponse
    softening = tuple(
        Softening(site.log_top_m - each.top_m, site.log_top_m - each.bottom_m, each.de)
        for each in (ground.slices if ground else ())
        if each.liquefies and each.de is not None
    )
    soils = [structure, _softened(structure, softening)] if softening else [structure]
    return [kind(each, site, spectrum) for each in soils]
