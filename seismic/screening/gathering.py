"""The register, the inspections and the engineer's entries, as the arrays that the methods read.

An entry wins over the register. It never hides what an inspection found: of cracks, scour and
restrainers the worse is taken.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from itertools import groupby
from typing import Any

import numpy as np
from django.db.models import QuerySet
from numpy.typing import NDArray

from assets.choices import Kind
from assets.methods import layout
from assets.models import Asset
from core.text import fold
from seismic.columnar import Columns
from seismic.methods._data import Flags, Ints
from seismic.screening import inspected
from seismic.screening.choices import Source
from seismic.screening.inspected import Seen, Stretch
from seismic.screening.methods.facts import Units, looked_up
from seismic.screening.methods.screening import Bridges, Capacities, Stock
from seismic.screening.models import Evaluation, ScreeningFacts, VibrationUnit

_SOURCES = list(Source)
_ALSO_READ = ("id", "site_id", "use", "foundation", "daily_traffic_pcu")


@dataclass(frozen=True)
class Gathered:
    stock: Stock
    asset_ids: Ints
    site_ids: Ints
    stretches: list[Stretch]  # these two are of the stock's units
    entries: list[dict[str, Any]]  # empty for a unit that nobody entered
    _sources: Columns

    def source(self, fact: str, row: int) -> Source:
        """Of a unit's fact or a bridge's, by its row in the stock."""
        return _SOURCES[self._sources[fact][row]]

    def unit_labels(self) -> list[str]:
        """Blank for a whole bridge that has no units entered."""
        return [
            entry.get("code") or (f"S{first}–S{last}" if first else "")
            for entry, (_asset, first, last, _spans) in zip(
                self.entries, self.stretches, strict=True
            )
        ]


def gather(assets: QuerySet[Asset]) -> Gathered:
    """Of the bridges among these assets."""
    bridges = assets.filter(kind=Kind.BRIDGE).order_by()
    names = [*{*_shared(Asset, Units), *_shared(Asset, Bridges), *_ALSO_READ}]
    layouts = dict(bridges.exclude(span_layout="").values_list("pk", "span_layout"))
    register = _arrays(Asset, names, bridges.order_by("pk").values_list(*names))
    ids = register["id"].astype(np.int64)

    stretches, entries = _vibration_units(bridges, ids, register["spans"])
    owners = np.searchsorted(ids, [each.asset_id for each in stretches])
    units = _Sourced(len(owners))
    _from_register(units, {name: values[owners] for name, values in register.items()})
    units.put("span_m", [_longest_span_m(each, layouts) for each in stretches], Source.REGISTER)
    _from_entries(units, entries)
    _from_inspections(units, inspected.of(bridges, stretches))

    whole = _of_whole_bridges(bridges, ids, register)
    evaluations = standing_evaluations(Evaluation.objects.filter(asset__in=bridges))
    row_of = {pk: row for row, pk in enumerate(ids.tolist())}
    evaluations = [each for each in evaluations if each.asset_id in row_of]
    capacities: dict[str, Any] = {
        "mode": [each.mode for each in evaluations],
        "collapse_pga": [each.effective_collapse_pga for each in evaluations],
        "capacity_ratio": [each.capacity_ratio for each in evaluations],
    }
    stock = Stock(
        Bridges(**whole.values),
        Units(**units.values),
        Capacities(**capacities),
        owners,
        np.array([row_of[each.asset_id] for each in evaluations], np.int64),
    )
    site_ids = register["site_id"].astype(np.int64)
    return Gathered(stock, ids, site_ids, stretches, entries, units.sources | whole.sources)


def standing_evaluations(evaluations: Iterable[Evaluation]) -> list[Evaluation]:
    """Those of the latest date, for each bridge, mode and place."""
    alike = defaultdict(list)
    for each in evaluations:
        alike[each.asset_id, each.mode, fold(each.place)].append(each)
    latest = {key: max(each.date for each in group) for key, group in alike.items()}
    return [each for key, group in alike.items() for each in group if each.date == latest[key]]


class _Sourced:
    """Facts, and where each value came from. What is put later covers what was there."""

    def __init__(self, rows: int) -> None:
        self.values: Columns = {}
        self.sources: Columns = defaultdict(lambda: np.full(rows, _SOURCES.index(Source.UNKNOWN)))

    def put(self, name: str, new: Any, source: Source, where: Flags | bool = True) -> None:
        """An unknown covers nothing."""
        new = np.asarray(new)
        blank = "" if new.dtype.kind == "U" else np.nan
        taken = _known(new) & where
        self.values[name] = np.where(taken, new, self.values.get(name, blank))
        self.sources[name] = np.where(taken, _SOURCES.index(source), self.sources[name])

    def forget(self, name: str, where: Flags) -> None:
        self.values[name][where] = "" if self.values[name].dtype.kind == "U" else np.nan
        self.sources[name][where] = _SOURCES.index(Source.UNKNOWN)

    def entered(self, name: str) -> Flags:
        return self.sources[name] == _SOURCES.index(Source.ENTERED)


def _from_register(units: _Sourced, register: Columns) -> None:
    fitted, hinges = register["restrainers"], register["hinges"]
    inferred = {
        "shallow_share": looked_up(register["foundation"], {"shallow": 1, "deep": 0}),
        "span_m": np.where(register["spans"] == 1, register["length_m"], np.nan),
        "hinge": np.minimum(hinges, 1),
    }
    stated = {name: register[name] for name in _shared(Asset, Units)} | {
        "span_m": register["max_span_m"],
        "restrainers": np.select([fitted == 1, fitted == 0], ["fitted", "none"], ""),
    }
    for name, values in (*inferred.items(), *stated.items()):
        units.put(name, values, Source.REGISTER)


def _from_entries(units: _Sourced, entries: Sequence[dict[str, Any]]) -> None:
    names = _shared(VibrationUnit, Units)
    entered = _spread(VibrationUnit, names, entries)
    by_type = looked_up(entered["foundation_type"], {"spread": 1, "pile": 0, "caisson": 0})
    for name, values in (("shallow_share", by_type), *entered.items()):
        units.put(name, values, Source.ENTERED)
    # A unit with a date of its own, such as a widening, is not of the bridge's era.
    units.forget("code_era", units.entered("design_year"))
    units.forget("year_built", _known(units.values["design_year"]))


def _from_inspections(units: _Sourced, seen: Sequence[Seen]) -> None:
    def column(name: str, dtype: type = bool) -> NDArray[Any]:
        return np.array([getattr(each, name) for each in seen], dtype)

    def put(name: str, new: Any, where: Flags | bool = True) -> None:
        units.put(name, new, Source.INSPECTION, where)

    def put_if_worse(name: str, found: NDArray[Any]) -> None:
        put(name, found, ~(units.values[name] >= found))

    piers, foundations = column("piers"), column("foundations")
    all_seen = foundations & (piers | (units.values["spans"] == 1))
    put("cracks_may_be_worse", 1.0, ~all_seen & ~units.entered("crack_degree"))
    uncracked = np.where(piers | all_seen, 1, np.nan)
    put_if_worse("crack_degree", np.fmax(column("crack_degree", float), uncracked))

    recorded, unmeasured = units.values["exposed_scour_m"], column("scour_unmeasured")
    doubtful = (unmeasured & ~(recorded > 0)) | (~foundations & np.isnan(recorded))
    put("scour_may_be_worse", 1.0, doubtful)
    unscoured = np.where(foundations & ~unmeasured, 0, np.nan)
    put_if_worse("exposed_scour_m", np.fmax(column("scour_m", float), unscoured))
    put("foundation_damaged", 1.0, column("foundation_damaged"))

    state = units.values["restrainers"]
    put("restrainers", "sound", (state == "fitted") & column("restrainers"))
    put("restrainers", "faulty", (state != "none") & column("restrainers_faulty"))


def _of_whole_bridges(bridges: QuerySet[Asset], ids: Ints, register: Columns) -> _Sourced:
    whole = _Sourced(len(ids))
    known = {name: register[name] for name in _shared(Asset, Bridges)} | {
        "daily_vehicles": register["daily_traffic_pcu"],
        "facility_crossed": np.where(register["use"] == "river", "stream", ""),
    }
    for name, values in known.items():
        whole.put(name, values, Source.REGISTER)
    names = _shared(ScreeningFacts, Bridges)
    stored = ScreeningFacts.objects.filter(asset__in=bridges).values("asset", *names)
    by_asset = {row["asset"]: row for row in stored}
    entries = [by_asset.get(pk, {}) for pk in ids.tolist()]
    for name, values in _spread(ScreeningFacts, names, entries).items():
        whole.put(name, values, Source.ENTERED)
    return whole


def _vibration_units(
    bridges: QuerySet[Asset], ids: Ints, spans: NDArray[Any]
) -> tuple[list[Stretch], list[dict[str, Any]]]:
    """Those entered, and one for each run of spans that they leave out."""
    entered: defaultdict[int, list[Any]] = defaultdict(list)
    for row in VibrationUnit.objects.filter(asset__in=bridges).values():
        entered[row["asset_id"]].append(row)
    stretches: list[Stretch] = []
    entries: list[dict[str, Any]] = []
    for pk, count in zip(ids.tolist(), np.nan_to_num(spans).astype(int).tolist(), strict=True):
        own = entered.get(pk, [{}])
        ranges = [(each.get("first_span"), each.get("last_span")) for each in own]
        gaps = [*_gaps(ranges, count)]
        stretches += [Stretch(pk, first, last, count or None) for first, last in (*ranges, *gaps)]
        entries += own + [{} for _gap in gaps]
    return stretches, entries


def _gaps(ranges: Sequence[tuple[Any, Any]], spans: int) -> Iterator[tuple[int, int]]:
    if not all(first for first, _last in ranges):
        return
    covered = {span for first, last in ranges for span in range(first, last + 1)}
    for is_covered, run in groupby(range(1, spans + 1), covered.__contains__):
        if not is_covered:
            numbers = list(run)
            yield numbers[0], numbers[-1]


def _longest_span_m(stretch: Stretch, layouts: dict[int, str]) -> float:
    if not (stretch.first_span and stretch.asset_id in layouts):
        return np.nan
    lengths_m = layout.read(layouts[stretch.asset_id]).lengths_m
    return max(lengths_m[stretch.first_span - 1 : stretch.last_span], default=np.nan)


def _shared(model: Any, record: Any) -> list[str]:
    """The facts of a method's record that a model keeps under the same names."""
    kept = {field.name for field in model._meta.concrete_fields}
    return [field.name for field in fields(record) if field.name in kept]


def _arrays(model: Any, names: Sequence[str], rows: Iterable[Sequence[Any]]) -> Columns:
    columns = list(zip(*rows, strict=True)) or [()] * len(names)
    is_text = (model._meta.get_field(name).get_internal_type() == "CharField" for name in names)
    return {
        name: np.array(values, np.str_ if text else np.float64)
        for name, values, text in zip(names, columns, is_text, strict=True)
    }


def _spread(model: Any, names: Sequence[str], entries: Sequence[dict[str, Any]]) -> Columns:
    """Arrays with a row for each entry, which is unknown where the entry is empty."""
    blank = [model._meta.get_field(name).get_default() for name in names]
    filled = np.array([bool(entry) for entry in entries], bool)
    rows = [blank, *([entry[name] for name in names] for entry in entries if entry)]
    places = np.cumsum(filled) * filled
    return {name: values[places] for name, values in _arrays(model, names, rows).items()}


def _known(values: NDArray[Any]) -> Flags:
    return values != "" if values.dtype.kind == "U" else ~np.isnan(values)
