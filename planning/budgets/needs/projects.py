from collections.abc import Iterator
from functools import cache
from math import inf

from django.db.models import Min

from inspections.models import Condition
from planning.budgets.choices import Reason, Work
from planning.budgets.methods import amounts
from planning.budgets.models import Project
from planning.budgets.needs.base import Gathering, Need, lump_sum

_READ = ("pk", "asset", "title", "cost", "benefit", "currency", "price_year", "duration", "account")


def needs(gathering: Gathering) -> list[Need]:
    """Worst first: by the asset's condition index, then the greatest benefit."""
    rated = Condition.objects.filter(asset__site__in=gathering.sites).exclude(index=None)
    index = dict(rated.order_by().values_list("asset").annotate(Min("index")))

    def rank(need: Need) -> tuple[object, ...]:
        place = gathering.places[need.asset_id]
        return index.get(need.asset_id, inf), -need.benefit, place.site, place.asset, need.title

    return sorted(_needs(gathering), key=rank)


def _needs(gathering: Gathering) -> Iterator[Need]:
    factor, wait = cache(gathering.to_first_year), 1 + gathering.plan.discount_pct / 100
    rows = Project.objects.filter(asset__site__in=gathering.sites).values_list(*_READ)
    for pk, asset_id, title, cost, benefit, currency, price_year, duration, account in rows:
        key = f"{Work.PROJECT}:{pk}"
        if key in gathering.ordered:
            gathering.left_out["ordered"] += 1
        elif asset_id in gathering.places:
            base, years = amounts.cents(cost), gathering.duration(key, duration)
            lines = lump_sum(base, price_year, years, amounts.step_for(base), "own")
            # The benefit was stated for its own duration. Taking longer puts it off.
            worth = float(benefit) * factor(price_year) * wait ** (duration - years)
            reason = "" if currency == gathering.plan.currency else Reason.OTHER_CURRENCY
            yield Need(key, Work.PROJECT, account, asset_id, lines, worth, "", reason, title)
