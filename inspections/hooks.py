"""What inspections add to the register: its pages' panels, its marks, and a duty to keep up."""

from collections.abc import Iterator
from typing import Any

from django.dispatch import receiver
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assets import history, maps, unit_templates
from assets.models import Asset, Component, Unit
from assets.services import register_changed
from core import log_words, navigation, panels, parameters
from core.access import Actor
from core.log_words import Words
from core.views.base import allowed_here
from inspections import marks, queries, tasks, workings
from inspections.choices import Status
from inspections.models import Finding, Inspection, Override, Result
from inspections.services import conditions
from ratings import weights
from ratings.schemes import SCHEMES


@receiver(register_changed)
def _follow_the_register(asset_ids: set[int], **kwargs: Any) -> None:
    conditions.refresh(asset_ids)


@receiver(parameters.changed)
def _follow_the_settings(group: parameters.Group, actor: Actor, **kwargs: Any) -> None:
    schemes = (scheme.settings for scheme in SCHEMES.values())
    if group in (*weights.GROUPS, *schemes, *unit_templates.GROUPS.values()):
        tasks.queue_recomputation(actor, group.key)


def _of_asset(request: HttpRequest, asset: Asset) -> dict[str, Any]:
    inspections = queries.INSPECTIONS.filter(asset=asset).exclude(status=Status.SUPERSEDED)
    return {
        "asset": asset,
        "conditions": asset.conditions.all(),
        "recomputing": queries.unfinished_recomputation(),
        "inspections": queries.with_counts_for_page(inspections)[:10],
        "here": allowed_here(request, asset.site_id),
    }


def _events(asset: Asset) -> Iterator[history.Event]:
    approved = Result.objects.filter(inspection__asset=asset, inspection__status=Status.APPROVED)
    for result in approved.select_related("inspection").defer("units", "workings", "urgencies"):
        inspection = result.inspection
        mark = marks.mark(result.rated_by, result.graded, result.index)
        text = f"{inspection.get_kind_display()} · {inspection.get_scheme_display()}"
        yield history.Event(inspection.date, text, inspection.get_absolute_url(), mark)


def _of_unit(request: HttpRequest, unit: Unit) -> dict[str, Any]:
    """A bridge's unit may be unsaved."""
    defects = queries.open_defects().filter(latest__component__unit=unit.pk or 0)
    rated = [each for each in queries.unit_conditions(unit.asset) if each.unit.code == unit.code]
    return {
        "conditions": [(each, workings.named(each.workings.get("types", ()))) for each in rated],
        "defects": defects.order_by("-severity", "latest__component__code"),
    }


def _of_component(request: HttpRequest, component: Component) -> dict[str, Any]:
    findings = Finding.objects.filter(component=component.pk or 0)
    findings = findings.exclude(inspection__status=Status.SUPERSEDED).prefetch_related("photos")
    return {
        "findings": findings.select_related("inspection").order_by("-inspection__date"),
        "weight": weights.weights()[component.type],
    }


navigation.add(navigation.MenuEntry(30, _("Inspections"), "inspections:inspections"))
navigation.add(navigation.MenuEntry(35, _("Conditions"), "inspections:conditions"))
navigation.add(
    navigation.MenuEntry(36, _("Defects"), "inspections:defects", under="inspections:conditions")
)
history.supply(_events)
maps.supply_marks(Asset, marks.of_assets)
maps.supply_marks(Unit, marks.of_units)
maps.supply_grading(maps.Grading(marks.with_level, marks.of_assets))
maps.supply_marks_along(marks.along)
panels.add("asset", panels.Panel(10, "inspections/asset_panel.html", _of_asset))
panels.add("unit", panels.Panel(10, "inspections/unit_panel.html", _of_unit))
panels.add("component", panels.Panel(10, "inspections/component_panel.html", _of_component))
log_words.describe(Override, inspection_ids=Words(refers_to=Inspection), made_by=_("overridden by"))
