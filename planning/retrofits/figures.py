"""Each asset's level, retrofit cost and loss avoided, as arrays, from the standing results.

Unpacking the results is most of a list's work, so it is remembered for as long as the same runs
and settings stand. The register is never remembered: each reader joins these figures to it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.models import Site
from planning.methods import escalation
from planning.retrofits import parameters
from planning.retrofits.choices import GAINS_NOTHING, Pricing
from planning.retrofits.methods import cost, priority
from seismic import standing
from seismic.choices import ANNUAL
from seismic.columnar import Columns
from seismic.methods.loss import ASSUMABLE
from seismic.models import Standing
from seismic.screening import queries as screening
from seismic.screening.choices import Verdict
from seismic.screening.services import SCREENING

PRICINGS = tuple(Pricing)
_LEVEL = {name: place for place, name in enumerate(priority.LEVELS)}
_READ = (
    *("id", "made_up", "assessed", "assumed", "bridge_class", "haz_type", "retrofitted", "area_m2"),
    *("rebuild_cost", "loss", "loss_retrofitted", "currency", "price_year"),
)
# The columns of each run, with what they hold for an asset that the run does not have.
_UNPRICED = {
    "pricing": PRICINGS.index(Pricing.NOT_RUN),
    "bridge_class": "",
    "haz_type": 0,
    "restated_from": 0,
    "assumed": 0,  # a bit for each fact: see `assumed_facts`
    "made_up": False,
    **dict.fromkeys(("area_m2", "direct", "total", "share_of_new", "loss", "avoided"), np.nan),
}
_UNSCREENED = {
    "level": _LEVEL["unscreened"],
    "sheet": "",
    "evaluation": Verdict.NONE.value,
    "score": np.nan,
    "score_low": np.nan,
}


@dataclass(frozen=True)
class Prices:
    """The rates, and the price year in which every amount is given."""

    rates: cost.Rates
    inflation: float
    year: int

    @classmethod
    def in_force(cls, year: int | None = None) -> "Prices":
        rates = parameters.rates()
        return cls(rates, parameters.terms().inflation, year or rates.price_year)

    @property
    def currency(self) -> str:
        return self.rates.currency

    def factor(self, from_year: int) -> float:
        return float(escalation.factor(from_year, self.year, Decimal(str(self.inflation))))

    def build_up(self, types: NDArray[Any], area_m2: NDArray[Any]) -> Columns:
        return cost.build_up(types, area_m2, self.rates, self.factor(self.rates.price_year))


@dataclass(frozen=True)
class Figures:
    prices: Prices
    priced: Columns  # each has `id`, in rising order
    screened: Columns

    def of(self, ids: NDArray[Any], harbour: NDArray[Any], checked: Mapping[int, Any]) -> Columns:
        """These assets' columns, in order of priority. `checked` has harbour structures' levels."""
        columns = _joined(ids, self.priced, _UNPRICED) | _joined(ids, self.screened, _UNSCREENED)
        columns["pricing"][harbour] = PRICINGS.index(Pricing.HARBOUR)
        _heed_evaluations(columns)
        for row in np.flatnonzero(harbour):
            if check := checked.get(int(ids[row])):
                columns["level"][row] = _LEVEL[check.level]
        columns |= {"id": ids, "yield": columns["avoided"] / columns["total"]}
        columns["yield"][columns["avoided"] == 0] = 0
        order = priority.order(*(columns[name] for name in ("level", "yield", "loss", "score")))
        return {name: values[order] for name, values in columns.items()}

    @cached_property
    def leaders(self) -> NDArray[Any]:
        """The ids of the bridges that call for action, in order of priority."""
        ids = np.union1d(self.priced["id"], self.screened["id"])
        columns = self.of(ids, np.zeros(len(ids), bool), {})
        return columns["id"][calling_for_action(columns)]


def _heed_evaluations(columns: Columns) -> None:
    """A calculation that finds a bridge wanting outweighs its score, and what its class implies."""
    deficient = columns["evaluation"] == Verdict.DEFICIENT.value
    columns["level"][deficient] = _LEVEL["at_once"]
    belied = deficient & np.isin(columns["pricing"], [PRICINGS.index(p) for p in GAINS_NOTHING])
    columns["pricing"][belied] = PRICINGS.index(Pricing.NEEDS_DESIGN)
    columns["avoided"][belied] = np.nan


def calling_for_action(columns: Columns) -> NDArray[Any]:
    """Which rows have an urgent level, or a retrofit that is known to gain."""
    return (columns["level"] <= _LEVEL["soon"]) | (columns["yield"] > 0)


@dataclass(frozen=True)
class _Basis:
    """Two bases with one key give the same figures."""

    key: str
    sites: Sequence[Site] = field(compare=False)
    prices: Prices = field(compare=False)


def figures(sites: Sequence[Site], price_year: int | None = None) -> Figures:
    prices = Prices.in_force(price_year)
    runs = Standing.objects.filter(kind__in=(ANNUAL, SCREENING), site__in=sites)
    key = [*runs.order_by("kind", "site").values_list("kind", "site", "job", "read_at"), prices]
    return _figures(_Basis(repr(key), sites, prices))


@lru_cache(maxsize=8)
def _figures(basis: _Basis) -> Figures:
    annual = standing.current(ANNUAL, basis.sites).columns(_READ)
    levels = screening.levels(basis.sites)
    screened = {
        "id": np.array([*levels], np.int64),
        "level": np.array([_LEVEL[each.level] for each in levels.values()], np.int64),
        "sheet": np.array([each.sheet.value for each in levels.values()], np.str_),
        "evaluation": np.array([each.evaluation.value for each in levels.values()], np.str_),
        "score": np.array([each.score for each in levels.values()], float),
        "score_low": np.array([each.score_low for each in levels.values()], float),
    }
    priced = _priced(annual, basis.prices) if annual else {"id": np.array([], np.int64)}
    return Figures(basis.prices, _by_id(priced), _by_id(screened))


def _priced(annual: Columns, prices: Prices) -> Columns:
    factor = _restating(annual, prices)
    loss, after = annual["loss"], annual["loss_retrofitted"]
    types = np.nan_to_num(annual["haz_type"]).astype(np.int64)
    lines = prices.build_up(types, annual["area_m2"])
    seismic = np.char.endswith(annual["bridge_class"], "S") | (annual["retrofitted"] == 1)
    no_gain = after >= loss
    why = {  # the first that holds
        Pricing.HARBOUR: types == 0,
        Pricing.ALREADY_SEISMIC: seismic,
        Pricing.NO_GAIN: no_gain,
        Pricing.NO_AREA: ~(lines["total"] > 0),
        Pricing.NOT_ASSESSED: ~annual["assessed"],
        Pricing.NO_REBUILD_COST: np.isnan(loss - after),
        Pricing.OTHER_CURRENCY: np.isnan(factor),
    }
    gains_nothing = (types > 0) & (seismic | no_gain)
    # A bridge that was not assessed has no class, so its type is no more than a guess.
    costed = ~gains_nothing & (lines["total"] > 0) & annual["assessed"]
    direct, total = (np.where(costed, lines[name], np.nan) for name in ("direct", "total"))
    restated = ~np.isnan(factor) & (annual["price_year"] != prices.rates.price_year)
    restated &= annual["price_year"] != prices.year
    return {
        **{name: annual[name] for name in ("id", "made_up", "bridge_class", "area_m2")},
        "pricing": np.select([*why.values()], [PRICINGS.index(each) for each in why], 0),
        "haz_type": types,
        "restated_from": np.where(restated, annual["price_year"], 0).astype(np.int64),
        "assumed": np.where(costed, annual["assumed"] @ (1 << np.arange(len(ASSUMABLE))), 0),
        "direct": direct,
        "total": total,
        "share_of_new": cost.share_of_new(direct, annual["rebuild_cost"] * factor, prices.rates),
        "loss": loss * factor,
        "avoided": np.where(gains_nothing, 0, (loss - after) * factor),
    }


@cache
def assumed_facts(bits: int) -> tuple[str, ...]:
    """The fields of the register that were unknown, and bear on a cost or a benefit."""
    return tuple(name for place, name in enumerate(ASSUMABLE) if bits >> place & 1)


def _restating(annual: Columns, prices: Prices) -> NDArray[Any]:
    """What brings each asset's amounts to the price year. NaN: no exchange rate is assumed."""
    years = np.where(annual["currency"] == prices.currency, annual["price_year"], np.nan)
    factors = np.full(len(years), np.nan)
    for year in np.unique(years[years > 0]):
        factors[years == year] = prices.factor(int(year))
    return factors


def _by_id(columns: Columns) -> Columns:
    order = np.argsort(columns["id"])
    return {name: values[order] for name, values in columns.items()}


def _joined(ids: NDArray[Any], columns: Columns, blanks: Mapping[str, Any]) -> Columns:
    if not len(columns["id"]):
        return {name: np.full(len(ids), blank) for name, blank in blanks.items()}
    rows = np.searchsorted(columns["id"], ids).clip(max=len(columns["id"]) - 1)
    found = columns["id"][rows] == ids
    return {name: np.where(found, columns[name][rows], blank) for name, blank in blanks.items()}
