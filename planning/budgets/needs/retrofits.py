from collections.abc import Iterator
from math import ceil, nan

from planning.budgets import parameters
from planning.budgets.choices import Account, Doubt, Reason, Work
from planning.budgets.methods import amounts
from planning.budgets.models import LONGEST_YEARS
from planning.budgets.needs.base import UNKNOWN, Gathering, Line, Need, lump_sum
from planning.retrofits import queries
from planning.retrofits.candidate import Candidate
from planning.retrofits.choices import Level, Pricing
from planning.retrofits.methods import appraisal
from planning.retrofits.parameters import TERMS


def needs(gathering: Gathering) -> Iterator[Need]:
    """In order of seismic priority. One with no cost is listed only if its level is urgent."""
    for each in queries.candidates(gathering.sites):
        key = f"{Work.RETROFIT}:{each.asset_id}"
        if each.asset_id not in gathering.places:
            continue
        need = Need(key, Work.RETROFIT, Account.CAPITAL, each.asset_id, [], route=each.route)
        if key in gathering.ordered:
            gathering.left_out["ordered"] += 1
        elif each.cost is not None:
            yield _priced(gathering, need, each, amounts.cents(each.cost))
        elif each.level in (Level.AT_ONCE, Level.SOON):
            need.lines = [Line(UNKNOWN, 0, nan, "", nan, pricing="no_estimate")]
            need.reason = Reason.UNPRICED
            yield need
        elif each.pricing != Pricing.HARBOUR:
            gathering.left_out["unassessed"] += 1


def _priced(gathering: Gathering, need: Need, candidate: Candidate, cost: int) -> Need:
    plan, terms = gathering.plan, TERMS.values()
    factor = gathering.to_first_year(candidate.price_year)
    usual = ceil(cost * factor / amounts.DOLLAR / parameters.GROUP.values()["retrofit_per_year"])
    years = gathering.duration(need.key, min(max(usual, 1), LONGEST_YEARS))
    need.lines = lump_sum(cost, candidate.price_year, years, amounts.DOLLAR, "study_rates")
    if candidate.currency != plan.currency:
        need.reason = Reason.OTHER_CURRENCY
    elif candidate.loss_avoided is None:
        need.doubt = Doubt.NO_LOSS
    else:
        yearly = candidate.loss_avoided * factor * (1 + terms["indirect"] * plan.with_indirect)
        discount = plan.discount_pct / 100
        need.benefit = appraisal.present_value(yearly, discount, years - 1, terms["benefit_years"])
        need.doubt = Doubt.ASSUMED if candidate.retrofit_unknown else ""
    return need
