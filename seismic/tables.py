"""The file of a scenario's results."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from assets.choices import Ground
from assets.models import Asset
from assets.tables import columns as register
from core.models import Job
from core.tables import loading
from core.tables.cells import YES_OR_NO, CellType, Choice, Column
from core.tables.writer import Sheet, notes_sheet
from seismic.earthquakes import Earthquake

STATUS = Choice([("assessed", _("Assessed")), ("not_assessed", _("Not assessed"))])
REASON = Choice(
    [
        ("no_position", _("No position")),
        ("not_a_bridge", _("Shaking only: damage is computed for bridges")),
        ("no_rebuild_cost", _("No loss in money: deck size and replacement cost are unknown")),
    ]
)
LIMITS = _("Damage is from shaking alone. Liquefaction and indirect losses are not included.")
CAUTION = _("Where the register does not know a fact, the cautious value is taken and listed.")


class Facts(CellType):
    """Names of the register's columns, with spaces between."""

    def in_words(self, value: str) -> str:
        fields: Any = map(Asset._meta.get_field, value.split())
        return pgettext("between items", ", ").join(str(field.verbose_name) for field in fields)


ASSUMED = Column("assumed", _("Assumed"), Facts())
_G, _SHARE, _MONEY = "0.000", "0.0%", "#,##0"
COLUMNS = (
    loading.SITE,
    register.ASSET,
    Column("status", _("Status"), STATUS),
    Column("class", _("Class")),
    Column("pga", "PGA (g)", number_format=_G),
    Column("sa03", "Sa(0.3) (g)", number_format=_G),
    Column("sa10", "Sa(1.0) (g)", number_format=_G),
    Column("p_slight", _("Slight damage"), number_format=_SHARE),
    Column("p_moderate", _("Moderate damage"), number_format=_SHARE),
    Column("p_extensive", _("Extensive damage"), number_format=_SHARE),
    Column("p_complete", _("Complete damage"), number_format=_SHARE),
    Column("loss", _("Loss"), number_format=_MONEY),
    Column("loss_retrofitted", _("Loss after retrofit"), number_format=_MONEY),
    Column("loss_ratio", _("Loss ratio"), number_format=_SHARE),
    Column("rebuild_cost", _("Rebuild cost"), number_format=_MONEY),
    Column("currency", _("Currency")),
    Column("price_year", _("Price year")),
    Column("distance_km", _("Distance (km)"), number_format="0.0"),
    Column("ground_used", _("Ground"), Choice(Ground.choices)),
    ASSUMED,
    Column("outside_method", _("Outside the method"), YES_OR_NO),
    Column("reason", _("Reason"), REASON),
    Column("position_approximate", _("Approximate position"), YES_OR_NO),
    register.ASSET_NAME,
    register.SYNTHETIC,
)


def sheets(job: Job, results: Iterable[Mapping[str, Any]]) -> list[Sheet]:
    earthquake = Earthquake(**job.inputs)
    notes = [
        (_("Earthquake"), str(earthquake)),
        (_("Depth (km)"), earthquake.depth_km),
        (_("Epicentre or trace"), " ".join(f"{lon},{lat}" for lon, lat in earthquake.trace)),
        (_("Method"), f"HAZ-Taiwan, v{job.result['method_version']}"),
        (_("Limits"), LIMITS),
        (_("Assumed"), CAUTION),
    ]
    rows = ({**row, "assumed": " ".join(row["assumed"])} for row in results)
    return [Sheet(_("Results"), COLUMNS, rows), notes_sheet(notes)]
