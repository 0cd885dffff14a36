"""The dashboard, the lists and the map's data, timed on the portfolio that is installed."""

import sys
import time
from math import ceil
from typing import Any

from benchmarks import timing

_LISTS = ("/assets/", "/inspections/", "/inspections/conditions/", "/inspections/defects/")
_SEARCHED = ("/assets/", "/assets/components/", "/inspections/defects/", "/repairs/")
_VIEWS = ("118,21,124,26", "120.6,24.1,120.8,24.2", "120.6,24.14,120.8,24.18")
PAGES = (
    *("/", "/?site=ROADS", "/?kind=wharf", "/?scheme=deru"),
    *(f"{path}{query}" for path in _LISTS for query in ("", "?site=PORTS", "?page=last")),
    "/inspections/?status=submitted",
    "/inspections/conditions/?scheme=deru&level=3",
    "/inspections/defects/?status=open&urgency=one_year",
    *("/assets/1/", "/inspections/1/"),
    *("/schedule/", "/schedule/?state=overdue", "/schedule/?page=last"),
    *("/repairs/", "/repairs/?site=PORTS", "/repairs/?urgency=routine", "/repairs/?page=last"),
    *("/repairs/?pricing=unpriced", "/repairs/?ordered=no", "/repairs/prices/"),
    *("/api/v1/repairs/total/", "/assets/map.json"),
    "/assets/map.json?scheme=deru",
    *(f"/assets/map.json?bbox={box}" for box in _VIEWS),
    *("/retrofits/", "/retrofits/?level=at_once", "/retrofits/?page=last", "/work-orders/"),
    *(f"{path}?q={words}" for words in ("B1234", "12") for path in _SEARCHED),
    *("/assets/units/", "/assets/components/", "/inspections/?q=B1234"),
    *("/inspections/defects/?q=W14-B02", "/api/v1/inspections/", "/inspections/?status=approved"),
    *("/schedule/?state=partial", "/api/v1/findings/"),
    *("/forecast/", "/budgets/", "/budgets/1/", "/budgets/1/funded/", "/budgets/1/lines/"),
)
YEARLY_CAP = 10_000_000_000


def measure(only: str = "", times: int = 20) -> None:
    _assess_and_plan()
    client = _manager_of_every_site()
    print("\n| Page | 95th percentile | CPU, median | Queries |\n|---|---|---|---|")
    for page in PAGES:
        if only in page:
            _measure(client, page, times)


def _assess_and_plan() -> None:
    """So that no part of the dashboard is empty. What a kept portfolio has is not done again."""
    from core.access import OPERATOR
    from core.models import Job, Site
    from demo import forecast
    from planning.budgets.models import Plan
    from planning.budgets.services import plans
    from planning.forecast.choices import FORECAST

    done = set(Job.objects.filter(status=Job.Status.DONE).values_list("kind", flat=True))
    for kind in ("screening", "annual"):
        if kind not in done:
            timing.command(f"assess {kind}")
    if not Plan.objects.exists():
        timing.command(f"plan --budget {YEARLY_CAP} --years 10")
        plans.approve(OPERATOR, plans.save(OPERATOR, Plan.objects.get()))
    if FORECAST not in done:
        forecast.install({site.code: site for site in Site.objects.all()})


def _manager_of_every_site() -> Any:
    """Not an administrator, whose queries need no limit by site."""
    from django.test import Client

    from core.access import Role
    from core.models import Grant, Site, User

    user = User.objects.get_or_create(username="benchmark-manager")[0]
    for site in Site.objects.all():
        Grant.objects.get_or_create(user=user, site=site, role=Role.MANAGER)
    client = Client(SERVER_NAME="localhost")
    client.force_login(user)
    return client


def _measure(client: Any, page: str, times: int) -> None:
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    with CaptureQueriesContext(connection) as made:  # this request also warms the caches
        if (status := client.get(page).status_code) != 200:
            sys.exit(f"{page} answered {status}")
    queries, wall, cpu = len(made), [], []
    for _ in range(times):
        start, used = time.perf_counter(), time.process_time()
        client.get(page)
        wall.append(time.perf_counter() - start)
        cpu.append(time.process_time() - used)
    p95, median = sorted(wall)[ceil(0.95 * times) - 1], sorted(cpu)[times // 2]
    print(f"| `{page}` | {1000 * p95:.0f} ms | {1000 * median:.0f} ms | {queries} |", flush=True)
