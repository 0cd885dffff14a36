"""The annual loss of each asset as it stands, for the register's GIS files."""

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from assets.tables import maps
from core.models import Site
from core.tables.cells import YES_OR_NO, Column, Number, Year
from seismic import queries, standing
from seismic.choices import ANNUAL

#: Each column, by its name in a run's rows.
_OF_THE_RUN = {
    "status": Column("risk", _("Status")),
    "class": Column("class", _("Class")),
    "loss": Column("annual_loss", _("Annual loss"), Number()),
    "loss_retrofitted": Column(
        "annual_loss_retrofitted", _("Annual loss after retrofit"), Number()
    ),
    "loss_ratio": Column("annual_loss_ratio", _("Annual loss ratio"), Number()),
    "currency": Column("loss_currency", _("Currency")),
    "price_year": Column("loss_price_year", _("Price year"), Year()),
    "assumed": Column("risk_assumed", _("Assumed")),
    "reason": Column("risk_reason", _("Reason")),
}
_COLUMNS = (
    *_OF_THE_RUN.values(),
    Column("risk_date", _("Date")),
    Column("risk_stale", _("Out of date"), YES_OR_NO),
)


def _of_assets(assets: QuerySet[Asset]) -> dict[int, maps.Cells]:
    current = standing.current(ANNUAL, Site.objects.filter(pk__in=assets.values("site")))
    results, stale = queries.annual_results(current), {site.pk for site in current.stale}
    of_site = {
        s.site_id: {"risk_date": timezone.localdate(s.read_at), "risk_stale": s.site_id in stale}
        for s in current.standings
    }
    return {
        row["asset_id"]: {c.name: row[name] for name, c in _OF_THE_RUN.items()}
        | of_site[row["site_id"]]
        for row in (results.table() if results else ())
    }


maps.add("assets", maps.Addition(_COLUMNS, _of_assets, {"risk": "not_assessed"}))
