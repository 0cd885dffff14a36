"""Reads. The caller chooses sites and assets that the reader may see."""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import BooleanField, Case, Count, F, Func, OuterRef, QuerySet, When
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.choices import HARBOUR_KINDS, Kind
from assets.models import Asset, Unit
from core.access import Actor
from core.models import Job, Setting, Site
from seismic import columnar
from seismic.models import Assessment, Revision
from seismic.staleness import SETTINGS_PREFIX
from seismic.wharves import words
from seismic.wharves.choices import METHOD_VERSION, NUMERALS, WHARF_CHECKS, Verdict
from seismic.wharves.models import Analysis, Result, Section
from seismic.wharves.parameters import CHECKS

UNITS = Unit.objects.exclude(asset__kind=Kind.BRIDGE).select_related("asset__site")
SECTIONS = Section.objects.select_related("unit__asset__site", "borehole")
ANALYSES = Analysis.objects.select_related("unit__asset__site")
RUNS = Job.objects.filter(kind=WHARF_CHECKS)
_LEVELS = ("at_once", "soon", "routine")


def to_check(assets: QuerySet[Asset]) -> QuerySet[Unit]:
    """The units of these assets that have a section or an analysis."""
    sections, analyses = (each.objects.order_by().values("unit") for each in (Section, Analysis))
    described: Any = sections.union(analyses)
    return UNITS.filter(pk__in=described, asset__in=assets.values("pk"))


def _stamp(asset: str) -> Any:
    """An asset's own share of its site's stamp: see `seismic.staleness`."""
    edits = Revision.objects.filter(asset=OuterRef(asset)).values("number")
    settings = Setting.objects.filter(group__startswith=SETTINGS_PREFIX)
    versions = settings.values(total=Func("version", function="SUM"))
    return Coalesce(edits, 0) + Coalesce(versions, 0)


def stamps(units: QuerySet[Unit]) -> dict[int, int]:
    """By the asset's id."""
    return dict(units.order_by().annotate(now=_stamp("asset")).values_list("asset", "now"))


def results() -> Any:
    """Those of assets in service, each with `is_stale`, and `rank`, which is 0 for the worst."""
    fresh = When(stamp=_stamp("unit__asset"), method_version=METHOD_VERSION, then=False)
    ranks = (When(verdict=verdict, then=rank) for rank, verdict in enumerate(Verdict.values))
    return (
        Result.objects.filter(unit__asset__retired_on=None)
        .select_related("unit__asset__site")
        .annotate(is_stale=Case(fresh, default=True, output_field=BooleanField()))
        .annotate(rank=Case(*ranks))
    )


def worst_first() -> Any:
    soonest = F("falls_below_in").asc(nulls_last=True)
    return results().order_by("rank", soonest, *Result._meta.ordering or ())


def up_to_date(assets: QuerySet[Asset], *, with_curves: bool) -> dict[int, list[Result]]:
    """Each asset's results by its id: those stored, or new ones if its inputs have changed.

    Curves are half the work, so new results have them only if they are asked for.
    """
    owners = dict(to_check(assets).order_by().values_list("pk", "asset"))
    if not owners:
        return {}
    rows = results().filter(unit__in=to_check(assets), is_stale=False)
    fresh = {row.pk: row for row in rows.select_related(None).select_related("unit")}
    stale = {asset for unit, asset in owners.items() if unit not in fresh}
    found = defaultdict(list)
    for result in fresh.values():
        if result.unit.asset_id not in stale:
            found[result.unit.asset_id].append(result)
    if stale:
        from seismic.wharves import runs  # it brings SciPy

        for result in runs.unstored(Asset.objects.filter(pk__in=stale), with_curves):
            found[result.unit.asset_id].append(result)
    return dict(found)


def running(sites: Any) -> Job | None:
    """The latest run of any of these sites that has not ended."""
    under_way = (Job.Status.QUEUED, Job.Status.RUNNING)
    return RUNS.filter(sites__in=sites, status__in=under_way).first()


