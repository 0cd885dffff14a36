"""Made-up projects and two plans, on the synthetic sites."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import cycle

from core.access import OPERATOR
from core.models import Site, this_year
from planning.budgets.choices import Account
from planning.budgets.models import Plan, Project
from planning.budgets.services import plans, projects

# Title, cost and benefit in millions, years of work, account.
_PROJECTS = (
    ("陰極防蝕更新 Renew the cathodic protection", 9, 31, 1, Account.CAPITAL),
    ("碼頭面版改建 Rebuild the deck", 36, 70, 3, Account.CAPITAL),
    ("護舷全面汰換 Replace all fenders", 7, 12, 1, Account.CAPITAL),
    ("船席浚深 Dredge the berth", 14, 17, 1, Account.RECURRENT),
    ("排水系統改善 Improve the drainage", 4, 9, 1, Account.RECURRENT),
    ("岸電設施 Shore power", 28, 26, 2, Account.CAPITAL),
)
_MILLION = Decimal(1_000_000)


def install(sites: Mapping[str, Site]) -> None:
    if port := sites.get("SYN"):
        wharves = cycle(port.assets.in_service().filter(kind="wharf"))
        for asset, (title, cost, benefit, years, account) in zip(wharves, _PROJECTS, strict=False):
            amounts = {"cost": cost * _MILLION, "benefit": benefit * _MILLION}
            project = Project(asset=asset, title=title, duration=years, account=account, **amounts)
            projects.save(OPERATOR, project)
        plan = _solved("模擬港五年維護計畫 Synthetic port, five years", port, [22, 20, 18, 18, 18])
        plans.approve(OPERATOR, plans.save(OPERATOR, plan))
    if freeway := sites.get("FWY"):
        name = "模擬高速公路耐震補強 Synthetic freeway retrofits"
        _solved(name, freeway, [1500, 2000, 2500, 2500, 2500])


def _solved(name: str, site: Site, millions: list[int]) -> Plan:
    caps = [cap * _MILLION for cap in millions]
    plan = Plan(name=name, start_year=this_year(), caps=caps, **plans.usual_rates())
    plans.run(OPERATOR, plan, [site], effort=0.05)  # so that the demo starts quickly
    return plan
