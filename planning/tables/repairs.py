"""The `repairs` file. As a workbook, its amounts and totals are live formulas."""

from collections import defaultdict, deque
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from typing import Any, NamedTuple

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.choices import LoadUnit, OperatingStatus
from assets.queries import selected_assets
from assets.tables import columns as register
from core.figures import figure
from core.tables import exporting, loading
from core.tables.cells import YES_OR_NO, Choice, Column
from core.tables.writer import Formula, Sheet, column_letter, notes_sheet
from inspections.tables import columns as finding
from planning import queries
from planning.backlog import Tally
from planning.parameters import escalation_rate
from planning.ranking import Ranking
from planning.tables.prices import CURRENCY, MEASURE, PRICE_YEAR, TREATMENT, UNIT_PRICE
from planning.treatments import PRICING
from ratings.schemes import in_force
from ratings.urgency import Urgency

_MONEY = "#,##0"
_URGENCY = Column("urgency", _("Urgency"), Choice(Urgency.choices))
_COST = Column("cost", _("Cost"), number_format=_MONEY)
_OPERATION = (
    Column("operating_status", _("Operating status"), Choice(OperatingStatus.choices)),
    Column("load_limit", _("Load limit")),
    Column("load_limit_unit", _("Unit of the load limit"), Choice(LoadUnit.choices)),
)
COLUMNS = (
    Column("rank", _("Rank")),
    *(loading.SITE, register.ASSET, register.UNIT, finding.COMPONENT, finding.DEFECT, _URGENCY),
    TREATMENT,
    Column("quantity", _("Quantity")),
    _COST,
    *(MEASURE, UNIT_PRICE, Column("pricing", _("Pricing"), Choice(PRICING.items()))),
    *(CURRENCY, PRICE_YEAR),
    *(finding.COMPONENT_CODE, finding.LOCATION, finding.GRADE),
    Column("first_seen", _("First seen")),
    Column("due", _("Due")),
    Column("overdue", _("Overdue"), YES_OR_NO),
    Column("priority", _("Severity × weight × importance"), number_format="0.00"),
    register.ASSET_NAME,
    register.SYNTHETIC,
    finding.SCHEME,
    Column("response", _("Response")),
    Column("work_order", _("Work order")),
    *_OPERATION,
    Column("also_under", _("Possibly the same as a repair under")),
)
_READ = {
    **{name: name for name in ("urgency_rank", "code", "component", "scheme", "first_seen")},
    **{name: f"defect__latest__{name}" for name in ("location", "grade")},
    **{name: f"asset__{name}" for name in ("synthetic", *(each.name for each in _OPERATION))},
    "site": "site__code",
    "site_currency": "site__currency",
    "site_synthetic": "site__synthetic",
    "asset": "asset__code",
    "asset_name": "asset__name",
    "unit": "defect__latest__component__unit__code",
    "defect": "defect_kind",
    "due": "due_on",
}
_URGENCIES = Urgency.values
_TOTALS = {"total": _("Total"), "escalated": _("Total, escalated to its price year")}
_SUMMARY = (
    loading.SITE,
    Column("urgency", _("Urgency"), Choice([*Urgency.choices, *_TOTALS.items()])),
    Column("repairs", _("Number of repairs")),
    Column("unpriced", _("Unpriced")),
    Column("synthetic", _("Synthetic")),
    _COST,
    CURRENCY,
    PRICE_YEAR,
    Column("placeholders", _("Lines at placeholder prices")),
)
_COUNTS = ("repairs", "unpriced", "synthetic", "placeholders")
RANKING = _(
    "By urgency, then overdue first, then severity × component weight × asset importance. "
    "An urgency that is left for an engineer's judgement (U = 0) comes just after the "
    "emergencies. The weights are provisional. An asset of unknown importance counts as class B."
)
SCHEMES = _(
    "Grades are never converted between schemes: they meet in the urgency classes. The classes of "
    "U, of harbour grade 4 and of AA and A1 follow their sources; the others are provisional. "
    "A defect whose grade calls for no repair is watched, and is not listed."
)
TWICE = _(
    "Schemes are never merged, so a defect that is open under two is listed twice, and is in the "
    "totals twice. Lines with the same component and kind of defect are marked."
)
PLACEHOLDERS = _("A placeholder price is no quotation. Enter your own before you rely on a total.")
_YEARS = _(
    "Each line is in the price year of its price. A total of several years escalates each year's "
    "sum to the latest, at %(rate)s per cent a year. Currencies are never added."
)


