"""All that bears on a unit's check, read from the register and made ready for the methods."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from django.db.models import QuerySet
from django.utils import timezone

from assets.models import Unit
from core.text import fold
from inspections.instruments import queries as instruments
from inspections.instruments import results
from inspections.instruments.choices import SurveyKind
from inspections.instruments.methods.trend import as_year
from seismic.ground import queries as ground
from seismic.ground.methods.movement import Accelerogram
from seismic.ground.methods.spectrum import KhRule, Level, Spectrum
from seismic.ground.models import Borehole, Record
from seismic.wharves import building, keys
from seismic.wharves.choices import SectionType
from seismic.wharves.keys import Values
from seismic.wharves.methods.acceptance import deformation_grade
from seismic.wharves.methods.assessment import BLOW_COUNT_FACTORS, Study
from seismic.wharves.methods.response import Site
from seismic.wharves.methods.structure import Structure
from seismic.wharves.models import DEFORMATIONS, Analysis, Section
from seismic.wharves.parameters import CHECKS
from seismic.wharves.steel import Evidence, Steelwork

#: An analysis at a PGA under this share of its level's is of a milder earthquake.
_NEARLY = 0.98


@dataclass(eq=False)
class Subject:
    """With only `given`, it is a section on its own: as built, and with no borehole."""

    given: Values
    unit: Unit | None = None
    section: Section | None = None
    borehole: Borehole | None = None
    records: Mapping[Record, Accelerogram] = field(default_factory=dict)
    points: Sequence[results.SteelPoint] = ()  # of the whole asset
    soundings: Sequence[results.SeabedPoint] = ()  # likewise, deepest first
    analyses: Sequence[Analysis] = ()  # newest first

    @cached_property
    def values(self) -> Values:
        """What is given, and what is taken for the rest."""
        values = keys.layout(self.given["type"]).completed(self.given) if self.given else {}
        if self.unit and self.unit.asset.importance:
            values.setdefault("importance", self.unit.asset.importance)
        if self.borehole and (found := ground.classification_of(self.borehole)):
            values.setdefault("site_class", found.site_class)
        return values

    @property
    def type(self) -> str:
        kind = self.given.get("type") or (self.unit and self.unit.effective_type)
        return kind if kind in SectionType.values else ""

    @cached_property
    def design(self) -> Structure | None:
        return building.structure(self.values) if self.given else None

    @cached_property
    def site(self) -> Site:
        values, borehole = self.values, self.borehole
        if not self.design:
            return Site(values.get("importance", ""))
        return Site(
            importance=values.get("importance", ""),
            spectra=building.spectra(values),
            kh_rule=KhRule(values.get("kh_rule", KhRule.PGA)),
            liquefiable=not values.get("no_liquefaction"),
            log=ground.profile_of(borehole) if borehole else None,
            log_top_m=self._log_top_m(self.design),
            magnitude=values["magnitude"],
            records=tuple(self.records.values()),
            period_s=values.get("period_s"),
        )

    def _log_top_m(self, design: Structure) -> float:
        """A borehole of unknown level begins at the crown, or under water at the seabed."""
        if not self.borehole:
            return design.crown_m
        if self.borehole.ground_level_m is not None:
            return self.borehole.ground_level_m
        return design.seabed_m if self.borehole.water_depth_m == 0 else design.crown_m

    def _other_spectra(self) -> dict[float, dict[Level, Spectrum]]:
        """Where the site class comes from the blow counts, it changes with them."""
        if not self.borehole or "site_class" in self.given:
            return {}
        classes = {n: ground.classification_of(self.borehole, n) for n in BLOW_COUNT_FACTORS}
        return {
            factor: building.spectra(self.values | {"site_class": found.site_class})
            for factor, found in classes.items()
            if found and found.site_class != self.values["site_class"]
        }

    @cached_property
    def evidence(self) -> list[Evidence]:
        if not (self.unit and self.design):
            return []
        protected = self.values.get("protected_years", 0)
        work = Steelwork(self.unit, self.design, self.points, protected, CHECKS.values())
        return list(work.evidence())

    @property
    def estimated_members(self) -> list[str]:
        """Those that are taken to have lost steel, by their age alone."""
        unmeasured = (each.wear for each in self.evidence if not each.point)
        return [w.member for w in unmeasured if w.size_today(self.study.year) < w.original_mm]

    @cached_property
    def sounding(self) -> results.SeabedPoint | None:
        """The deepest before the unit that can be taken to be on the section's datum."""
        return next((each for each in self._soundings if not self._has_other_datum(each)), None)

    @cached_property
    def unused_soundings(self) -> list[results.SeabedPoint]:
        """Those on another datum, unless the one that is used is both later and as deep."""
        used = self.sounding
        return [
            each
            for each in filter(self._has_other_datum, self._soundings)
            if not used or each.seabed_m < used.seabed_m or each.date > used.date
        ]

    @cached_property
    def _soundings(self) -> list[results.SeabedPoint]:
        """One that names no unit counts for them all. One on the section's datum replaces any."""
        here = filter(self._is_here, self.soundings)
        return [each for each in here if not (self._datum and self._datum in each.later_datums)]

    @property
    def _datum(self) -> str:
        return fold(self.values.get("datum", ""))

    def _has_other_datum(self, sounding: results.SeabedPoint) -> bool:
        return bool(self._datum and sounding.datum and fold(sounding.datum) != self._datum)

    @cached_property
    def measured_on(self) -> date | None:
        used = [each.point for each in self.evidence if each.point]
        points = [*used, *filter(self._is_here, [*self.points, *self.soundings])]
        return max((point.latest.survey.date for point in points), default=None)

    @cached_property
    def winning(self) -> dict[Level, Analysis]:
        """The latest analysis of each level."""
        return {Level(each.level): each for each in self.analyses[::-1] if not self.is_mild(each)}

    def is_mild(self, analysis: Analysis) -> bool:
        """Whether it took less shaking than its level now has, and so cannot clear it."""
        spectrum = self.site.spectra.get(Level(analysis.level))
        return bool(spectrum and analysis.pga and analysis.pga < _NEARLY * spectrum.pga)

    @cached_property
    def adverse(self) -> list[Analysis]:
        """Those that found damage, and that no later analysis has overturned."""
        return [
            each
            for each in self.analyses
            if self.grade_of(each) > 1
            and not any(self._overturns(other, each) for other in self.analyses)
        ]

    def bounds(self, level: Level) -> list[Analysis]:
        """Damage in shaking no stronger than a level's is the least that the level will do."""
        spectrum = self.site.spectra.get(level)
        pga = spectrum.pga if spectrum else None
        return [each for each in self.adverse if self._is_no_stronger(each, level, pga)]

    def pga_of(self, analysis: Analysis) -> float | None:
        spectrum = self.site.spectra.get(Level(analysis.level))
        return analysis.pga or (spectrum.pga if spectrum else None)

    def _overturns(self, later: Analysis, earlier: Analysis) -> bool:
        if later.date <= earlier.date:
            return False
        if later.level == earlier.level and not self.is_mild(later):
            return True
        as_strong = self._is_no_stronger(earlier, Level(later.level), self.pga_of(later))
        return as_strong and self.grade_of(later) < self.grade_of(earlier)

    def _is_no_stronger(self, analysis: Analysis, level: Level, pga: float | None) -> bool:
        """By the PGAs, or by the levels where one of those is unknown."""
        if pga and (own := self.pga_of(analysis)):
            return _NEARLY * own <= pga
        return Level(analysis.level).return_period_years <= level.return_period_years

    def is_outdated(self, analysis: Analysis) -> bool:
        return bool(self.measured_on and analysis.date < self.measured_on)

    def grade_of(self, analysis: Analysis) -> int:
        """As stated, unless its own figures are past that grade's limits."""
        if not self.type:
            return analysis.grade
        found = {name: getattr(analysis, name) for name in DEFORMATIONS}
        height = self.design.height_m if self.design else None
        return max(analysis.grade, deformation_grade(self.type, height, found, CHECKS.values()))

    @cached_property
    def study(self) -> Study:
        wear, sounding = [each.wear for each in self.evidence], self.sounding
        members = self.design.members.keys() if self.design and self.unit else set()
        unknowns = {
            "corrosion": not members <= {each.member for each in wear},
            "datum": bool(self.unused_soundings),
        }
        return Study(
            self.design,
            self.site,
            as_year(timezone.localdate()),
            wear,
            sounding.seabed_m if sounding else None,
            {level: self.grade_of(analysis) for level, analysis in self.winning.items()},
            [name for name, holds in unknowns.items() if holds],
            self._other_spectra(),
            {level: max(map(self.grade_of, self.bounds(level)), default=1) for level in Level},
        )

    def _is_here(self, point: results.Point) -> bool:
        return bool(self.unit) and point.where.unit_id in (None, getattr(self.unit, "pk", None))


