from collections.abc import Mapping
from typing import Any

from django.db.models import Count, Exists, F, Max, Min, OuterRef, Q, QuerySet, Sum
from django.utils.translation import gettext as _

from assets import catalogue
from assets.maps import Mark
from assets.models import Asset
from inspections.choices import DefectStatus, Status
from inspections.methods.history import replay
from inspections.models import QUANTITIES, Condition, Defect, Inspection, Rated, UnitCondition
from inspections.surveys import findings_of, surveys_of
from ratings.schemes import SCHEMES
from ratings.urgency import Urgency

INSPECTIONS = Inspection.objects.select_related("asset__site", "recorded_by")
DEFECTS = Defect.objects.select_related(
    "asset__site", "latest__inspection", "latest__component__unit__asset__site"
)


def latest_revisions() -> QuerySet[Inspection]:
    """Of each inspection, the newest revision that has been handed in."""
    handed_in = Inspection.objects.filter(status__in=[Status.SUBMITTED, Status.APPROVED])
    newer = handed_in.filter(series=OuterRef("series"), revision__gt=OuterRef("revision"))
    return handed_in.exclude(Exists(newer))


def with_counts(inspections: Any) -> Any:
    """Adds `finding_count`, and `emergency_count`, which matters before approval too."""
    emergency = Q(pk=None)
    for scheme in SCHEMES.values():
        codes = [grade.code for grade in scheme.grades() if grade.urgency == Urgency.EMERGENCY]
        emergency |= Q(scheme=scheme.name, findings__grade__in=codes)
    return inspections.annotate(
        finding_count=Count("findings"), emergency_count=Count("findings", filter=emergency)
    ).order_by(*Inspection._meta.ordering or ())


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


def closed_by(inspection: Inspection) -> list[Defect]:
    """The open defects that approving an inspection would close or withdraw, worst first."""
    asset = inspection.asset
    others = asset.inspections.filter(status=Status.APPROVED).exclude(series=inspection.series)
    counted = [*others, inspection]
    surveys = surveys_of(
        counted, findings_of(counted), list(asset.units.all()), SCHEMES[inspection.scheme]
    )
    kept = {
        s.id for track in replay(surveys).tracks if not track.closed_on for s in track.sightings
    }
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


def asset_marks(assets: Any) -> Mapping[int, Mark]:
    worst_last = Condition.objects.filter(asset__in=assets).order_by("level")
    return {condition.asset_id: _mark(condition) for condition in worst_last.defer("workings")}


def unit_marks(units: Any) -> Mapping[int, Mark]:
    conditions = UnitCondition.objects.filter(unit__in=units).defer("workings")
    worst_last = sorted(conditions, key=lambda condition: condition.graded.level)
    return {condition.unit_id: _mark(condition) for condition in worst_last}


def _mark(condition: Rated) -> Mark:
    grade = condition.graded
    title = str(grade.label)
    if condition.index is not None:
        title = _("%(grade)s, index %(index).1f") % {"grade": title, "index": condition.index}
    return Mark(grade.mark, grade.level, title)


def assets_worst_first() -> Any:
    assets = Asset.objects.select_related("site").prefetch_related("conditions")
    return assets.alias(level=Max("conditions__level"), lowest=Min("conditions__index")).order_by(
        F("level").desc(nulls_last=True), F("lowest").asc(nulls_last=True), "site__code", "code"
    )
