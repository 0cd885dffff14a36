from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from core import navigation, panels
from core.access import Action, may, may_somewhere
from inspections.field.models import Arrival, FieldSurvey
from inspections.models import Inspection


def _banner(request: HttpRequest, record: None) -> dict[str, Any] | None:
    if not may_somewhere(request.user, Action.APPROVE):
        return None
    theirs = Arrival.objects.visible_to(request.user, Action.APPROVE)
    count = theirs.filter(status=Arrival.Status.HELD).count()
    return {"count": count} if count else None


def _of_inspection(request: HttpRequest, inspection: Inspection) -> dict[str, Any] | None:
    from inspections.field.services.photos import arrived, manifest  # DRF, which is slow to import

    arrivals = []
    surveys = FieldSurvey.objects.filter(series=inspection.series).exclude(applied=None)
    for survey in surveys.select_related("applied__sent_by"):
        listed = {each["id"] for each in manifest(survey)}
        here = {photo.reference for photo in arrived(survey)}
        arrivals.append((survey.applied, len(listed & here), len(listed)))
    return {"arrivals": arrivals} if arrivals else None


def _of_asset(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    may_record = may(request.user, Action.RECORD, asset.site_id)
    return None if asset.retired_on else {"asset": asset, "may_record": may_record}


navigation.add(navigation.MenuEntry(25, _("Field app"), "field:app", needs=(Action.RECORD,)))
navigation.add(
    navigation.MenuEntry(33, _("From tablets"), "field:arrivals", under="inspections:inspections")
)
panels.add("banner", panels.Panel(20, "field/banner.html", _banner))
panels.add("inspection", panels.Panel(15, "field/inspection_panel.html", _of_inspection))
panels.add("asset", panels.Panel(11, "field/asset_panel.html", _of_asset))