def record_of(job: Job, reader: Actor) -> dict[str, Any]:
    """What a run stored, at the sites that the reader may see. Empty until it is done."""
    stored = Assessment.objects.filter(job=job).first()
    if stored is None:
        return {"method_version": None, "parameters": {}, "units": []}
    columns = columnar.unpack(stored.columns)
    visible = set(Site.objects.visible_to(reader).values_list("pk", flat=True))
    units = [
        {"unit_id": int(columns["unit_id"][row])}
        | {name: json.loads(columns[name][row]) for name in ("inputs", "summary", "curves")}
        for row, site in enumerate(columns["site_id"].tolist())
        if site in visible
    ]
    return {
        "method_version": stored.method_version,
        "parameters": stored.parameters,
        "units": units,
    }


@dataclass(frozen=True)
class Checked:
    level: str  # at_once, soon or routine
    reason: str  # in the active language


def levels(sites: Iterable[Site]) -> dict[int, Checked]:
    """How urgent each checked harbour structure is, by the asset's id. Its worst unit decides."""
    assets = Asset.objects.in_service().filter(site__in=[site.pk for site in sites])
    assets = assets.filter(kind__in=HARBOUR_KINDS)  # by the index, and so past every bridge
    if not (found := up_to_date(assets, with_curves=False)):
        return {}
    owners = Unit.objects.filter(asset__in=to_check(assets).values("asset")).order_by()
    units = dict(owners.values_list("asset").annotate(count=Count("pk")))
    return {pk: _of_asset(each, units.get(pk, 0)) for pk, each in found.items()}


def _of_asset(checked: Sequence[Result], units: int) -> Checked:
    by_verdict = sorted(checked, key=lambda each: Verdict.values.index(each.verdict))
    worst, of = min(
        ((urgency(each), each) for each in by_verdict),
        key=lambda pair: _LEVELS.index(pair[0].level),
    )
    if worst.level != "routine":
        said = _("%(subject)s: %(text)s") % {"subject": of.unit.code, "text": worst.reason}
        return Checked(worst.level, said)
    if lacking := max(units - len(checked), 0):
        return Checked(
            "soon", _("Units that have no cross-section: %(count)d.") % {"count": lacking}
        )
    return worst


def urgency(result: Result) -> Checked:
    summary, year = result.summary, result.falls_below_in
    about = {"check": words.name_of(summary["governing"]), "level": summary["level"], "year": year}
    if result.verdict == Verdict.FAILS:
        said = _failure(summary, about)
        if summary.get("estimated_members") and summary["verdict_as_built"] != Verdict.FAILS:
            advice = _("Measure the steel that is estimated from its age: %(members)s.")
            said += " " + advice % {"members": words.members(summary["estimated_members"])}
        return Checked("at_once", said)
    if year and year <= timezone.localdate().year + CHECKS.values()["soon_years"]:
        said = _("Corrosion takes it below its required grade in %(year)s.") % about
    elif result.verdict == Verdict.SHORT:
        said = _("It lacks a safety factor: %(check)s.") % about
    elif result.verdict == Verdict.UNDETERMINED:
        said = words.gap(summary["gaps"][0])
    elif result.verdict == Verdict.SCREENING:
        said = _("It passes only by a screening. Its class needs a dynamic analysis.")
    elif summary["analysis_outdated"]:
        said = _("The engineer's analysis is older than the latest measurement.")
    else:
        return Checked("routine", _("It has its required grades, on the checks made."))
    return Checked("soon", said)


def _failure(summary: Any, about: dict[str, Any]) -> str:
    if summary["unstable"]:
        return _("It fails with no earthquake: %(check)s.") % about
    if summary["governing"] == "liquefaction":
        return _("Its ground liquefies even at level I.")
    at = next(each for each in summary["levels"] if each["level"] == summary["level"])
    grades = {"grade": NUMERALS[at["grade"]], "required": NUMERALS[at["required"]]}
    said = _(
        "At level %(level)s it is grade %(grade)s, where %(required)s is required (%(check)s)."
    )
    return said % (about | grades)
