"""An earthquake's ranked list on the map."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from assets import maps
from core.figures import beside
from seismic.events.choices import Outcome
from seismic.events.models import Event
from seismic.events.ranked import Ranked
from seismic.events.reading import about
from seismic.totals import chance

MOST = 3000  # beyond these, a national list is all of one colour and slow to draw


def collection(event: Event, ranked: Ranked) -> dict[str, Any]:
    features = [_marker(row) for row in ranked[:MOST] if row["lon"] is not None]
    if report := event.report:
        epicentre = maps.point(report.lon, report.lat, title=str(event), mark="★", level="source")
        features.append(epicentre)
    found = maps.collection(features, ranked.unplaced())
    if len(ranked) > MOST:
        cut = _("Only the first %(count)d of the list are on the map.") % {"count": MOST}
        found["note"] = f"{cut} {found['note']}".strip()
    return found


def _marker(row: Mapping[str, Any]) -> dict[str, Any]:
    asset, found = row["asset"], row["found"]
    severe = chance(row["p_severe"]) if row["band"] else _("Not assessed")
    lines = [about(_("Rank"), row["rank"]), about(_("Extensive or worse"), severe)]
    if row["pga"] is not None:
        lines.append(f"PGA {beside(row['pga'], row['threshold_g'])} g")
    if found:
        status = row["inspection"].get_status_display()
        lines.append(about(_("Found"), f"{found.outcome.label} · {status}"))
    lines += maps.caveats(approximate=asset.position_approximate, synthetic=asset.is_synthetic)
    return maps.point(
        row["lon"],
        row["lat"],
        title=str(asset),
        url=asset.get_absolute_url(),
        level=f"band{row['band']}" if row["band"] else 0,
        size=row["band"] or (3 if row["grounds"] else 0),
        mark="!" if found and found.outcome == Outcome.EMERGENCY else "",
        approximate=asset.position_approximate,
        lines=lines,
    )
