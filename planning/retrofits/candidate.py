"""One asset's place in the seismic priority list, and the words that explain it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from math import isnan
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from assets.models import Asset
from core.figures import percent
from core.tables.cells import Label
from planning.retrofits.choices import GAINS_NOTHING, Level, Pricing
from planning.retrofits.figures import PRICINGS, Prices, assumed_facts
from planning.retrofits.methods import cost, priority
from seismic.columnar import Columns
from seismic.screening.choices import Sheet, Verdict
from seismic.tables import ASSUMED

_LEVELS = tuple(map(Level, priority.LEVELS))


@dataclass(frozen=True, slots=True)
class Candidate:
    """Every amount is in `currency`, at the prices of `price_year`. None is unknown, not zero."""

    asset_id: int
    site_id: int
    route: str
    level: Level
    pricing: Pricing
    cost: Decimal | None  # the total
    direct_cost: Decimal | None
    share_of_new: float | None  # the direct cost, of a new bridge's
    annual_loss: float | None
    loss_avoided: float | None  # a year
    bridge_class: str
    haz_type: int  # 0: it has none
    area_m2: float | None
    restated_from: int | None  # the price year of the owner's rebuild cost, if that was moved
    assumed: tuple[str, ...]  # the register's fields that were unknown, and bear on the figures
    score: float | None  # of the screening, with the unknown items at their worst
    score_low: float | None
    sheet: str
    evaluation: str  # the verdict of its detailed evaluations. A deficient one sets the level.
    check: str  # what a harbour structure's check found
    prices: Prices = field(compare=False, repr=False)

    @property
    def currency(self) -> str:
        return self.prices.currency

    @property
    def price_year(self) -> int:
        return self.prices.year

    @property
    def unpriced(self) -> str:
        """Why its cost cannot be set against its benefit, in words; blank if it can."""
        return "" if self.pricing == Pricing.PRICED else str(self.pricing.label)

    @property
    def retrofit_unknown(self) -> bool:
        return "retrofitted" in self.assumed

    @property
    def gains_nothing(self) -> bool:
        return self.pricing in GAINS_NOTHING

    @property
    def over_limit(self) -> bool | None:
        """The 45% flag."""
        share = self.share_of_new
        return None if share is None else bool(cost.over_limit(share, self.prices.rates))

    @property
    def avoided_per_dollar(self) -> float | None:
        if self.loss_avoided is None or self.cost is None:
            return None
        return self.loss_avoided / float(self.cost)

    @property
    def build_up(self) -> dict[str, Decimal]:
        """By the names of `methods.cost.LINES`. Empty if it has no cost."""
        if self.cost is None:
            return {}
        lines = self.prices.build_up(np.array([self.haz_type]), np.array([self.area_m2]))
        return {name: Decimal(int(amounts[0])) for name, amounts in lines.items()}

    @property
    def reasons(self) -> list[str]:
        """What decides its rank, then what to bear in mind."""
        return [self.level_reason, self.yield_reason, *self.caveats]

    @property
    def level_reason(self) -> str:
        if self.level == Level.UNSCREENED:
            return _("Not screened: its risk is unknown")
        if self.score is None:
            return self.check
        ends = dict.fromkeys(f"{round(each, 1):g}" for each in (self.score_low or 0, self.score))
        facts = {"sheet": Sheet(self.sheet).label, "score": "–".join(ends)}
        scored = _("%(sheet)s score %(score)s") % facts
        return f"{self._evaluated} · {scored}" if self.evaluation == Verdict.DEFICIENT else scored

    @property
    def _evaluated(self) -> str:
        return _about(_("Detailed evaluation"), Verdict(self.evaluation).label)

    @property
    def yield_reason(self) -> str:
        if self.unpriced:
            return self.unpriced
        share = percent(self.avoided_per_dollar, 2)
        return _("Avoids a loss of %(share)s of its cost each year") % {"share": share}

    @property
    def caveats(self) -> list[str]:
        found = []
        if self.evaluation == Verdict.ADEQUATE:
            found.append(self._evaluated)
        if self.over_limit:
            text = _("Direct cost is %(share)s of a new bridge's: consider rebuilding")
            found.append(text % {"share": percent(self.share_of_new, 1)})
        if self.restated_from:
            text = _("The owner's rebuild cost is restated from %(year)s prices")
            found.append(text % {"year": self.restated_from})
        if self.assumed:
            found.append(_about(ASSUMED.label, ASSUMED.type.in_words(" ".join(self.assumed))))
        return found


@dataclass(frozen=True)
class Ranked:
    rank: int
    asset: Asset
    candidate: Candidate

    @property
    def level(self) -> Level:
        return self.candidate.level

    @property
    def reasons(self) -> list[str]:
        return self.candidate.reasons


def from_columns(
    columns: Columns,
    places: Mapping[int, tuple[int, str]],
    checked: Mapping[int, Any],
    prices: Prices,
) -> Iterator[Candidate]:
    """`places` has each asset's site and route. One that it lacks has left the register."""
    for cells in zip(*(values.tolist() for values in columns.values()), strict=True):
        row = dict(zip(columns, cells, strict=True))
        if (pk := row["id"]) in places:
            yield Candidate(
                pk,
                *places[pk],
                level=_LEVELS[row["level"]],
                pricing=PRICINGS[row["pricing"]],
                cost=_dollars(row["total"]),
                direct_cost=_dollars(row["direct"]),
                share_of_new=_known(row["share_of_new"]),
                annual_loss=_known(row["loss"]),
                loss_avoided=_known(row["avoided"]),
                bridge_class=row["bridge_class"],
                haz_type=row["haz_type"],
                area_m2=_known(row["area_m2"]),
                restated_from=row["restated_from"] or None,
                assumed=assumed_facts(row["assumed"]),
                score=_known(row["score"]),
                score_low=_known(row["score_low"]),
                sheet=row["sheet"],
                evaluation=row["evaluation"],
                check=str(checked[pk].reason) if pk in checked else "",
                prices=prices,
            )


def _about(subject: Label, text: Label) -> str:
    return _("%(subject)s: %(text)s") % {"subject": subject, "text": text}


def _known(value: float) -> float | None:
    return None if isnan(value) else value


def _dollars(amount: float) -> Decimal | None:
    return None if isnan(amount) else Decimal(int(amount))