def of(units: QuerySet[Unit]) -> Iterator[Subject]:
    """In six queries, however many there are."""
    listed = list(units.select_related("asset__site", "section__borehole__site"))
    if not listed:
        return
    owners = {unit.asset_id: unit.asset for unit in listed}
    assets = units.order_by().values("asset")
    thickness = instruments.histories(assets, SurveyKind.THICKNESS)
    soundings = instruments.histories(assets, SurveyKind.SOUNDINGS)
    steel = {pk: instruments.steel_points(asset, thickness[pk]) for pk, asset in owners.items()}
    seabed = {pk: results.seabed(soundings[pk]) for pk in owners}
    records = ground.accelerograms_at(asset.site_id for asset in owners.values())
    boreholes, analyses = defaultdict(list), defaultdict(list)
    for borehole in Borehole.objects.filter(asset__in=assets).select_related("site"):
        boreholes[borehole.asset_id].append(borehole)
    for analysis in Analysis.objects.filter(unit__asset__in=assets):
        analyses[analysis.unit_id].append(analysis)
    for unit in listed:
        section, own = getattr(unit, "section", None), boreholes[unit.asset_id]
        yield Subject(
            section.values if section else {},
            unit,
            section,
            section and (section.borehole or (own[0] if len(own) == 1 else None)),
            records[unit.asset.site_id],
            steel[unit.asset_id],
            seabed[unit.asset_id],
            analyses[unit.pk],
        )
