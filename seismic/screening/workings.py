"""One bridge's screening as it is now, with each score opened into its items.

The page and the API both show these. Words are in the active language.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from assets.models import Asset
from core.figures import figure
from seismic.screening import advice, gathering, parameters, ranking, wording
from seismic.screening.choices import Source
from seismic.screening.methods import caltrans, demand, ground, motc, seats
from seismic.screening.methods.facts import Range
from seismic.screening.methods.screening import Screening
from seismic.screening.models import Evaluation, ScreeningFacts, VibrationUnit
from seismic.screening.wording import Wording

_FIELDS: dict[str, Any] = {
    field.name: field
    for model in (Asset, ScreeningFacts, VibrationUnit)
    for field in model._meta.concrete_fields
}
_SCALES = {"pier_height": "full_pier_height_m", "pier_heights": "full_pier_height_ratio"}


@dataclass(frozen=True)
class Fact:
    name: str
    label: str
    value: float | str | None
    text: str  # the value in words
    source: str


@dataclass(frozen=True)
class Item:
    line: str
    label: str
    points: float
    provisional_points: bool
    factor: float
    factor_low: float
    provisional_factor: bool
    score: float
    score_low: float
    source: str
    facts: list[Fact]
    rule: str
    note: str


@dataclass(frozen=True)
class ScoredSheet:
    sheet: str
    level: str
    score: float
    score_low: float
    governs: bool
    items: list[Item]


@dataclass(frozen=True)
class Seat:
    verdict: str
    seat_length_cm: float | None
    required_cm: float | None
    advised_cm: list[float]  # from and to; empty where no reason for it is known
    reasons: list[str]
    unchecked: list[str]  # facts that are unknown, and could be a reason


@dataclass(frozen=True)
class ScoredUnit:
    id: int | None  # None where the bridge has none entered for these spans
    unit: str
    first_span: int | None
    last_span: int | None
    notes: str
    sheets: list[ScoredSheet]
    seat: Seat


@dataclass(frozen=True)
class Demand:
    zone_pga: float
    zone_assumed: bool
    importance_factor: float
    life_years: float
    life_assumed: bool
    return_period_years: float
    pga: float
    pga_low: float


@dataclass(frozen=True)
class Compared:
    evaluation: Evaluation
    collapse_ratio: float | None  # Ac over the demand
    deficient: bool
    superseded: bool


class Workings:
    def __init__(self, bridge: Asset) -> None:
        self.bridge = bridge
        self._gathered = gathering.gather(Asset.objects.filter(pk=bridge.pk))
        self._stock = self._gathered.stock
        self._screening = Screening(self._stock, parameters.in_force())
        self._provisional = parameters.provisional()
        self.facts = ScreeningFacts.objects.filter(asset=bridge).first()

        [summary] = ranking.rows_of(self._screening.by_bridge(), [0])
        self._labels = self._gathered.unit_labels()
        self.summary = summary | ranking.naming(bridge)
        self.summary |= {"asset_id": bridge.pk, "unit": self._labels[summary["unit_row"]]}

    def units(self) -> list[ScoredUnit]:
        found = [self._unit(row) for row in range(len(self._labels))]
        return sorted(found, key=lambda unit: unit.first_span or 0)

    def caltrans(self) -> list[Item]:
        """Each item is of the unit in which it is highest."""
        found = []
        for name, factor in self._screening.caltrans_factors.items():
            row = int(np.lexsort(factor)[-1])
            applies = not (name in caltrans.OF_PIERS and self._stock.units.spans[row] == 1)
            worst = (factor.low.max(), factor.high.max())
            words = wording.CALTRANS[name]
            found.append(self._item(name, words, caltrans.WEIGHTS[name], worst, row, applies))
        return found

    def japanese(self) -> dict[str, Any] | None:
        [rank] = ranking.rows_of(vars(self._screening.japanese), [0])
        return rank if rank["rank"] else None

    def ground_period_s(self) -> float | None:
        layers = self.facts.layers if self.facts else []
        return ground.period_s(*zip(*layers, strict=True)) if layers else None

    def demand(self) -> Demand:
        screening = self._screening
        return Demand(
            float(screening.zone_pga[0]),
            bool(screening.zone_assumed[0]),
            screening.rules["importance_factor"],
            float(screening.life_years[0]),
            bool(np.isnan(self._stock.bridges.remaining_life_years[0])),
            float(demand.return_period_years(screening.life_years[0])),
            float(screening.demand.high[0]),
            float(screening.demand.low[0]),
        )

    def evaluations(self) -> list[Compared]:
        every, needed = list(self.bridge.seismic_evaluations.all()), self.demand().pga
        stand, found = gathering.standing_evaluations(every), []
        for each in every:
            collapse = each.effective_collapse_pga
            margin = demand.margin(collapse or np.nan, each.capacity_ratio or np.nan, needed)
            ratio = collapse and round(collapse / needed, 9)
            found.append(Compared(each, ratio, bool(margin < 1), each not in stand))
        return found

    def retrofits(self) -> list[advice.Remedies]:
        units, shown = self._stock.units, self.summary["deficiencies"]
        holds = {name: each.any() for name, each in self._screening.seats.reasons.items()} | {
            "soft_ground": np.isin(units.ground, ("soft", "basin")).any(),
            "single_span": self.bridge.spans == 1,
            "single_column": self.bridge.pier_type == "single_column"
            or (units.redundancy == "single_both_ways").any(),
            "river": self.bridge.use == "river",
            "lap_splices": "lap_splices" in shown,
        }
        return [advice.remedies(each, {name for name in holds if holds[name]}) for each in shown]

    def _unit(self, row: int) -> ScoredUnit:
        entry, stretch = self._gathered.entries[row], self._gathered.stretches[row]
        sheets = [
            ScoredSheet(
                sheet,
                str(motc.level(total.high[row])),
                float(total.high[row]),
                float(total.low[row]),
                (row, sheet) == (self.summary["unit_row"], self.summary["sheet"]),
                [self._line(line, item, row) for line, item in motc.SHEETS[sheet].items()],
            )
            for sheet, total in self._screening.motc.sheets.items()
        ]
        place = (self._labels[row], stretch.first_span, stretch.last_span)
        return ScoredUnit(entry.get("id"), *place, entry.get("notes", ""), sheets, self._seat(row))

    def _line(self, line: str, item: str, row: int) -> Item:
        factor: Range = self._screening.motc.factors[item]
        applies = not (item in motc.OF_PIERS and self._stock.units.spans[row] == 1)
        steps = [f"{item}_{step}" for step in motc.DATA["steps"].get(item, ())]
        return self._item(
            line,
            wording.ITEMS[item],
            self._screening.rules[line],
            (factor.low[row], factor.high[row]),
            row,
            applies,
            rule=self._rule(item),
            note=" ".join(self._notes(item, row)),
            provisional_factor=bool(self._provisional & {*steps, _SCALES.get(item)}),
        )

    def _item(
        self,
        line: str,
        words: Wording,
        points: float,
        factor: tuple[float, float],
        row: int,
        applies: bool,
        *,
        rule: str = "",
        note: str = "",
        provisional_factor: bool = False,
    ) -> Item:
        low, high = map(float, factor)
        facts = self._facts(words, row, low == high) if applies else [self._fact("spans", row)]
        sources = {fact.source for fact in facts}
        source = next((each for each in Source if each in sources), Source.UNKNOWN)
        return Item(
            line,
            str(words.label),
            points,
            line in self._provisional,
            high,
            low,
            provisional_factor and applies,
            points * high,
            points * low,
            Source.NOT_APPLICABLE if not applies else source if low == high else Source.UNKNOWN,
            facts,
            (rule or str(words.rule)) if applies else "",
            note,
        )

    def _facts(self, words: Wording, row: int, settled: bool) -> list[Fact]:
        """Those that are known, and if that is not enough, those that are wanted."""
        main = [self._fact(name, row) for name in words.facts]
        lacking = any(fact.value is None for fact in main)
        others = [self._fact(name, row) for name in words.otherwise if lacking]
        shown = [fact for fact in main if fact.value is not None or not settled]
        # The number of spans settles an item or says nothing of it.
        return shown + [f for f in others if f.value is not None and (settled or f.name != "spans")]

    def _fact(self, name: str, row: int) -> Fact:
        record, row = (
            (self._stock.units, row)
            if name in vars(self._stock.units)
            else (self._stock.bridges, 0)
        )
        value, field = getattr(record, name)[row].item(), _FIELDS[name]
        if value == "" or (isinstance(value, float) and np.isnan(value)):
            value = None
        source = self._gathered.source(name, row)
        return Fact(name, str(capfirst(field.verbose_name)), value, _words(field, value), source)

    def _rule(self, item: str) -> str:
        rules = self._screening.rules
        scaled = {
            "pier_height": f"H / {figure(rules['full_pier_height_m'])} m",
            "pier_heights": f"(r − 1) / {figure(rules['full_pier_height_ratio'] - 1)}",
        }
        return scaled.get(item, "")

    def _notes(self, item: str, row: int) -> Iterator[str]:
        unit, settled = self._stock.units.take([row]), self._screening.motc.factors[item].known[row]
        if item == "design_date" and not settled and not np.isnan(unit.design_year[0]):
            yield _(
                "The step falls within this year. Until the month is given, the earlier counts."
            )
        elif item == "seat_length" and not np.isnan(n := self._screening.seats.required_cm[row]):
            yield f"N = {n:.1f} cm"
        elif item == "zone" and not settled and unit.seismic_zone[0]:
            yield _("The zones of 1995 have been redrawn. Give today's coefficient.")
        elif item == "cracks" and not settled and not np.isnan(unit.crack_degree[0]):
            yield _("The last periodic inspection did not see every pier and footing.")
        elif item == "scour":
            yield from self._notes_on_scour(unit, settled)

    @staticmethod
    def _notes_on_scour(unit: Any, settled: bool) -> Iterator[str]:
        allowed_m, exposed_m = motc.allowable_scour_m(unit)[0], unit.exposed_scour_m[0]
        if np.isnan(unit.allowable_scour_m[0]) and not np.isnan(allowed_m):
            yield _("Allowable by rule: %(depth)s m.") % {"depth": figure(allowed_m)}
        if allowed_m < motc.LEAST_ALLOWANCE_M and exposed_m > 0:
            yield _("So small an allowance counts as %(depth)s m.") % {
                "depth": motc.LEAST_ALLOWANCE_M
            }
        if not settled and unit.scour_may_be_worse[0] == 1 and not np.isnan(exposed_m):
            yield _("An inspection did not see a foundation, or found scour and gave no depth.")
        if not settled:
            yield _("1 stands for scour to the allowable depth. The true factor may be higher.")

    def _seat(self, row: int) -> Seat:
        check = self._screening.seats
        required = None if np.isnan(check.required_cm[row]) else float(check.required_cm[row])
        reasons = [str(wording.REASONS[name]) for name, of in check.reasons.items() if of[row]]
        advised = [round(m * required, 6) for m in seats.ADVISED_MULTIPLES] if required else []
        names = ("skew_deg", "curved", "pier_period_s", "liquefaction_index")
        single = self._stock.units.spans[row] == 1
        facts = [self._fact(name, row) for name in names if not (single and "pier" in name)]
        length: Any = self._fact("seat_length_cm", row).value
        return Seat(
            str(check.verdict[row]),
            length,
            required,
            advised if reasons else [],
            reasons,
            [] if reasons else [fact.label for fact in facts if fact.value is None],
        )


def _words(field: Any, value: Any) -> str:
    if value is None:
        return _("unknown")
    if field.get_internal_type() == "BooleanField":
        return _("Yes") if value else _("No")
    if field.name.endswith(("_year", "year_built")):
        return f"{value:.0f}"
    words: Mapping[Any, Any] = {"fitted": _("Fitted, state unknown"), **dict(field.flatchoices)}
    return str(words.get(value) or figure(value))
