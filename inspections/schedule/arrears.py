"""How many rows of the timetable are overdue, and how many were never done.

The database counts them, in half the time that reading the timetable takes.
"""

from dataclasses import dataclass
from typing import Any

from django.db.models import Count, OuterRef, Q, Subquery
from django.utils import timezone

from core.models import Site
from inspections.instruments.choices import SurveyKind
from inspections.instruments.models import Survey
from inspections.schedule.choices import INSPECTED, Activity
from inspections.schedule.months import first_not_due_before
from inspections.schedule.timetable import ALIKE, Terms


@dataclass
class Tally:
    count: int = 0
    synthetic: int = 0  # included in the count

    def add(self, count: int, synthetic: bool) -> None:
        self.count += count
        self.synthetic += count * synthetic


@dataclass
class Arrears:
    overdue: Tally
    never: Tally


def of(assets: Any) -> Arrears:
    assets, terms = assets.in_service().order_by(), Terms()
    inspected = {each: f"last_inspected__{each}_on" for each in INSPECTED}
    levels = Survey.objects.filter(kind=SurveyKind.LEVELS)
    latest = Subquery(levels.filter(asset=OuterRef("pk")).order_by("-date").values("date")[:1])
    with_levels = assets.filter(pk__in=levels.values("asset")).alias(levelled_on=latest)
    levelled = _counted(with_levels, {Activity.LEVELS: "levelled_on"}, terms)

    synthetic_sites = set(Site.objects.filter(synthetic=True).values_list("pk", flat=True))
    found = Arrears(Tally(), Tally())
    for alike, counts in _counted(assets, inspected, terms).items():
        counts = levelled.get(alike, {}) | counts
        made_up = counts["synthetic"] or counts["site"] in synthetic_sites
        for activity, months, _provisional in terms.intervals(counts):
            if months:
                found.overdue.add(counts.get(f"{activity}_after_{months}", 0), made_up)
                found.never.add(counts["assets"] - counts.get(f"{activity}_done", 0), made_up)
    return found


def _counted(assets: Any, last_on: dict[Activity, str], terms: Terms) -> dict[tuple, Any]:
    """Of each group of assets: how many had each activity, and are overdue by each interval."""
    counts, today = {"assets": Count("*")}, timezone.localdate()
    for activity, day in last_on.items():
        counts[f"{activity}_done"] = Count(day)
        for months in terms.all_months(activity):
            late = Q((f"{day}__lt", first_not_due_before(today, months)))
            counts[f"{activity}_after_{months}"] = Count("pk", filter=late)
    groups = assets.values(*ALIKE).annotate(**counts)
    return {tuple(group[name] for name in ALIKE): group for group in groups}
