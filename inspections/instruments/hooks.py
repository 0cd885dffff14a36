"""What instruments add to the menu and to an asset's page."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assets import history
from assets.choices import Kind
from assets.models import Asset
from core import log_words, navigation, panels
from core.access import Action, may
from inspections.instruments import models, queries
from inspections.instruments.choices import SurveyKind

# What an asset's page offers before anything is recorded. Any asset may have any kind of survey.
_OFFERED: dict[str, tuple[str, ...]] = {
    Kind.WHARF: (SurveyKind.POTENTIALS, SurveyKind.THICKNESS, SurveyKind.SOUNDINGS),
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
        steel = context["steel"] = queries.latest_thickness(asset)
        context["unknown_lives"] = sum(p.corrosion.remaining_years is None for p in steel)
        context["steel_in_doubt"] = any(point.doubts for point in steel)
    if recorded[SurveyKind.SOUNDINGS]:
        context["seabed"] = queries.latest_seabed(asset)
    return context


def _events(asset: Asset) -> Iterator[history.Event]:
    for survey in asset.surveys.all():
        yield history.Event(survey.date, survey.get_kind_display(), survey.get_absolute_url())
    for report in asset.instrument_reports.all():
        yield history.Event(report.date, report.instrument, report.get_absolute_url())


navigation.add(
    navigation.MenuEntry(
        38, _("Instruments"), "instruments:surveys", under="inspections:inspections"
    )
)
history.supply(_events)
panels.add("asset", panels.Panel(40, "instruments/asset_panel.html", _of_asset))
for _model in (
    models.Survey,
    *(models.LevelReading, models.PotentialReading),
    *(models.ThicknessReading, models.SoundingReading),
):
    log_words.titled_with(_model, lambda: SurveyKind.choices)
