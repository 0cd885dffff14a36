from collections import defaultdict
from datetime import date
from typing import Any

from django.db.models import (
    Count,
    Exists,
    F,
    FilteredRelation,
    Func,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    Sum,
)

from assets import catalogue
from assets.choices import Kind
from assets.codes import WHOLE_BRIDGE, natural_order
from assets.models import Asset, Unit
from assets.queries import units_of
from core import parameters
from core.models import Job
from inspections import results
from inspections.choices import RECOMPUTE, DefectStatus, Status
from inspections.evidence import gather
from inspections.methods.history import History, closed_by_inspections
from inspections.models import QUANTITIES, Defect, Finding, Inspection, UnitCondition
from ratings.schemes import SCHEMES, in_force, schemes_for
from ratings.schemes.base import Grade
from ratings.urgency import Urgency

INSPECTIONS = Inspection.objects.select_related("asset__site", "recorded_by")
UNSEEN_GRADES = sorted({scheme.unseen for scheme in SCHEMES.values()})
DEFECTS = Defect.objects.select_related(
    "asset__site", "latest__inspection", "latest__component__unit__asset__site"
)


def latest_revisions() -> QuerySet[Inspection]:
    """Of each inspection, the newest revision that has been handed in."""
    handed_in = Inspection.objects.filter(status__in=[Status.SUBMITTED, Status.APPROVED])
    newer = handed_in.filter(series=OuterRef("series"), revision__gt=OuterRef("revision"))
    return handed_in.exclude(Exists(newer))


def is_emergency() -> Q:
    """A filter for emergency findings."""
    emergency = Q(pk=None)
    for scheme, types, codes in _emergency_grades():
        of_types = Q(component__type__in=types) if types else Q()
        emergency |= Q(inspection__scheme=scheme, grade__in=codes) & of_types
    return emergency


@parameters.derived
def _emergency_grades() -> list[tuple[str, list[str], tuple[str, ...]]]:
    """(scheme, component types, grades). No types stands for all."""
    found = []
    for scheme in map(in_force, SCHEMES):
        possible = {key for kind in scheme.asset_kinds for key in catalogue.components_for(kind)}
        by_codes, codes = defaultdict(list), [grade.code for grade in scheme.grades()]
        for key in sorted(possible):
            by_codes[tuple(c for c in codes if scheme.urgency(c, key) == Urgency.EMERGENCY)].append(
                key
            )
        alike = len(by_codes) == 1
        found += [(scheme.name, [] if alike else types, c) for c, types in by_codes.items() if c]
    return found


def with_counts(inspections: Any) -> Any:
    """Adds `finding_count`, and `emergency_count`, which matters before approval too."""
    # Subqueries, which run for the rows of one page. A join would count every finding there is.
    own = Finding.objects.filter(inspection=OuterRef("pk")).order_by()
    counted = own.annotate(count_of=Func("pk", function="COUNT")).values("count_of")
    return inspections.annotate(
        finding_count=Subquery(counted), emergency_count=Subquery(counted.filter(is_emergency()))
    )


def with_counts_for_page(inspections: Any) -> Any:
    """Also `unseen_count`: those of the findings that say that something was not seen."""
    unseen = Finding.objects.filter(inspection=OuterRef("pk"), grade__in=UNSEEN_GRADES).order_by()
    counted = unseen.annotate(count_of=Func("pk", function="COUNT")).values("count_of")
    return with_counts(inspections).annotate(unseen_count=Subquery(counted))


def totals_by_defect(inspection: Inspection) -> list[dict[str, Any]]:
    by_defect = inspection.findings.exclude(defect="").order_by("defect").values_list("defect")
    return [
        {
            "defect": catalogue.DEFECTS[defect],
            "findings": findings,
            "quantity": dict(zip(QUANTITIES, sums, strict=True)),
        }
        for defect, findings, *sums in by_defect.annotate(
            Count("id"), *(Sum(name) for name in QUANTITIES)
        )
    ]


def open_defects() -> Any:
    return DEFECTS.filter(status=DefectStatus.OPEN)


def defects_worst_first() -> Any:
    return DEFECTS.order_by("urgency_rank", "-severity", "pk")


def places_of(asset: Asset) -> list[Unit]:
    """The units that a finding can be on, in order. A bridge's may be unsaved."""
    units = units_of(asset)
    if asset.kind != Kind.BRIDGE:
        return units
    whole = asset.units.filter(code=WHOLE_BRIDGE).first() or Unit(asset=asset, code=WHOLE_BRIDGE)
    lacking = sorted({"A1", "A2"} - {unit.code for unit in units})
    return [whole, *(Unit(asset=asset, code=code) for code in lacking), *units]


