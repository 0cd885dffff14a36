"""Required against achieved grade at the three earthquake levels: as built, today and to come."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import floor

from seismic.ground.methods import liquefaction
from seismic.ground.methods.spectrum import Level, Spectrum
from seismic.wharves.methods import acceptance
from seismic.wharves.methods.acceptance import Requirement, Rigour
from seismic.wharves.methods.corrosion import Wear, steel_projected, steel_today
from seismic.wharves.methods.pier import Pier, design_force
from seismic.wharves.methods.response import Response, Site, responses
from seismic.wharves.methods.structure import Check, Structure, Wall

#: Worst first. `short` has its grades but lacks a safety factor; `undetermined` has a gap;
#: `screening` passes by a simpler analysis than its class accepts.
VERDICTS = ("fails", "short", "undetermined", "screening", "meets")
YEARS_AHEAD = 100
BLOW_COUNT_FACTORS = (0.8, 1.2)


@dataclass(frozen=True, eq=False)
class AtLevel:
    """A structure in one design earthquake."""

    level: Level
    structure: Structure | None
    site: Site
    analysed: int | None = None  # an engineer's grade, which wins over the screening
    unknowns: Sequence[str] = ()  # gaps in what is known of the structure
    at_least: int = 1  # the worst grade that an engineer found in shaking no stronger than this

    @property
    def spectrum(self) -> Spectrum | None:
        return self.site.spectra.get(self.level)

    @property
    def required(self) -> Requirement | None:
        importance = self.site.importance
        return acceptance.requirement(importance, self.level) if importance else None

    @cached_property
    def liquefaction(self) -> liquefaction.Assessment | None:
        return self.site.liquefaction(self.spectrum.pga) if self.spectrum else None

    @cached_property
    def responses(self) -> list[Response]:
        if not (self.structure and self.spectrum):
            return []
        return responses(self.structure, self.site, self.spectrum, self.liquefaction)

    @cached_property
    def worst(self) -> Response | None:
        return max(self.responses, key=lambda each: (each.grade, -each.fs), default=None)

    @cached_property
    def screening_gaps(self) -> list[str]:
        if not self.structure:
            return ["section"]
        if not self.worst:
            return ["site_coefficients"]
        if self.worst.grade == acceptance.COLLAPSE:
            return []  # nothing that is unknown could make it worse
        gaps = [gap for each in self.responses for gap in each.gaps]
        if self.site.liquefiable and not (self.liquefaction and self.liquefaction.is_complete):
            gaps.append("incomplete_log" if self.liquefaction else "liquefaction")
        if self.liquefaction and isinstance(wall := self.structure, Wall):
            gaps += ["fill_not_logged"] * (self.site.log_top_m < wall.residual_water_m)
        gaps += [*self.structure.undescribed, *self.unknowns, *self.structure.undermining]
        return list(dict.fromkeys(gaps))

    @property
    def screened(self) -> int | None:
        """None where it is not known even to be worse than I."""
        if not self.worst or (self.worst.grade == 1 and "movement" in self.screening_gaps):
            return None
        return self.worst.grade

    @property
    def is_raised(self) -> bool:
        """Whether an analysis in weaker shaking is worse than all that is known of this level."""
        return self.at_least > (self.analysed or self.screened or 1)

    @property
    def grade(self) -> int | None:
        return self.at_least if self.is_raised else self.analysed or self.screened

    @property
    def gaps(self) -> list[str]:
        own = [] if self.analysed else self.screening_gaps
        if not self.is_raised:
            return own
        return [] if self.at_least == acceptance.COLLAPSE else ["weaker_analysis", *own]

    @property
    def method(self) -> str:
        if self.analysed or self.is_raised:
            return "analysis"
        return self.worst.method if self.worst else ""

    @property
    def is_admissible(self) -> bool:
        reached = min((each.rigour for each in self.responses), default=Rigour.STATIC)
        return bool(self.analysed or not self.required or reached >= self.required.rigour)

    @property
    def liquefies_too_soon(self) -> bool:
        """Level I must leave FL above 1 throughout."""
        found = self.level == Level.I and self.required and not self.analysed and self.liquefaction
        return bool(found and found.liquefies)

    @property
    def governing(self) -> str:
        if self.liquefies_too_soon:
            return "liquefaction"
        return self.worst.governing if self.worst and self.method != "analysis" else self.method

    @property
    def design_force(self) -> float | None:
        """V/W of a pier, for design. The grade does not rest on it."""
        if not (isinstance(pier := self.structure, Pier) and self.spectrum):
            return None
        return design_force(self.spectrum, self.level, pier.period_s, pier.ductility_capacity)

    @property
    def working_stress(self) -> Check | None:
        if self.level != Level.I or not isinstance(self.structure, Pier) or not self.design_force:
            return None
        return self.structure.working_stress(self.design_force)

    @property
    def shortfalls(self) -> list[Check]:
        """Safety factors bind where the structure must stay elastic. Elsewhere it may move."""
        if self.analysed or not self.required or self.required.grade > 1:
            return []
        checks = [check for each in self.responses for check in each.calculation.checks]
        return [c for c in (*checks, self.working_stress) if c and not c.passes]

    @property
    def fails(self) -> bool:
        if not self.required:
            return False
        return (self.grade or 1) > self.required.grade or self.liquefies_too_soon

    @property
    def verdict(self) -> str:
        """Blank where the class asks nothing at this level."""
        if not self.required:
            return ""
        tests = self.fails, self.shortfalls, self.gaps, not self.is_admissible, True
        return next(verdict for verdict, holds in zip(VERDICTS, tests, strict=True) if holds)


@dataclass(frozen=True, eq=False)
class Assessment:
    """A structure in one state. With no structure, only engineers' analyses can grade it."""

    structure: Structure | None
    site: Site
    analysed: Mapping[Level, int] = field(default_factory=dict)
    unknowns: Sequence[str] = ()
    at_least: Mapping[Level, int] = field(default_factory=dict)

    @cached_property
    def levels(self) -> list[AtLevel]:
        return [
            AtLevel(
                level,
                self.structure,
                self.site,
                self.analysed.get(level),
                self.unknowns,
                self.at_least.get(level, 1),
            )
            for level in Level
        ]

    @property
    def instability(self) -> Check | None:
        return self.structure.instability if self.structure else None

    @property
    def static_shortfalls(self) -> list[Check]:
        checks = self.structure.static.checks if self.structure else ()
        return [check for check in checks if not check.passes]

    @cached_property
    def deciding(self) -> AtLevel:
        """The level with the worst verdict: the mildest that fails, or the severest that holds."""
        asked = [each for each in self.levels if each.verdict]
        if not asked:
            return self.levels[1]
        worst = min((each.verdict for each in asked), key=VERDICTS.index)
        return [each for each in asked if each.verdict == worst][0 if worst == "fails" else -1]

    @cached_property
    def verdict(self) -> str:
        if self.instability:
            return "fails"
        found = [self.deciding.verdict or "undetermined", *["short"] * bool(self.static_shortfalls)]
        return min(found, key=VERDICTS.index)

    @property
    def governing(self) -> str:
        if self.instability:
            return self.instability.name
        if self.verdict == "short":
            short = [*self.static_shortfalls, *self.deciding.shortfalls]
            return min(short, key=lambda check: check.margin).name
        return self.deciding.governing

    @property
    def gaps(self) -> list[str]:
        """Those that bear on the verdict."""
        if not self.site.importance:
            return ["importance", *self.deciding.gaps]
        return list(
            dict.fromkeys(gap for each in self.levels if each.required for gap in each.gaps)
        )


