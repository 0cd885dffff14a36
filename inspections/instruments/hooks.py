"""What instruments add to the menu and to an asset's page."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assets.choices import Kind
from assets.models import Asset
from core import navigation, panels
from core.access import Action, may
from inspections.instruments import queries
from inspections.instruments.choices import SurveyKind

# What an asset's page offers before anything is recorded. Any asset may have any kind of survey.
_OFFERED: dict[str, tuple[str, ...]] = {
    Kind.WHARF: (SurveyKind.POTENTIALS, SurveyKind.THICKNESS),
    **dict.fromkeys((Kind.BREAKWATER, Kind.SEAWALL, Kind.REVETMENT), (SurveyKind.LEVELS,)),
}


def _of_asset(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    recorded = queries.recorded_on(asset)
    may_record = may(request.user, Action.RECORD, asset.site_id) and not asset.retired_on
    offered = _OFFERED.get(asset.kind, ()) if may_record else ()
    if not (offered or any(recorded.values())):
        return None
    context = {
        "asset": asset,
        "lines": [(k, recorded[k]) for k in SurveyKind if recorded[k] or k in offered],
        "reports": recorded["reports"],
        "may_record": may_record,
    }
    if recorded[SurveyKind.LEVELS]:
        context["levels"] = queries.settlement(asset)
    if recorded[SurveyKind.POTENTIALS]:
        context["protections"] = queries.protection(asset)
    if recorded[SurveyKind.THICKNESS]:
        context["steel"] = queries.latest_thickness(asset)
    return context


navigation.add(
    navigation.MenuEntry(
        38, _("Instruments"), "instruments:surveys", under="inspections:inspections"
    )
)
panels.add("asset", panels.Panel(40, "instruments/asset_panel.html", _of_asset))
