"""Exporting findings and conditions."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Prefetch
from django.utils.translation import gettext_lazy as _

from assets.queries import selected_assets
from assets.tables import columns as register
from core.tables import exporting, loading
from core.tables.cells import Choice, Column
from core.tables.writer import Sheet
from inspections import queries
from inspections.filters import ConditionFilters, InspectionFilters
from inspections.models import Finding
from inspections.services.findings import facts_of
from inspections.tables import columns
from ratings.schemes import SCHEMES, deru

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
        shared = {"site": asset.site.code, "asset": asset.code, "asset_name": asset.name}
        shared |= {"synthetic": asset.is_synthetic}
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


def _conditions(selection: exporting.Selection) -> list[Sheet]:
    return [Sheet(_("Conditions"), CONDITION_COLUMNS, _condition_rows(selection))]


exporting.register(exporting.Export("findings", _("Findings"), _findings))
exporting.register(exporting.Export("conditions", _("Conditions"), _conditions))