def _sheets(selection: exporting.Selection) -> list[Sheet]:
    sites = selection.sites()
    assets = selected_assets(selection) if selection.filters.get("asset") else None
    others = {k: v for k, v in selection.filters.items() if k not in ("site", "asset")}
    name = str(_("Repairs"))
    lines = _Lines(queries.repairs(sites, others, assets), name)

    def notes() -> Iterator[tuple[Any, Any]]:
        yield _("Date"), timezone.localdate()
        yield _("Prices"), PLACEHOLDERS
        yield _("Price year"), _YEARS % {"rate": figure(100 * escalation_rate())}
        yield _("Unpriced"), _("An unpriced repair is listed with no cost, and is in no total.")
        yield from ((_("Ranking"), RANKING), (_("Urgency"), SCHEMES), (_("Scheme"), TWICE))
        yield from ((site.code, site.credit) for site in sites if site.credit)

    return [
        Sheet(name, COLUMNS, lines.rows),
        Sheet(_("Summary"), _SUMMARY, lines.summary()),
        notes_sheet(notes()),
    ]


@cache
def _letter(name: str) -> str:
    return column_letter(COLUMNS, name)


def _row(repair: dict[str, Any], response: str) -> dict[str, Any]:
    estimate, order, line = repair["estimate"], repair["order"], repair["rank"] + 1
    quantity, price = f"{_letter('quantity')}{line}", f"{_letter('unit_price')}{line}"
    # Unpriced lines have the formula too, so that they count once the planner fills them in.
    cost = f'=IF(COUNT({quantity},{price})=2,ROUND({quantity}*{price},0),"")'
    return repair | {
        "urgency": _URGENCIES[repair["urgency_rank"]],
        "treatment": estimate.treatment and estimate.treatment.key,
        "quantity": estimate.quantity,
        "cost": Formula(cost, estimate.cost),
        "measure": estimate.treatment and estimate.treatment.measure,
        "unit_price": estimate.unit_price,
        "pricing": estimate.pricing,
        "component_code": f"{repair['site']}-{repair['code']}",
        "priority": round(repair["priority"], 6),
        "synthetic": repair["synthetic"] or repair["site_synthetic"],
        "also_under": " ".join(repair["also_under"]),
        "response": response,
        "work_order": order and order.code,
        "currency": estimate.price and estimate.price.currency,
        "price_year": estimate.price_year,
    }


class _Group(NamedTuple):
    site: str
    urgency_rank: int
    price_year: int | None
    currency: str


