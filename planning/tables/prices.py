"""The `prices` file. An export lists every treatment, so it is also the form to fill in."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from assets.tables.base import RegisterLoader
from core import changes
from core.access import Action
from core.models import Site
from core.tables import exporting, loading
from core.tables.cells import DOLLARS, Choice, Code, Column, Money, PriceYear
from core.tables.reader import Row
from core.tables.writer import Sheet
from core.text import fold
from planning.methods import pricing
from planning.models import Price
from planning.services import prices
from planning.treatments import MEASURES, treatment_choices

_EXACT = "#,##0.00"
_MEASURE_WORDS = {
    "area_m2": ("m2", "sqm", "平方公尺"),
    "length_m": ("公尺", "metre", "meter"),
    "count": ("each", "ea", "piece", "個", "座", "支", "組", "處", "件"),
}
TREATMENT = Column("treatment", _("Treatment"), Choice(treatment_choices()), ("工法", "工項"))
MEASURE = Column(
    "measure", _("Measured in"), Choice(MEASURES.items(), _MEASURE_WORDS), ("unit", "單位")
)
UNIT_PRICE = Column("unit_price", _("Unit price"), Money(DOLLARS), ("price",), number_format=_EXACT)
CURRENCY = Column("currency", _("Currency"), Code())
PRICE_YEAR = Column(
    "price_year", _("Price year"), PriceYear(), ("year", "價格年度", "物價年度", "年度", "基準年")
)
COLUMNS = (
    loading.SITE,
    replace(TREATMENT, required=True),
    MEASURE,
    replace(UNIT_PRICE, required=True, may_be_blank=True),
    CURRENCY,
    PRICE_YEAR,
    Column("source", _("Source of the price")),
    Column("placeholder_price", _("Placeholder price"), export_only=True, number_format=_EXACT),
)


@loading.register
class PriceLoader(RegisterLoader):
    name = "prices"
    label = _("Price book")
    description = _(
        "One row for each treatment, with your unit price. A row with no price changes nothing."
    )
    action = Action.PLAN
    page = "planning:prices"
    columns = COLUMNS

    def check(self) -> None:
        rows = [row for row in self.table.rows if not row.bad and "unit_price" in row.values]
        placed = [(row, site) for row in rows if (site := self.site_of(row))]
        site_of = {row.line: fold(site.code) for row, site in placed}
        self.refuse_repeats(
            [row for row, _site in placed],
            "treatment",
            lambda row: (site_of[row.line], row.values["treatment"]),
        )
        known = Price.objects.filter(site__in={site.pk for _row, site in placed if site.pk})
        stored = {(each.site_id, each.treatment): each for each in known.select_related("site")}
        checked = []
        for row, site in placed:
            treatment = row.values["treatment"]
            price = stored.get((site.pk, treatment)) or Price(site=site, treatment=treatment)
            was = changes.snapshot(price) if price.pk else None
            if not row.bad:
                self._fill(price, row, site)
            if not row.bad:
                checked.append((price, was))
        if blank := sum(not r.bad and "unit_price" not in r.values for r in self.table.rows):
            self.report.warn(_("Rows with no price, passed over: %(count)d.") % {"count": blank})
        self.count_new_sites([price.site for price, _was in checked])
        self.prices = self.count_changes(checked)

    def save(self) -> None:
        self.save_new_sites([price.site for price, _was in self.prices])
        prices.save_all(self.actor, self.prices, self.report.file)

    def _fill(self, price: Price, row: Row, site: Site) -> None:
        measure = pricing.TREATMENTS[price.treatment].measure
        if row.values.get("measure", measure) != measure:
            cause = _("This treatment is priced per %(measure)s.")
            self.table.fail(row, "measure", cause % {"measure": MEASURES[measure]})
        if row.values["unit_price"] != price.unit_price:  # a new amount is not of the old year
            price.currency, price.price_year, price.source = site.currency, site.price_year, ""
        if "currency" in row.values:
            row.values["currency"] = row.values["currency"].upper()
        for name in row.values.keys() & prices.FACTS:
            setattr(price, name, row.values[name])
        try:
            price.clean_fields(exclude=["site"])
            price.clean()
        except ValidationError as error:
            self.table.fail_fields(row, error)


def _rows(sites: Any) -> Iterator[dict[str, Any]]:
    for site in sites.prefetch_related("prices"):
        own = {price.treatment: price for price in site.prices.all()}
        for key, treatment in pricing.TREATMENTS.items():
            yield {name: getattr(own.get(key), name, None) for name in prices.FACTS} | {
                "site": site.code,
                "treatment": key,
                "measure": treatment.measure,
                "placeholder_price": treatment.price if site.currency == pricing.CURRENCY else None,
            }


def _sheets(selection: exporting.Selection) -> list[Sheet]:
    return [Sheet(_("Price book"), COLUMNS, _rows(selection.sites()))]


exporting.register(exporting.Export("prices", _("Price book"), _sheets))
