"""What the wharf checks add to other pages, and the changes that they follow."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Q
from django.dispatch import receiver
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assets import history
from assets.choices import Kind
from assets.models import Asset, Unit
from core import navigation, panels
from core.access import Action, may
from inspections.instruments.choices import SurveyKind
from inspections.instruments.models import Survey
from inspections.instruments.services import survey_changed
from seismic import harbour_curves
from seismic.ground import services as ground
from seismic.wharves import fragility, queries, services
from seismic.wharves.models import Analysis

_OFFERED_ON = (Kind.WHARF, Kind.REVETMENT)
_LINES_ON_AN_ASSET = 8


@receiver(survey_changed)
def _follow_the_measurements(survey: Survey, **kwargs: Any) -> None:
    if survey.kind in (SurveyKind.THICKNESS, SurveyKind.SOUNDINGS):
        services.follow(Q(asset=survey.asset_id))


@receiver(ground.changed)
def _follow_the_ground(site_ids: set[int], **kwargs: Any) -> None:
    # All of the site: a borehole that has moved or gone no longer says whom it served.
    services.follow(Q(asset__site__in=site_ids))


def _of_asset(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    if asset.kind == Kind.BRIDGE or asset.retired_on:
        return None
    results = list(queries.worst_first().filter(unit__asset=asset))
    may_edit = may(request.user, Action.EDIT_REGISTER, asset.site_id)
    if not (results or (may_edit and asset.kind in _OFFERED_ON)):
        return None
    return {
        "asset": asset,
        "results": results[:_LINES_ON_AN_ASSET],
        "count": len(results),
        "unchecked": list(asset.units.filter(wharf_check=None)),
        "may_edit": may_edit,
    }


def _of_unit(request: HttpRequest, unit: Unit) -> dict[str, Any] | None:
    asset = unit.asset
    if asset.kind == Kind.BRIDGE:
        return None
    result = queries.results().filter(unit=unit).first()
    is_described = result or queries.to_check(Asset.objects.all()).filter(pk=unit.pk).exists()
    may_edit = may(request.user, Action.EDIT_REGISTER, asset.site_id) and not asset.retired_on
    if not (is_described or (may_edit and asset.kind in _OFFERED_ON)):
        return None
    return {"unit": unit, "results": [result] if result else [], "is_described": is_described}


def _events(asset: Asset) -> Iterator[history.Event]:
    analyses = Analysis.objects.filter(unit__asset=asset).select_related("unit")
    for each in analyses if asset.kind != Kind.BRIDGE else ():
        text = f"{Analysis._meta.verbose_name} · {each.unit.code} · {each.get_level_display()}"
        yield history.Event(each.date, text, each.get_absolute_url(), by=each.author)


navigation.add(
    navigation.MenuEntry(55, _("Wharf checks"), "wharves:results", under="seismic:scenarios")
)
harbour_curves.supply(fragility.curves_of)
history.supply(_events, in_service=False)
panels.add("asset", panels.Panel(55, "wharves/asset_panel.html", _of_asset))
panels.add("unit", panels.Panel(55, "wharves/unit_panel.html", _of_unit))
