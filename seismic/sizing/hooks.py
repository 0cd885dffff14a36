"""What the quick checks add to the menu, and measured movement to the pages."""

from typing import Any

from django.dispatch import receiver
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assets.choices import Kind
from assets.models import Asset
from core import navigation, panels
from core.access import Action, Actor, may
from inspections.choices import Status
from inspections.models import Inspection
from inspections.services import workflow
from seismic.sizing import queries, services


@receiver(workflow.discarding)
def _discard(actor: Actor, inspection: Inspection, **kwargs: Any) -> None:
    services.discard(actor, inspection)


def _of_inspection(request: HttpRequest, inspection: Inspection) -> dict[str, Any] | None:
    if inspection.asset.kind != Kind.WHARF:
        return None
    # Asked whatever its kind: a draft whose kind is changed still has what was measured.
    result = queries.usability_of([inspection]).get(inspection.pk)
    if not (result or services.applies_to(inspection)):
        return None
    return {"inspection": inspection, "result": result}


def _button(request: HttpRequest, inspection: Inspection) -> dict[str, Any] | None:
    return {"inspection": inspection} if services.may_record(request.user, inspection) else None


def _of_asset(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    standing = queries.standing_of(asset) if asset.kind == Kind.WHARF else None
    if standing is None:
        return None
    result, inspection = standing
    return {
        "asset": asset,
        "result": result,
        "inspection": inspection,
        "is_approved": inspection.status == Status.APPROVED,
        "status_lags": result.is_stricter_than(asset.status_code),
        "may_decide": may(request.user, Action.EDIT_REGISTER, asset.site_id),
    }


navigation.add(
    navigation.MenuEntry(57, _("Quick checks"), "sizing:quick-checks", under="seismic:scenarios")
)
panels.add("inspection", panels.Panel(5, "sizing/inspection_panel.html", _of_inspection))
panels.add("inspection-actions", panels.Panel(5, "sizing/inspection_button.html", _button))
panels.add("asset", panels.Panel(5, "sizing/asset_panel.html", _of_asset))
