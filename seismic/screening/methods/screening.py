"""All the screening methods at once, over a stock of bridges."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from seismic.methods._data import Flags, Floats, Ints, Words
from seismic.screening.methods import caltrans, demand, japanese, motc, seats, triage
from seismic.screening.methods.facts import (
    NUMBER,
    WORD,
    Facts,
    Range,
    Rules,
    Units,
    looked_up,
    read,
)

#: Raised whenever the same inputs and rules would give another result.
VERSION = 1
RULES: Rules = {**motc.RULES, **seats.RULES, **demand.RULES}
DEFICIENCIES = tuple(read("retrofits")["deficiencies"])

_ZONES_1995 = motc.DATA["zones"]["1995"]
_OUTSIDE_THE_METHOD = ("arch", "truss", "cable_stayed", "suspension")
_LONGEST_SPAN_M = 150


@dataclass
class Bridges(Facts):
    """What holds for a whole bridge."""

    structure_type: Words = WORD
    length_m: Floats = NUMBER
    max_span_m: Floats = NUMBER
    hinges: Floats = NUMBER
    rock_pga: Floats = NUMBER
    high_risk_soil: Floats = NUMBER
    daily_vehicles: Floats = NUMBER
    facility_crossed: Words = WORD
    route_carried: Words = WORD
    detour_km: Floats = NUMBER
    monolithic_abutments: Floats = NUMBER
    japanese_pa: Floats = NUMBER
    japanese_pb: Floats = NUMBER
    japanese_pc: Floats = NUMBER
    japanese_pd: Floats = NUMBER
    design_zone_pga: Floats = NUMBER
    remaining_life_years: Floats = NUMBER


@dataclass
class Capacities(Facts):
    """The results of detailed evaluations."""

    mode: Words = WORD  # one of `DEFICIENCIES`
    collapse_pga: Floats = NUMBER
    capacity_ratio: Floats = NUMBER


@dataclass(frozen=True)
class Stock:
    bridges: Bridges
    units: Units
    capacities: Capacities
    unit_owners: Ints  # each unit's row of `bridges`: ascending, and every bridge has a unit
    capacity_owners: Ints

    def arrays(self) -> dict[str, NDArray[Any]]:
        """All of it, for storing."""
        found = {"unit_owners": self.unit_owners, "capacity_owners": self.capacity_owners}
        for part in ("bridges", "units", "capacities"):
            found |= {f"{part}.{name}": a for name, a in vars(getattr(self, part)).items()}
        return found

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]]) -> Self:
        def part(name: str, record: Any) -> Any:
            return record(**{f.name: arrays[f"{name}.{f.name}"] for f in fields(record)})

        parts = (part("bridges", Bridges), part("units", Units), part("capacities", Capacities))
        return cls(*parts, arrays["unit_owners"], arrays["capacity_owners"])


class Screening:
    """The workings are by unit, and `by_bridge` gives each bridge the worst of its units."""

    def __init__(self, stock: Stock, rules: Rules = RULES) -> None:
        self.stock, self.rules = stock, rules
        bridges, units = stock.bridges, stock.units
        self._starts = np.searchsorted(stock.unit_owners, np.arange(len(bridges.length_m)))

        self.motc = motc.score(units, rules)
        self.seats = seats.check(units, rules)
        self.triage = triage.triage(units)
        self.caltrans_facts = _for_caltrans(bridges.take(stock.unit_owners), units)
        self.caltrans_factors = caltrans.factors(self.caltrans_facts)

        self.japanese = japanese.rank(
            bridges.japanese_pa, bridges.japanese_pb, bridges.japanese_pc, bridges.japanese_pd
        )
        zone = motc.zone_coefficient(units)
        self.zone_assumed = self._most(np.isnan(zone))
        self.zone_pga = self._most(np.nan_to_num(zone, nan=max(_ZONES_1995.values())))
        self.life_years = np.nan_to_num(
            bridges.remaining_life_years, nan=rules["service_life_years"]
        )
        self.demand = demand.demand_pga(self.zone_pga, self.life_years, rules)
        self.margins = demand.margin(
            stock.capacities.collapse_pga,
            stock.capacities.capacity_ratio,
            self.demand.high[stock.capacity_owners],
        )

    def by_bridge(self) -> dict[str, NDArray[Any]]:
        bridges = self.stock.bridges
        rating = caltrans.rating(
            {name: Range(*map(self._most, f)) for name, f in self.caltrans_factors.items()}
        )
        seat = looked_up(self.seats.verdict, {word: n for n, word in enumerate(seats.VERDICTS)})
        longest_m = np.fmax(bridges.max_span_m, self._most(np.nan_to_num(self.stock.units.span_m)))
        spans = self._most(np.nan_to_num(self.stock.units.spans, nan=np.inf))
        longest_m = np.fmax(longest_m, bridges.length_m / spans)
        return {
            **self._sheets(),
            "caltrans": rating.high,
            "caltrans_low": rating.low,
            "japanese_rank": self.japanese.rank,
            **self._triage(),
            "seat_check": np.take(seats.VERDICTS, self._least(seat).astype(int)),
            **self._evaluations(),
            "deficiencies": self._deficiencies(),
            "outside_method": np.isin(bridges.structure_type, _OUTSIDE_THE_METHOD)
            | (longest_m > _LONGEST_SPAN_M),
        }

    def _sheets(self) -> dict[str, NDArray[Any]]:
        lows, highs = np.stack([*self.motc.sheets.values()], axis=-1)  # each (units, sheets)
        score, score_low = self._most(highs).max(axis=1), self._most(lows).max(axis=1)
        # Of sheets that tie, the one with the most points that are certain governs.
        owners = np.repeat(self.stock.unit_owners, len(motc.SHEETS))
        worst_first = np.lexsort((-lows.ravel(), -highs.ravel(), owners))
        unit, sheet = np.divmod(worst_first[self._starts * len(motc.SHEETS)], len(motc.SHEETS))
        found = {
            "level": motc.level(score),
            "level_low": motc.level(score_low),
            "score": score,
            "score_low": score_low,
            "sheet": np.take([*motc.SHEETS], sheet),
            "unit_row": unit,
            "unknown_items": np.sum([self._most(~f.known) for f in self.motc.factors.values()], 0),
        }
        for name, (low, high) in self.motc.sheets.items():
            found |= {name: self._most(high), f"{name}_low": self._most(low)}
        return found

    def _triage(self) -> dict[str, NDArray[Any]]:
        group, stated = self._least(self.triage.group), self.stock.bridges.design_zone_pga
        of_zone = self._least(looked_up(self.stock.units.seismic_zone, _ZONES_1995))
        designed = np.where(np.isnan(stated), of_zone, stated)
        rise = self.zone_pga - np.nan_to_num(designed, nan=min(_ZONES_1995.values()))
        by_rise = group == triage.GROUPS.index("later_multi_span")
        return {
            "triage_group": np.take(triage.GROUPS, group),
            "zone_rise": np.where(by_rise, np.round(rise, 9), np.nan),
            "triage_assumed": self._most(self.triage.assumed)
            | (by_rise & (self.zone_assumed | np.isnan(designed))),
            "first_works": self._most(self.triage.first_works),
        }

    def _evaluations(self) -> dict[str, NDArray[Any]]:
        least = np.full(len(self._starts), np.nan)
        np.fmin.at(least, self.stock.capacity_owners, self.margins)
        return {
            "demand_pga": self.demand.high,
            "zone_assumed": self.zone_assumed,
            "capacity_ratio": least,
            "evaluation": np.select([least < 1, least >= 1], ["deficient", "adequate"], "none"),
        }

    def _deficiencies(self) -> Flags:
        """(bridges, `DEFICIENCIES`): what the known facts or an evaluation show. No guesses."""
        units, factors = self.stock.units, self.motc.factors
        columns = [factors[item].low > 0 for item in ("hoops", "cutoff_hoops", "pier_aspect")]
        shown = {
            "unseating": np.isin(self.seats.verdict, ("short", "below_advised"))
            | np.isin(units.restrainers, ("none", "faulty")),
            "column_shear": np.any(columns, axis=0),
            "liquefaction": self.seats.reasons["liquefiable"],
            "scour": units.exposed_scour_m > 0,
        }
        found = np.zeros((len(self._starts), len(DEFICIENCIES)), bool)
        for column, name in enumerate(DEFICIENCIES):
            if name in shown:
                found[:, column] = self._most(shown[name])
            failing = (self.stock.capacities.mode == name) & (self.margins < 1)
            found[self.stock.capacity_owners[failing], column] = True
        return found

    def _most(self, of_units: NDArray[Any]) -> NDArray[Any]:
        return np.maximum.reduceat(of_units, self._starts)

    def _least(self, of_units: NDArray[Any]) -> NDArray[Any]:
        return np.minimum.reduceat(of_units, self._starts)


def _for_caltrans(bridges: Bridges, units: Units) -> caltrans.Bridges:
    """One for each unit; `bridges` has the row of each unit's bridge."""

    def given_or(given: Floats, other: Floats) -> Floats:
        return np.where(np.isnan(given), other, given)

    risky = np.isin(units.ground, ("soft", "basin")) | (units.liquefaction_index > 5)
    safe = (units.ground != "") & (units.liquefaction_index <= 5)
    no_hinge = (units.hinge == 0) | ((units.spans == 1) & np.isnan(units.hinge))
    hinges = np.maximum(bridges.hinges, units.hinge == 1)
    return caltrans.Bridges(
        year=given_or(units.design_year, units.year_built),
        rock_pga=given_or(bridges.rock_pga, motc.zone_coefficient(units)),
        high_risk_soil=given_or(bridges.high_risk_soil, np.select([risky, safe], [1, 0], np.nan)),
        hinges=given_or(hinges, np.where(no_hinge, 0, np.nan)),
        spans=units.spans,
        pier_type=units.pier_type,
        daily_vehicles=bridges.daily_vehicles,
        length_m=bridges.length_m,
        pier_height_m=units.pier_height_m,
        skew_deg=units.skew_deg,
        facility_crossed=bridges.facility_crossed,
        route_carried=bridges.route_carried,
        detour_km=bridges.detour_km,
        monolithic_abutments=bridges.monolithic_abutments,
    )
