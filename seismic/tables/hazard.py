"""`caisson load hazard`: an owner's hazard curve for each site, and its export."""

from collections.abc import Sequence
from itertools import pairwise
from math import isclose

from django.utils.translation import gettext_lazy as _

from assets.tables.base import grouped
from core.access import Action
from core.models import Site
from core.tables import exporting, loading
from core.tables.cells import YES_OR_NO, Column, Number
from core.tables.reader import Row
from core.tables.writer import Sheet
from core.text import fold
from seismic import services
from seismic.models import SiteHazard

_G_PER_GAL = "0.00101971621"
_PGA = Number({"g": "1", "gal": _G_PER_GAL, "cm/s2": _G_PER_GAL, "%g": "0.01"})
_YEARS = Number(dict.fromkeys(("years", "year", "yr", "年"), "1"))
COLUMNS = (
    loading.SITE,
    Column("pga", "PGA (g)", _PGA, ("pga_g", "地表加速度"), required=True),
    Column("exceedance", _("Yearly exceedance"), Number(), ("annual_exceedance", "年超越機率")),
    Column("return_period", _("Return period (years)"), _YEARS, ("回歸期", "迴歸期")),
    Column("scaled", _("Scaled to each zone coefficient"), YES_OR_NO),
)
_MOST_G = 10


@loading.register
class HazardLoader(loading.Loader):
    name = "hazard"
    label = _("Hazard curves")
    description = _(
        "For annual loss: firm-ground PGA against its yearly exceedance or its return period. It "
        "replaces the site's curve."
    )
    action = Action.ASSESS
    page = "seismic:annual"
    columns = COLUMNS

    def check(self) -> None:
        self.curves: list[SiteHazard] = []
        placed = [row for row in self.table.rows if "site" in row.values]
        for rows in grouped(placed, lambda row: fold(row.values["site"])):
            sites = [self.site_of(row) for row in rows]
            for row in rows:
                self._check_point(row)
            if not any(row.bad for row in rows):
                self._check_curve(sorted(rows, key=lambda row: row.values["pga"]))
            if any(row.bad for row in rows):  # a curve with a point left out is another curve
                for row in rows:
                    row.bad = True
            elif sites[0]:
                self._take(sites[0], rows)
        self.count_new_sites([curve.site for curve in self.curves])

    def save(self) -> None:
        self.save_new_sites([curve.site for curve in self.curves])
        for curve in self.curves:
            curve.site = curve.site  # it may only now have its id
            services.save_hazard(self.actor, curve, source=self.report.file)

    def _check_point(self, row: Row) -> None:
        if row.bad:
            return
        rate, years = row.values.get("exceedance"), row.values.get("return_period")
        if not 0 < row.values["pga"] <= _MOST_G:
            self.table.fail(row, "pga", _("A PGA is above 0 and up to 10 g. Is it in gal?"))
        elif not all(each is None or each > 0 for each in (rate, years)) or not (rate or years):
            cause = _("Give a yearly exceedance or a return period, above 0.")
            self.table.fail(row, "exceedance" if years is None else "return_period", cause)
        elif rate and years and not isclose(rate * years, 1, rel_tol=0.06):
            self.table.fail(row, "return_period", _("This is not 1 over the yearly exceedance."))
        elif years and not rate:
            row.values["exceedance"] = 1 / years

    def _check_curve(self, rows: Sequence[Row]) -> None:
        if len(rows) < 2:
            self.table.fail(rows[0], "pga", _("A curve needs two points or more."))
        for lower, higher in pairwise(rows):
            (g_0, rate_0), (g_1, rate_1) = _point(lower), _point(higher)
            if g_1 == g_0 or rate_1 >= rate_0:
                cause = _("A higher PGA must be rarer than that on line %(line)d.")
                self.table.fail(higher, "pga", cause % {"line": lower.line})
        if len({row.values["scaled"] for row in rows if "scaled" in row.values}) > 1:
            self.table.fail(rows[-1], "scaled", _("The rows of this site differ here."))

    def _take(self, site: Site, rows: Sequence[Row]) -> None:
        stated = [row.values["scaled"] for row in rows if "scaled" in row.values]
        if not stated:
            cause = _(
                "The curve will be scaled to each structure's zone coefficient. To take it as it "
                "is, add a column “scaled” that says no."
            )
            self.table.warn(rows[0], "", cause)
        curve = SiteHazard.objects.filter(site=site.pk or 0).first() or SiteHazard(site=site)
        given = sorted(map(_point, rows)), all(stated)
        same = curve.pk and (curve.points, curve.scaled) == given
        outcome = "unchanged" if same else "changed" if curve.pk else "created"
        self.report.count(SiteHazard._meta.verbose_name_plural, outcome)
        curve.points, curve.scaled = given
        self.curves += [] if same else [curve]


def _point(row: Row) -> list[float]:
    """To twelve digits, so that an export loads back as it was."""
    return [float(f"{row.values[name]:.12g}") for name in ("pga", "exceedance")]


def _sheets(selection: exporting.Selection) -> list[Sheet]:
    curves = SiteHazard.objects.filter(site__in=selection.sites()).select_related("site")
    rows = (
        {"site": curve.site.code, "pga": pga, "exceedance": rate, "return_period": 1 / rate}
        | {"scaled": curve.scaled}
        for curve in curves
        for pga, rate in curve.points
    )
    return [Sheet(_("Hazard curves"), COLUMNS, rows)]


exporting.register(exporting.Export("hazard", _("Hazard curves"), _sheets))
