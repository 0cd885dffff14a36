"""The `repairs` file. As a workbook, its amounts and totals are live formulas."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.choices import LoadUnit, OperatingStatus
from assets.queries import selected_assets
from assets.tables import columns as register
from core.figures import prices
from core.tables import exporting, loading
from core.tables.cells import YES_OR_NO, Choice, Column
from core.tables.writer import Formula, Sheet, column_letter, notes_sheet
from inspections.tables import columns as finding
from planning import queries
from planning.filters import RepairFilters
from planning.methods import pricing
from planning.queries import Repair, Tally
from ratings.urgency import Urgency

_MONEY = "#,##0"
TREATMENT = Column("treatment", _("Treatment"), Choice(queries.treatment_choices()))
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
    Column("measure", _("Measured in"), Choice(queries.MEASURES.items())),
    Column("unit_price", _("Unit price"), number_format=_MONEY),
    Column("pricing", _("Pricing"), Choice(queries.PRICING.items())),
    Column("currency", _("Currency")),
    Column("price_year", _("Price year")),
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
_SUMMARY = (
    loading.SITE,
    Column("urgency", _("Urgency"), Choice([*Urgency.choices, ("total", _("Total"))])),
    Column("repairs", _("Number of repairs")),
    Column("unpriced", _("Unpriced")),
    Column("synthetic", _("Synthetic")),
    _COST,
    Column("currency", _("Currency")),
    Column("price_year", _("Price year")),
)
_COUNTS = ("repairs", "unpriced", "synthetic")
_PRICES: dict[str, Any] = {"currency": pricing.CURRENCY, "price_year": pricing.PRICE_YEAR}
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
PLACEHOLDERS = _(
    "All prices are placeholders, not quotations. Replace them before you rely on a total."
)


def _sheets(selection: exporting.Selection) -> list[Sheet]:
    defects = queries.ranked_repairs().filter(asset__in=selected_assets(selection))
    repairs = list(queries.priced(selection.narrow(defects, RepairFilters)))
    name = str(_("Repairs"))
    sites = {repair.defect.asset.site for repair in repairs}
    notes: list[tuple[Any, Any]] = [
        (_("Date"), timezone.localdate()),
        (_("Prices"), f"{PLACEHOLDERS} ({prices(**_PRICES)})"),
        (_("Unpriced"), _("An unpriced repair is listed with no cost, and is in no total.")),
        (_("Ranking"), RANKING),
        (_("Urgency"), SCHEMES),
        (_("Scheme"), TWICE),
        *sorted((site.code, site.credit) for site in sites if site.credit),
    ]
    return [
        Sheet(name, COLUMNS, map(_row, repairs)),
        Sheet(_("Summary"), _SUMMARY, _summary(repairs, name)),
        notes_sheet(notes),
    ]


def _row(repair: Repair) -> dict[str, Any]:
    defect, estimate, component = repair.defect, repair.estimate, repair.finding.component
    order = repair.order
    quantity, price = (
        f"{column_letter(COLUMNS, n)}{repair.rank + 1}" for n in ("quantity", "unit_price")
    )
    # Unpriced lines have the formula too, so that they count once the planner fills them in.
    cost = Formula(
        f'=IF(COUNT({quantity},{price})=2,ROUND({quantity}*{price},0),"")', estimate.cost
    )
    return {
        "rank": repair.rank,
        "site": defect.asset.site.code,
        "asset": defect.asset.code,
        "unit": component.unit.code,
        "component": component.type,
        "defect": repair.finding.defect,
        "urgency": defect.urgency,
        "treatment": estimate.treatment and estimate.treatment.key,
        "quantity": estimate.quantity,
        "cost": cost,
        "measure": estimate.treatment and estimate.treatment.measure,
        "unit_price": estimate.unit_price,
        "pricing": estimate.pricing,
        "component_code": component.full_code,
        "location": repair.finding.location,
        "grade": repair.finding.grade,
        "first_seen": defect.first_seen,
        "due": defect.due_on,
        "overdue": defect.overdue,
        "priority": round(defect.priority, 6),
        "asset_name": defect.asset.name,
        "synthetic": defect.asset.is_synthetic,
        "scheme": repair.finding.inspection.scheme,
        "also_under": " ".join(repair.also_under),
        "response": str(repair.finding.graded.response),
        "work_order": order and order.code,
        **{column.name: getattr(defect.asset, column.name) for column in _OPERATION},
        **(_PRICES if estimate.unit_price else {}),
    }


def _summary(repairs: Sequence[Repair], sheet: str) -> Iterator[dict[str, Any]]:
    tallies: defaultdict[tuple[str, str], Tally] = defaultdict(Tally)
    total = Tally()
    for repair in repairs:
        asset = repair.defect.asset
        for tally in (tallies[asset.site.code, repair.defect.urgency], total):
            tally.add(repair.estimate, synthetic=asset.is_synthetic)

    def lines(name: str) -> str:
        letter = column_letter(COLUMNS, name)
        return f"'{sheet}'!${letter}$2:${letter}${max(len(repairs), 1) + 1}"

    def above(name: str) -> str:
        letter = column_letter(_SUMMARY, name)
        return f"SUM({letter}1:{letter}{len(tallies) + 1})"

    def cost(line: int, amount: str, tally: Tally) -> Formula:
        """Blank, not 0, where there is work and none of it is priced."""
        return Formula(f'=IF(AND(C{line}>0,C{line}=D{line}),"",{amount})', tally.known_cost)

    groups = sorted(tallies, key=lambda group: (group[0], Urgency.values.index(group[1])))
    for line, (site, urgency) in enumerate(groups, start=2):
        tally = tallies[site, urgency]
        # Not SUMIFS: it would take a site code such as "A*" or ">1" for a pattern.
        chosen = f"({lines('site')}=A{line})*({lines('urgency')}=B{line})"
        yield {
            "site": site,
            "urgency": urgency,
            "repairs": tally.repairs,
            "unpriced": Formula(f'=SUMPRODUCT({chosen}*({lines("cost")}=""))', tally.unpriced),
            "synthetic": tally.synthetic,
            "cost": cost(line, f"SUMPRODUCT({chosen},{lines('cost')})", tally),
            **_PRICES,
        }
    counts = {name: Formula(f"={above(name)}", getattr(total, name)) for name in _COUNTS}
    yield {
        "urgency": "total",
        **counts,
        "cost": cost(len(groups) + 2, above("cost"), total),
        **_PRICES,
    }


exporting.register(exporting.Export("repairs", _("Repairs"), _sheets))
