"""Money that plans have turned into work orders, and that no other plan can spend again.

An order counts at what was planned for it until it is completed or cancelled with an actual cost.
Work over several years is shared among them as its plan shared it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from planning.budgets import snapshot
from planning.budgets.choices import Account, Work
from planning.budgets.methods.amounts import cents, dollars
from planning.budgets.models import LONGEST_YEARS, Placement, Plan
from planning.budgets.summary import Summary
from planning.orders.choices import LIVE, Status


class Payment(NamedTuple):
    site_id: int
    work: str
    account: str
    year: int
    amount: int  # cents


class Commitment(NamedTuple):
    placement_id: int
    plan_id: int
    key: str
    payments: list[Payment]


class Room:
    """What each of a plan's caps has left."""

    def __init__(self, plan: Plan, taken: Iterable[Payment]) -> None:
        pools = {"": plan.caps, **plan.account_caps, **plan.site_caps}
        self._left = {
            (pool, year): cents(Decimal(cap))
            for pool, caps in pools.items()
            for year, cap in zip(plan.years, caps, strict=True)
            if cap is not None
        }
        for cap, amount in self._asked(taken).items():
            self._left[cap] -= amount

    def take(self, payments: Iterable[Payment]) -> bool:
        """All of them; or none, if that would pass a cap."""
        asked = self._asked(payments)
        if any(amount > max(self._left[cap], 0) for cap, amount in asked.items()):
            return False
        for cap, amount in asked.items():
            self._left[cap] -= amount
        return True

    def _asked(self, payments: Iterable[Payment]) -> dict[tuple[str, int], int]:
        return {cap: amount for cap, amount in by_cap(payments).items() if cap in self._left}


def by_cap(payments: Iterable[Payment]) -> Counter[tuple[str, int]]:
    """By pool and year. A pool is an account, a site's id, or blank for the whole plan."""
    sums: Counter[tuple[str, int]] = Counter()
    for each in payments:
        for pool in ("", each.account, str(each.site_id)):
            sums[pool, each.year] += each.amount
    return sums


def against(plan: Plan) -> list[Commitment]:
    """All that counts against its caps.

    Its own orders count as it planned them, so that one overrun does not hold up the rest. Where
    a later plan has taken over, that one's orders are a matter for its own caps.
    """
    lost, found = plan.taken_over(), []
    for each in _commitments(plan):
        if each.plan_id != plan.pk:
            held = [paid for paid in each.payments if (paid.site_id, paid.year) not in lost]
            found.append(each._replace(payments=held))
        else:
            found.append(each)
    return found


def beside(plan: Plan) -> list[Payment]:
    """What other plans have ordered, without work that this solved plan has money for itself."""
    others = [each for each in against(plan) if each.plan_id != plan.pk and each.payments]
    if not others:
        return []
    # What was ordered before the solve was no candidate, though a repair's key may come again.
    last_known = plan.solution.summary.get("last_placement", 0)
    funded: set[str] = set()
    if any(each.placement_id > last_known for each in others):
        rows = snapshot.candidates(plan).columns
        funded = set(rows["key"][rows["year"] > 0].tolist())
    return payments_of(c for c in others if c.placement_id <= last_known or c.key not in funded)


def unforeseen(plan: Plan) -> Decimal:
    """By how much other plans' orders now pass what its solve took off its caps."""
    now, summary = by_cap(beside(plan)), Summary(plan.solution)
    more = (dollars(now["", year]) - summary.committed(year=year) for year in summary.years)
    return sum((amount for amount in more if amount > 0), Decimal(0))


def payments_of(commitments: Iterable[Commitment]) -> list[Payment]:
    return [payment for each in commitments for payment in each.payments]


def schedules(plan: Plan, keys: Iterable[str]) -> Mapping[str, list[Payment]]:
    """What a plan pays for these retrofits and projects, year by year."""
    lines, found = snapshot.lines(plan), defaultdict(list)
    for line in lines.where(lines.among("key", keys)):
        found[line["key"]].append(Payment(*(line[name] for name in Payment._fields)))
    return found


def for_repairs(site_id: int, year: int, amount: int) -> list[Payment]:
    return [Payment(site_id, Work.REPAIR.value, Account.RECURRENT.value, year, amount)]


def _commitments(plan: Plan) -> Iterator[Commitment]:
    """Every plan's, at this one's sites and in its years."""
    placed: Any = Placement.objects.filter(
        order__site__in=plan.sites.all(),
        plan__currency=plan.currency,
        year__range=(plan.start_year - LONGEST_YEARS, plan.years[-1]),
    ).values_list(
        *("pk", "plan", "key", "year", "planned"),
        *("order__site", "order__status", "order__currency", "order__actual_cost"),
        named=True,
    )
    lump_sums = defaultdict(list)
    for row in placed:
        if not row.key.startswith(Work.REPAIR):
            lump_sums[row.plan].append(row.key)
    planned = {pk: schedules(Plan(pk=pk), keys) for pk, keys in lump_sums.items()}
    for row in placed:
        cost = Decimal(0) if row.order__status == Status.CANCELLED else row.planned
        settled = row.order__status not in LIVE and row.order__actual_cost is not None
        if settled and row.order__currency == plan.currency and row.plan != plan.pk:
            cost = row.order__actual_cost
        schedule = planned.get(row.plan, {}).get(row.key)
        shared = _scaled(schedule or for_repairs(row.order__site, row.year, 0), cents(cost))
        within = [each for each in shared if each.amount and each.year in plan.years]
        yield Commitment(row.pk, row.plan, row.key, within)


def _scaled(payments: list[Payment], total: int) -> list[Payment]:
    """In the same proportions. The first takes what does not divide."""
    whole = sum(each.amount for each in payments) or 1
    later = [each._replace(amount=each.amount * total // whole) for each in payments[1:]]
    return [payments[0]._replace(amount=total - sum(each.amount for each in later)), *later]