class _Lines:
    """Writes the lines as they are read, and then sums up what it wrote."""

    def __init__(self, repairs: Ranking, sheet: str) -> None:
        self.rows, self._sheet = self._counting(repairs), sheet
        self._groups: defaultdict[_Group, Tally] = defaultdict(Tally)
        self._totals: defaultdict[str, Tally] = defaultdict(Tally)  # by currency

    def _counting(self, repairs: Ranking) -> Iterator[dict[str, Any]]:
        response = cache(lambda scheme, grade: str(in_force(scheme).grade(grade).response))
        for repair in repairs.values(**_READ):
            row = _row(repair, response(repair["scheme"], repair["grade"]))
            currency, price = row["site_currency"], row["estimate"].price
            group = _Group(row["site"], row["urgency_rank"], row["price_year"], currency)
            for tally in (self._groups[group], self._totals[currency]):
                tally.add(1, price, row["cost"].value, synthetic=row["synthetic"])
            yield row

    def summary(self) -> Iterator[dict[str, Any]]:
        """A row for each site, urgency and price year; then a total for each currency."""
        deque(self.rows, maxlen=0)  # in case they have not been read
        groups = self._with_years()
        for line, (group, tally, takes_blanks) in enumerate(groups, start=2):
            year = f"({self._column('price_year')}=H{line})"
            if takes_blanks:
                year = f'(({year}+({self._column("price_year")}=""))>0)'
            # Not SUMIFS: it would take a site code such as "A*" or ">1" for a pattern.
            chosen = f"({self._column('site')}=A{line})*({self._column('urgency')}=B{line})*{year}"
            costs = self._column("cost")
            yield {name: getattr(tally, name) for name in _COUNTS} | {
                "site": group.site,
                "urgency": _URGENCIES[group.urgency_rank],
                "unpriced": Formula(f'=SUMPRODUCT({chosen}*({costs}=""))', tally.unpriced),
                "cost": _cost(line, f"SUMPRODUCT({chosen},{costs})", tally),
                "currency": group.currency,
                "price_year": group.price_year,
            }
        totals = sorted(self._totals.items()) or [("", Tally())]
        for line, (currency, tally) in enumerate(totals, start=len(groups) + 2):
            years = {group.price_year for group, *_rest in groups if group.currency == currency}
            yield _total(line, len(groups) + 1, currency, tally, years)

    def _with_years(self) -> list[tuple[_Group, Tally, bool]]:
        """Lines with no price have no year. They join the latest of their site and urgency."""
        groups = []
        in_order = sorted(self._groups, key=lambda g: (g.site, g.urgency_rank, g.price_year or 0))
        for _place, alike in groupby(in_order, key=lambda g: (g.site, g.urgency_rank)):
            *earlier, latest = alike
            if earlier and earlier[0].price_year is None:
                unpriced, tally = self._groups[earlier.pop(0)], self._groups[latest]
                for name in _COUNTS:
                    setattr(tally, name, getattr(tally, name) + getattr(unpriced, name))
            groups += [(g, self._groups[g], g is latest) for g in (*earlier, latest)]
        return groups

    def _column(self, name: str) -> str:
        last = sum(tally.repairs for tally in self._totals.values()) + 1
        return f"'{self._sheet}'!${_letter(name)}$2:${_letter(name)}${last}"


def _total(
    line: int, last: int, currency: str, tally: Tally, years: set[int | None]
) -> dict[str, Any]:
    """Of the summary's rows up to `last` that are in one currency."""

    def above(name: str) -> str:
        letter = column_letter(_SUMMARY, name)
        return f"{letter}1:{letter}{last}"

    chosen, rate = f"({above('currency')}=G{line})", escalation_rate()
    known = sorted(year for year in years if year)
    target = next((each.price_year for each in tally.totals), max(known, default=None))
    # What is still without a year is taken at its face value, should a price be typed in.
    sums = [f'SUMPRODUCT({chosen}*({above("price_year")}=""),{above("cost")})'] + [
        f"ROUND(SUMPRODUCT({chosen}*({above('price_year')}={year}),{above('cost')})"
        f"*{1 + rate}^({target}-{year}),0)"
        for year in known
    ]
    counts = {
        name: Formula(f"=SUMPRODUCT(--{chosen},{above(name)})", getattr(tally, name))
        for name in _COUNTS
    }
    return counts | {
        "urgency": "escalated" if len(known) > 1 else "total",
        "cost": _cost(line, "+".join(sums), tally),
        "currency": currency,
        "price_year": target,
    }


def _cost(line: int, amount: str, tally: Tally) -> Formula:
    """Blank, not 0, where there is work and none of it is priced."""
    value = next((each.cost for each in tally.totals), None if tally.repairs else 0)
    return Formula(f'=IF(AND(C{line}>0,C{line}=D{line}),"",{amount})', value)


exporting.register(exporting.Export("repairs", _("Repairs"), _sheets))
