"""Exporting findings, inspections, defects and conditions."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.db.models import Prefetch
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from assets.queries import selected_assets
from assets.tables import columns as register
from core.tables import exporting, loading
from core.tables.cells import Choice, Column
from core.tables.writer import Sheet
from inspections import queries
from inspections.choices import DefectStatus, Status
from inspections.filters import ConditionFilters, DefectHistoryFilters, InspectionFilters
from inspections.models import QUANTITIES, Finding
from inspections.services.findings import facts_of
from inspections.tables import columns
from ratings.schemes import SCHEMES, deru
from ratings.urgency import Urgency

_INSPECTED = Choice([("inspected", _("Inspected")), ("not_inspected", _("Not inspected"))])
CONDITION_COLUMNS = (
    loading.SITE,
    register.ASSET,
    columns.SCHEME,
    Column("date", _("Date")),
    columns.GRADE,
    Column("index", _("Index (provisional)"), number_format="0.0"),
    Column("priority_index", _("Priority index"), number_format="0.0"),
    Column("share_seen", _("Share seen"), number_format="0%"),
    Column("status", _("Status"), _INSPECTED),
    register.ASSET_NAME,
    register.SYNTHETIC,
)
INSPECTION_COLUMNS = (
    *(loading.SITE, register.ASSET, Column("date", _("Date"))),
    Column("inspection", _("Kind of inspection"), columns.KIND),
    columns.SCHEME,
    Column("status", _("Status"), Choice(Status.choices)),
    Column("revision", _("Revision")),
    Column("findings", _("Findings")),
    Column("emergencies", _("Emergencies")),
    Column("recorded_by", _("Recorded by")),
    *(register.ASSET_NAME, register.SYNTHETIC),
)
DEFECT_COLUMNS = (
    *(loading.SITE, register.ASSET, register.UNIT, columns.COMPONENT, columns.COMPONENT_CODE),
    *(columns.DEFECT, columns.LOCATION, columns.SCHEME, columns.GRADE),
    *(column for column in columns.EXPORTED if column.name in QUANTITIES),
    Column("status", _("Status"), Choice(DefectStatus.choices)),
    Column("urgency", _("Urgency"), Choice(Urgency.choices)),
    Column("due", _("Due")),
    Column("first_seen", _("First seen")),
    Column("closed_on", _("Closed on")),
    *(register.ASSET_NAME, register.SYNTHETIC),
)


def _of_asset(asset: Asset) -> dict[str, Any]:
    place = {"site": asset.site.code, "asset": asset.code}
    return place | {"asset_name": asset.name, "synthetic": asset.is_synthetic}


def _inspection_rows(inspections: Any) -> Iterator[dict[str, Any]]:
    for each in queries.with_counts(inspections).iterator():
        yield _of_asset(each.asset) | {
            **{name: getattr(each, name) for name in ("date", "scheme", "status", "revision")},
            "inspection": each.kind,
            "findings": each.finding_count,
            "emergencies": each.emergency_count,
            "recorded_by": each.recorded_by and each.recorded_by.username,
        }


def _defect_rows(defects: Any) -> Iterator[dict[str, Any]]:
    own = ("status", "urgency", "first_seen", "closed_on")
    for defect in defects.iterator():
        finding, component = defect.latest, defect.latest.component
        yield _of_asset(defect.asset) | {
            **{name: getattr(defect, name) for name in own},
            **{n: getattr(finding, n) for n in ("defect", "location", "grade", *QUANTITIES)},
            "unit": component.unit.code,
            "component": component.type,
            "component_code": component.full_code,
            "scheme": finding.inspection.scheme,
            "due": defect.due_on,
        }


def _finding_rows(selection: exporting.Selection) -> Iterator[dict[str, Any]]:
    inspections = queries.latest_revisions().filter(asset__in=selected_assets(selection))
    findings = Finding.objects.select_related("component__unit")
    inspections = (
        selection.narrow(inspections, InspectionFilters)
        .select_related("asset__site")
        .prefetch_related(Prefetch("findings", findings))
        .order_by("asset__site__code", "asset__code", "date", "kind")
    )
    for inspection in inspections.iterator(chunk_size=200):
        asset = inspection.asset
        shared = {name: getattr(inspection, name) for name in ("date", "scheme", "scope", "status")}
        shared |= {"site": asset.site.code, "asset": asset.code, "inspection": inspection.kind}
        shared |= {"synthetic": asset.is_synthetic}
        for finding in inspection.findings.all():
            finding.component.unit.asset = asset
            own = ("defect", "location", "grade", "suggested_grade", "notes")
            yield {
                "id": finding.reference,
                "component_code": finding.component.full_code,
                **{name: getattr(finding, name) for name in own},
                **finding.measured(),
                **(deru.digits_of(finding.grade) if inspection.scheme == deru.Deru.name else {}),
                **facts_of(finding),
                **shared,
            }
        if not inspection.findings.all():  # a row of its own, or the inspection would be lost
            yield {"grade": SCHEMES[inspection.scheme].sound, **shared}


def _condition_rows(selection: exporting.Selection) -> Iterator[dict[str, Any]]:
    assets = selection.narrow(selected_assets(selection).filter(retired_on=None), ConditionFilters)
    assets = assets.select_related("site")
    figures = ("scheme", "date", "grade", "index", "priority_index", "share_seen")
    for asset in assets.prefetch_related("conditions").iterator(chunk_size=500):
        shared = _of_asset(asset)
        for condition in asset.conditions.all():
            yield (
                {name: getattr(condition, name) for name in figures}
                | shared
                | {"status": "inspected"}
            )
        if not asset.conditions.all():
            yield {"status": "not_inspected", **shared}


def _findings(selection: exporting.Selection) -> list[Sheet]:
    return [Sheet(_("Findings"), columns.EXPORTED, _finding_rows(selection))]


def _inspections(selection: exporting.Selection) -> list[Sheet]:
    inspections = queries.INSPECTIONS.filter(asset__in=selected_assets(selection))
    rows = _inspection_rows(selection.narrow(inspections, InspectionFilters))
    return [Sheet(_("Inspections"), INSPECTION_COLUMNS, rows)]


def _defects(selection: exporting.Selection) -> list[Sheet]:
    """The open ones, as on the page, unless `status` is given. A blank gives all."""
    selection = replace(selection, filters={"status": DefectStatus.OPEN, **selection.filters})
    defects = queries.defects_worst_first().filter(asset__in=selected_assets(selection))
    rows = _defect_rows(selection.narrow(defects, DefectHistoryFilters))
    return [Sheet(_("Defects"), DEFECT_COLUMNS, rows)]


def _conditions(selection: exporting.Selection) -> list[Sheet]:
    return [Sheet(_("Conditions"), CONDITION_COLUMNS, _condition_rows(selection))]


exporting.register(exporting.Export("findings", _("Findings"), _findings))
exporting.register(exporting.Export("inspections", _("Inspections"), _inspections))
exporting.register(exporting.Export("defects", _("Defects"), _defects))
exporting.register(exporting.Export("conditions", _("Conditions"), _conditions))