def unit_conditions(asset: Asset) -> list[UnitCondition]:
    """The ratings of an asset's units. A bridge's are unsaved, and so may their units be."""
    if asset.kind != Kind.BRIDGE:
        return list(UnitCondition.objects.filter(unit__asset=asset).select_related("unit"))
    stored = {unit.code: unit for unit in asset.units.all()}
    return [
        UnitCondition(
            unit=stored.get(code) or Unit(asset=asset, code=code),
            scheme=whole.scheme,
            grade=grade,
            date=date.fromisoformat(whole.unit_dates.get(code, str(whole.date))),
        )
        for whole in asset.conditions.all()
        for code, grade in sorted(
            whole.unit_grades.items(), key=lambda pair: natural_order(pair[0])
        )
    ]


def last_scheme(asset: Asset) -> str:
    """The scheme to offer for an asset's next inspection."""
    return (
        asset.inspections.values_list("scheme", flat=True).first()
        or schemes_for(asset.kind)[0].name
    )


def unfinished_recomputation() -> Job | None:
    """The latest recomputation, unless it is done: until then, indices may follow old settings."""
    job = Job.objects.filter(kind=RECOMPUTE).first()
    return job if job and job.status != Job.Status.DONE else None


def needs_judgement() -> Q:
    """A filter for defects whose grade leaves something to an engineer."""
    doubtful = Q(pk=None)
    for scheme in SCHEMES.values():
        if codes := [grade.code for grade in scheme.grades() if grade.doubt]:
            doubtful |= Q(latest__inspection__scheme=scheme.name, latest__grade__in=codes)
    return doubtful


def closed_by(inspection: Inspection) -> list[Defect]:
    """The open defects that approving an inspection would close or withdraw, worst first."""
    asset = inspection.asset
    history = _history_if_approved(inspection)
    kept = {s.id for track in history.tracks if not track.closed_on for s in track.sightings}
    # A revision's findings stand for those of the same reference in the revision before it.
    carried = {finding.reference for finding in inspection.findings.all() if finding.pk in kept}
    defects = open_defects().filter(asset=asset, latest__inspection__scheme=inspection.scheme)
    return [
        defect
        for defect in defects.prefetch_related("findings__inspection").order_by("-severity")
        if not any(
            each.pk in kept
            or (each.inspection.series == inspection.series and each.reference in carried)
            for each in defect.findings.all()
        )
    ]


def closed_later(inspection: Inspection) -> list[tuple[Finding, date]]:
    """Its defects that a later, approved inspection would close at once, each with that day."""
    history = _history_if_approved(inspection)
    days = closed_by_inspections(history.tracks)
    listed = inspection.findings.select_related("component__unit__asset__site").order_by("pk")
    found = [(each, days[each.pk]) for each in listed if each.pk in days]
    return sorted(found, key=lambda pair: -pair[0].graded.severity)


def lowered_later(inspection: Inspection) -> list[tuple[Finding, Grade, date]]:
    """Its defects that a later, approved inspection grades milder, each with today's grade."""
    approved = inspection.asset.inspections.filter(status=Status.APPROVED)
    if not approved.filter(scheme=inspection.scheme, date__gte=inspection.date).exists():
        return []
    history = _history_if_approved(inspection)
    listed = inspection.findings.select_related("component__unit__asset__site").in_bulk()
    scheme = in_force(inspection.scheme)
    lowered = results.lowered_later(history.tracks, listed, scheme)
    found = [(listed[pk], scheme.grade(now.grade), now.date) for pk, now in lowered.items()]
    return sorted(found, key=lambda each: -each[0].graded.severity)


def _history_if_approved(inspection: Inspection) -> History:
    [evidence], history = gather([inspection.asset_id], as_if_approved=inspection), History()
    list(history.replay(evidence.surveys(inspection.scheme), evidence.works))
    return history


def waiting_before(inspection: Inspection) -> Any:
    """Earlier inspections that do not count yet: `closed_by` knows none of their defects."""
    return (
        Inspection.objects.filter(
            asset=inspection.asset_id,
            scheme=inspection.scheme,
            status__in=(Status.SUBMITTED, Status.RETURNED),
            date__lt=inspection.date,
        )
        .exclude(series=inspection.series)
        .order_by("date", "pk")
    )


def assets_worst_first() -> Any:
    assets = Asset.objects.in_service().select_related("site").prefetch_related("conditions")
    worst = FilteredRelation("conditions", condition=Q(conditions__is_worst=True))
    grade = (F("worst__level").desc(nulls_last=True), F("worst__index").asc(nulls_last=True))
    return assets.alias(worst=worst).order_by(*grade, "site__code", "code")