@dataclass(frozen=True, eq=False)
class Study:
    """A structure as it was built, and what has been measured and analysed since."""

    design: Structure | None
    site: Site
    year: float  # now, with its fraction
    wear: Sequence[Wear] = ()
    seabed_m: float | None = None  # as sounded
    analysed: Mapping[Level, int] = field(default_factory=dict)
    unknowns: Sequence[str] = ()
    #: By the factor on every SPT N, where that puts the site in another class.
    other_spectra: Mapping[float, Mapping[Level, Spectrum]] = field(default_factory=dict)
    at_least: Mapping[Level, int] = field(default_factory=dict)  # see `AtLevel`

    @cached_property
    def structure(self) -> Structure | None:
        """As it stands. Silt above the seabed of the design is not counted on."""
        if not self.design:
            return None
        standing = replace(self.design, steel=steel_today(self.wear, self.year))
        if self.seabed_m is not None and self.seabed_m < standing.seabed_m:
            standing = standing.dredged_to(self.seabed_m)
        return self.design if standing == self.design else standing

    @cached_property
    def as_built(self) -> Assessment:
        return Assessment(self.design, self.site)

    @cached_property
    def today(self) -> Assessment:
        return Assessment(self.structure, self.site, self.analysed, self.unknowns, self.at_least)

    @cached_property
    def by_blow_count(self) -> dict[float, Assessment]:
        """Today's screening with every SPT N lower and higher. Empty if N plays no part."""
        site = self.site
        matters = (site.log and site.liquefiable) or self.other_spectra
        if not (self.structure and (matters or isinstance(self.structure, Pier))):
            return {}
        return {
            factor: Assessment(
                self.structure.with_blow_counts(factor),
                replace(
                    site, n_factor=factor, spectra=self.other_spectra.get(factor, site.spectra)
                ),
                unknowns=self.unknowns,
            )
            for factor in BLOW_COUNT_FACTORS
        }

    @property
    def can_forecast(self) -> bool:
        return bool(self.wear and self._watched and self.today.verdict != "fails")

    @property
    def may_fall_sooner(self) -> bool:
        """Whether the forecast misses a required level, or follows one that has a gap."""
        asked = (each for each in self.today.levels if each.required)
        return self.can_forecast and any(
            each.level not in self._watched or each.screening_gaps for each in asked
        )

    @cached_property
    def falls_below_in(self) -> int | None:
        """The year by whose end corrosion makes it miss a required grade, or fail unshaken. None
        if it does not within `YEARS_AHEAD`, or if there can be no forecast.

        It is this year if the steel should already have come to that since it was measured.
        """
        if not (self.structure and self.can_forecast):
            return None
        structure, this_year = self.structure, floor(self.year)

        def fails_in(year: int) -> bool:
            worn = replace(structure, steel=steel_projected(self.wear, year + 1))
            levels = (AtLevel(level, worn, self.site) for level in self._watched)
            return bool(worn.instability) or any(each.fails for each in levels)

        years = range(this_year, this_year + YEARS_AHEAD + 1)
        return years[bisect_left(years, True, key=fails_in)] if fails_in(years[-1]) else None

    @cached_property
    def _watched(self) -> list[Level]:
        """The levels that the screening passes today: it can say nothing of when others fail."""
        screened = (replace(each, analysed=None, at_least=1) for each in self.today.levels)
        return [each.level for each in screened if each.required and each.worst and not each.fails]
