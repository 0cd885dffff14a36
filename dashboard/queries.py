from collections import defaultdict
from typing import Any

from django.db.models import Count, QuerySet

from assets.models import IS_SYNTHETIC, Asset
from core.access import Actor, user_of
from core.models import Job, Site
from inspections import queries as inspections
from inspections.choices import EDITABLE, Status
from inspections.models import Condition
from planning import queries as planning
from ratings.schemes import SCHEMES, in_force
from ratings.urgency import Urgency
from seismic import queries as seismic

SHOWN = 5
TOP_REPAIRS = 10


def overview(actor: Actor, sites: QuerySet[Site]) -> dict[str, Any]:
    """What needs attention at these sites, which must be ones that the actor can see."""
    repairs = planning.repairs(sites)
    backlog = repairs.backlog
    of_sites = inspections.INSPECTIONS.filter(asset__site__in=sites)
    waiting = of_sites.filter(status=Status.SUBMITTED)
    unfinished = of_sites.filter(status__in=EDITABLE)
    return {
        "backlog": backlog,
        "emergencies": backlog.by_urgency[Urgency.EMERGENCY],
        "repairs": repairs[:TOP_REPAIRS],
        "to_judge": backlog.total.to_judge,
        "recomputing": inspections.unfinished_recomputation(),
        "waiting_count": waiting.count(),
        "waiting": inspections.with_counts(waiting).order_by("-emergency_count", "date")[:SHOWN],
        "mine": unfinished.filter(recorded_by=user_of(actor))[:SHOWN],
        **_condition(sites),
        **_latest_scenario(sites),
    }


def _condition(sites: QuerySet[Site]) -> dict[str, Any]:
    rated = Condition.objects.filter(asset__site__in=sites, asset__retired_on=None).order_by()
    counts: defaultdict[str, dict[int, int]] = defaultdict(dict)
    for name, level, count in rated.values_list("scheme", "level").annotate(Count("asset")):
        counts[name][level] = count
    assets = Asset.objects.in_service().filter(site__in=sites)
    total, inspected = assets.count(), rated.values("asset").distinct().count()
    return {
        "asset_count": total,
        "synthetic_count": assets.filter(IS_SYNTHETIC).count(),
        # Apart, since no source maps one scheme onto another.
        "schemes": [
            (
                scheme,
                sum(counts[scheme.name].values()),
                [(n, scheme.level_name(n), counts[scheme.name].get(n, 0)) for n in (4, 3, 2, 1)],
            )
            for scheme in map(in_force, SCHEMES)
            if scheme.name in counts
        ],
        "not_inspected": total - inspected,
    }


def _latest_scenario(sites: QuerySet[Site]) -> dict[str, Any]:
    job = seismic.SCENARIOS.filter(status=Job.Status.DONE, sites__in=sites).first()
    if job is None:
        return {}
    summary = seismic.results_at(job, sites).summary()
    return {"scenario": job, "earthquake": seismic.earthquake_of(job), "summary": summary}
