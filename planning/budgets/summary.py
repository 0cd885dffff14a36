"""A solution's totals, as the page, the API, the workbook and the PDF all give them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from planning.budgets.choices import Account, Reason, Work
from planning.budgets.methods.amounts import dollars
from planning.budgets.models import Solution
from planning.methods import escalation


class SiteAsItWas(NamedTuple):
    id: int
    code: str
    name: str
    synthetic: bool
    credit: str

    def __str__(self) -> str:
        return f"{self.code} {self.name}".strip()


@dataclass(frozen=True)
class Flow:
    """One year's money, or with no year the whole plan's."""

    year: int | None
    cap: Decimal
    amount: Decimal  # in the money of the year
    base: Decimal  # the same work, in the money of the first year
    by_work: list[Decimal]  # in the order of `Work`
    committed: Decimal  # in earlier plans' work orders

    @property
    def escalation(self) -> Decimal:
        return self.amount - self.base

    @property
    def left(self) -> Decimal:
        return self.cap - self.committed - self.amount


@dataclass(frozen=True)
class Spread:
    """One site's, account's or type of work's money, year by year."""

    key: Any
    label: Any
    amounts: list[Decimal]
    caps: list[Decimal | None]
    committed: list[Decimal]

    @property
    def total(self) -> Decimal:
        return sum(self.amounts, Decimal(0))

    @property
    def code(self) -> str:
        """As a filter takes it."""
        return self.label.code if isinstance(self.label, SiteAsItWas) else self.key

    @property
    def cells(self) -> list[tuple[Decimal, Decimal | None, Decimal]]:
        return list(zip(self.amounts, self.caps, self.committed, strict=True))


class Unfunded(NamedTuple):
    reason: Reason
    candidates: int
    cost: Decimal | None  # if all of them started in the first year


class Shortfall(NamedTuple):
    cap: Any  # the account or the site; blank for the year's whole cap
    amount: Decimal


class Summary:
    """It reads the terms that were solved, which a draft's may no longer be."""

    def __init__(self, solution: Solution) -> None:
        self.solution, self.terms, self.stored = solution, solution.terms, solution.summary
        first = self.terms["start_year"]
        self.years = range(first, first + len(self.terms["caps"]))
        self.currency: str = self.terms["currency"]
        self.counts: dict[str, int] = self.stored["counts"]
        self.sites = [SiteAsItWas(*site) for site in self.stored["sites"]]
        self.benefit, self.worst_first = map(self._known, ("benefit", "worst_first"))
        self.bound: float = self.stored["bound"]
        self.gap: float = self.stored["gap"]

    @property
    def amount(self) -> Decimal:
        """All that it spends."""
        return dollars(sum(cell[-1] for cell in self.stored["cells"]))

    def total(
        self,
        site: int | None = None,
        work: str | None = None,
        account: str | None = None,
        year: int | None = None,
    ) -> Decimal:
        return dollars(self._sums[site, work, account, year])

    def committed(
        self,
        site: int | None = None,
        work: str | None = None,
        account: str | None = None,
        year: int | None = None,
    ) -> Decimal:
        """What earlier plans had ordered, and the solve took off the caps."""
        return dollars(self._committed[site, work, account, year])

    @property
    def inflation(self) -> Decimal:
        return Decimal(str(self.terms["inflation_pct"])) / 100

    @property
    def flows(self) -> list[Flow]:
        flows = []
        for year, cap in zip(self.years, self.terms["caps"], strict=True):
            amount = self.total(year=year)
            rise = amount - amount / escalation.factor(self.years[0], year, self.inflation)
            base = amount - rise.quantize(Decimal(1), ROUND_HALF_UP)
            by_work = [self.total(work=work, year=year) for work in Work.values]
            flows.append(Flow(year, Decimal(cap), amount, base, by_work, self.committed(year=year)))
        return flows

    @property
    def whole(self) -> Flow:
        flows = self.flows
        cap, base = (sum((getattr(f, name) for f in flows), Decimal(0)) for name in ("cap", "base"))
        by_work = [self.total(work=work) for work in Work.values]
        return Flow(None, cap, self.total(), base, by_work, self.committed())

    @property
    def by_site(self) -> list[Spread]:
        caps = self.terms["site_caps"]
        return [self._spread("site", s.id, s, caps.get(str(s.id))) for s in self.sites]

    @property
    def by_account(self) -> list[Spread]:
        caps = self.terms["account_caps"]
        return [self._spread("account", key, name, caps.get(key)) for key, name in Account.choices]

    @property
    def by_work(self) -> list[Spread]:
        return [self._spread("work", key, name, None) for key, name in Work.choices]

    @property
    def unfunded(self) -> list[Unfunded]:
        return [
            Unfunded(Reason(reason), count, None if cost < 0 else dollars(cost))
            for reason, count, cost in self.stored["unfunded"]
        ]

    @property
    def unfunded_count(self) -> int:
        return self.counts["candidates"] - self.counts["funded"]

    @property
    def gain_on_worst_first(self) -> float | None:
        return self.benefit / self.worst_first - 1 if self.benefit and self.worst_first else None

    @property
    def emergency_shortfall(self) -> list[Shortfall]:
        names: dict[str, Any] = {"": "", **dict(Account.choices)}
        names |= {str(site.id): site.code for site in self.sites}
        short = self.stored["emergency_shortfall"]
        return [Shortfall(names[name], dollars(amount)) for _kind, name, amount in short]

    @property
    def curve(self) -> list[dict[str, Any]]:
        cap = self.whole.cap
        return [
            point
            | {"caps": cap * Decimal(str(point["share"])), "spent": dollars(point["spent"])}
            | {"benefit": self._known("benefit", point)}
            for point in self.stored["curve"]
        ]

    @cached_property
    def _sums(self) -> Counter[tuple[Any, ...]]:
        return _summed(self.stored["cells"])

    @cached_property
    def _committed(self) -> Counter[tuple[Any, ...]]:
        return _summed(self.stored.get("committed", ()))

    def _known(self, name: str, of: Any = None) -> float | None:
        """A benefit of nothing, where work of unknown benefit is funded, is unknown itself."""
        benefit = (of or self.stored)[name]
        unknown = (of or {}).get("benefit_unknown", self.counts["benefit_unknown"])
        return None if not benefit and unknown else benefit

    def _spread(self, name: str, key: Any, label: Any, caps: list[Any] | None) -> Spread:
        amounts = [self.total(**{name: key}, year=year) for year in self.years]
        limits = [cap and Decimal(cap) for cap in caps or [None] * len(amounts)]
        committed = [self.committed(**{name: key}, year=year) for year in self.years]
        return Spread(key, label, amounts, limits, committed)


def _summed(cells: Iterable[list[Any]]) -> Counter[tuple[Any, ...]]:
    """By site, type of work, account and year, where None stands for all."""
    sums: Counter[tuple[Any, ...]] = Counter()
    for *key, amount in cells:
        for any_of in product(*((part, None) for part in key)):
            sums[any_of] += amount
    return sums
