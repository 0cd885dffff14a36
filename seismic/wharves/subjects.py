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
        """The deepest before the unit. One that names no unit counts for them all."""
        return next(filter(self._is_here, self.soundings), None)

    @property
    def has_other_datum(self) -> bool:
        sounded = self.sounding and self.sounding.latest.survey.datum
        own = self.values.get("datum")
        return bool(sounded and own and fold(sounded) != fold(own))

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
        """Whether it took less shaking than its level now has, and so cannot speak for it."""
        spectrum = self.site.spectra.get(Level(analysis.level))
        return bool(spectrum and analysis.pga and analysis.pga < _NEARLY * spectrum.pga)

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
            "datum": self.has_other_datum,
        }
        return Study(
            self.design,
            self.site,
            as_year(timezone.localdate()),
            wear,
            sounding.seabed_m if sounding and not self.has_other_datum else None,
            {level: self.grade_of(analysis) for level, analysis in self.winning.items()},
            [name for name, holds in unknowns.items() if holds],
            self._other_spectra(),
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
