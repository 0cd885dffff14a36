from math import nan

from planning import queries
from planning.budgets.choices import Account, Reason, Work
from planning.budgets.methods import amounts
from planning.budgets.needs import worth
from planning.budgets.needs.base import UNKNOWN, Gathering, Line, Need
from planning.queries import RepairLine
from ratings.urgency import Urgency


def needs(gathering: Gathering) -> list[Need]:
    """In the order of the repair list. What has no price stands apart, and holds up nothing."""
    ranked = queries.ranked_repairs().filter(site__in=gathering.sites)
    listed = {line.defect_id: line for line in queries.repair_lines(gathering.sites)}
    groups: dict[str, Need] = {}
    for defect_id in ranked.values_list("pk", flat=True):
        repair = listed.get(defect_id)
        if repair is None or repair.asset_id not in gathering.places:
            continue
        if repair.ordered:
            gathering.left_out["ordered"] += 1
            continue
        reason = _obstacle(repair, gathering.plan.currency)
        key = f"{reason or Work.REPAIR}:{repair.asset_id}:{repair.urgency}"
        if key not in groups:
            groups[key] = Need(key, Work.REPAIR, Account.RECURRENT, repair.asset_id, [])
        need = groups[key]
        need.reason, need.urgency = reason, repair.urgency
        need.lines.append(_line(repair))
        if due := _due_year(repair, gathering.plan.start_year):
            need.due_year = min(due, need.due_year or due)
    worth.value(gathering, [need for need in groups.values() if not need.reason])
    return list(groups.values())


def _obstacle(repair: RepairLine, currency: str) -> str:
    if repair.cost is None:
        return Reason.UNPRICED
    return "" if repair.currency == currency else Reason.OTHER_CURRENCY


def _due_year(repair: RepairLine, first_year: int) -> int | None:
    """What no engineer has judged yet may prove an emergency, so it is not put off."""
    if repair.urgency == Urgency.UNDETERMINED:
        return first_year
    return repair.due_on.year if repair.due_on else None


def _line(repair: RepairLine) -> Line:
    return Line(
        base=UNKNOWN if repair.cost is None else amounts.cents(repair.cost),
        price_year=repair.price_year or 0,
        quantity=nan if repair.quantity is None else float(repair.quantity),
        measure=repair.measure,
        unit_price=nan if repair.unit_price is None else float(repair.unit_price),
        defect_id=repair.defect_id,
        code=repair.component,
        defect=repair.defect,
        treatment=repair.treatment,
        pricing=repair.pricing,
    )
