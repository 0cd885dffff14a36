"""What boreholes add to the menu and to an asset's page, and what they follow."""

from typing import Any

from django.dispatch import receiver
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assets.choices import Kind
from assets.models import Asset
from assets.services import register_changed
from core import log_words, navigation, panels, parameters
from core.access import OPERATOR, Action, Actor, may
from core.changes import BATCH
from core.log_words import Words
from seismic.ground import layers, services
from seismic.ground.bridges import Evidence
from seismic.ground.models import Borehole
from seismic.ground.parameters import SITE_CLASS


@receiver(register_changed)
def _follow_the_register(asset_ids: set[int], **kwargs: Any) -> None:
    """A bridge's index is found at its zone coefficient, which may just have changed."""
    drilled = Borehole.objects.filter(asset__kind=Kind.BRIDGE).order_by()
    if len(asset_ids) <= BATCH:
        drilled = drilled.filter(asset__in=asset_ids)
    if bridges := asset_ids.intersection(drilled.values_list("asset", flat=True)):
        services.feed_bridges(OPERATOR, bridges)


@receiver(parameters.changed)
def _follow_the_bound(group: parameters.Group, actor: Actor, **kwargs: Any) -> None:
    if group is SITE_CLASS and (boreholes := list(Borehole.objects.only("site", "asset"))):
        services.feed_bridges(actor, {each.asset_id for each in boreholes if each.asset_id})
        services.announce(actor, boreholes=boreholes)


def _of_asset(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    boreholes = list(asset.boreholes.all())
    may_edit = may(request.user, Action.EDIT_REGISTER, asset.site_id) and not asset.retired_on
    if not (boreholes or (may_edit and asset.kind in (Kind.BRIDGE, Kind.WHARF))):
        return None
    evidence = Evidence(asset, boreholes) if boreholes and asset.kind == Kind.BRIDGE else None
    return {"asset": asset, "boreholes": boreholes, "evidence": evidence, "may_edit": may_edit}


navigation.add(
    navigation.MenuEntry(56, _("Boreholes"), "ground:boreholes", under="seismic:scenarios")
)
panels.add("asset", panels.Panel(56, "ground/asset_panel.html", _of_asset))
_LAYER = {
    key: Words(each.label or key, choices=dict(getattr(each, "choices", ())))
    for key, each in layers.FIELDS.items()
}
log_words.describe(Borehole, layers=Words(part=log_words.parts(_LAYER)))
