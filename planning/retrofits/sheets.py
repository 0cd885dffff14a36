"""The sheets of the `retrofits` and `appraisal` files, and of the `appraise` command."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from assets.choices import Kind
from assets.tables import columns as register
from core.figures import figure
from core.tables import loading
from core.tables.cells import YES_OR_NO, Choice, Column, Label
from core.tables.writer import Sheet, notes_sheet
from planning.retrofits import cash_flow
from planning.retrofits.choices import CASES, FACTOR_LABELS, LINE_LABELS, Level, Pricing
from planning.retrofits.figures import Prices
from planning.retrofits.methods import cost
from planning.retrofits.programme import Programme
from planning.retrofits.queries import Ranking
from planning.retrofits.study import Study

Notes = Iterable[tuple[Label, Any]]
_MONEY, _AMOUNT, _RATIO, _RATE = "#,##0", "#,##0.00", "0.00", "0.00%"
_PRICES = (Column("currency", _("Currency")), Column("price_year", _("Price year")))
_BELOW_TOTAL = [name for name in cost.LINES if name not in ("direct", "total")]
_LIST = (
    Column("rank", _("Rank")),
    *(loading.SITE, register.ASSET, register.ASSET_NAME),
    Column("kind", _("Kind"), Choice(Kind.choices)),
    Column("route", pgettext_lazy("of a bridge", "Route")),
    Column("level", _("Screening level"), Choice(Level.choices)),
    Column("score", _("Score"), number_format="0.0"),
    Column("class", _("Class")),
    Column("pricing", _("Pricing"), Choice(Pricing.choices)),
    Column("cost", LINE_LABELS["total"], number_format=_MONEY),
    Column("direct_cost", LINE_LABELS["direct"], number_format=_MONEY),
    Column("annual_loss", _("Annual loss"), number_format=_MONEY),
    Column("loss_avoided", _("Annual loss avoided"), number_format=_MONEY),
    Column("avoided_per_dollar", _("Loss avoided per dollar"), number_format="0.0000"),
    *_PRICES,
    Column("share_of_new", _("Share of a new bridge's cost"), number_format=_RATE),
    Column("flagged", _("Consider rebuilding"), YES_OR_NO),
    Column("reasons", _("Reasons")),
    register.SYNTHETIC,
    Column("area_m2", _("Deck area (m²)"), number_format=_AMOUNT),
    *(Column(name, LINE_LABELS[name], number_format=_MONEY) for name in _BELOW_TOTAL),
)
_OF_CANDIDATE = (
    *("score", "cost", "direct_cost", "annual_loss", "loss_avoided", "avoided_per_dollar"),
    *("currency", "price_year", "share_of_new", "area_m2"),
)
_CASE = Column("case", _("Case"), Choice(CASES.items()))
_MEASURES = (
    Column("npv", _("NPV"), number_format=_AMOUNT),
    Column("bc", _("Benefit/cost"), number_format=_RATIO),
    Column("irr", _("IRR"), number_format=_RATE),
)
RANKING = _(
    "By screening level, then by the annual loss avoided for each dollar of retrofit. What has "
    "not been screened comes before the routine. Within a level, an asset whose cost or benefit "
    "is unknown follows those that gain, and leads those that gain nothing. A bridge that a "
    "detailed evaluation finds deficient is at the first level, whatever its score."
)


def priority_list(programme: Programme, notes: Notes) -> list[Sheet]:
    ranking = programme.ranking
    return [
        Sheet(_("Retrofits"), _LIST, _listed(ranking)),
        _estimate(programme),
        notes_sheet([(_("Rank"), RANKING), (_("Cost"), costing(ranking.prices)), *notes]),
    ]


def programme_appraisal(programme: Programme, notes: Notes) -> list[Sheet]:
    ranking = programme.ranking
    notes = [
        (_("Price year"), programme.timing),
        (_("Cost"), costing(ranking.prices)),
        (_("Bridges appraised"), programme.appraised),
        (_("Synthetic"), programme.synthetic),
        *((why.label, count) for why, count in programme.left_out.items()),
        *notes,
    ]
    *figures, assumptions = appraisal(programme.study, notes)
    listed = Sheet(_("Retrofits"), _LIST, _listed(ranking))
    return [*figures, _estimate(programme), listed, assumptions]


def appraisal(study: Study | None, notes: Notes = ()) -> list[Sheet]:
    """With nothing to appraise, the first sheet has its header alone."""
    cases = Sheet(_("Appraisal"), (_CASE, *_MEASURES), study.cases if study else ())
    if study is None:
        return [cases, notes_sheet(notes)]
    flow = (
        *(Column(c.name, c.label, number_format=_AMOUNT) for c in cash_flow.COLUMNS[1:]),
        Column("indirect_benefit", _("Indirect benefit"), number_format=_AMOUNT),
        Column("discount_factor", _("Discount factor"), number_format="0.0000"),
    )
    varied = (
        Column("factor", _("What is varied"), Choice(FACTOR_LABELS.items())),
        Column("value", _("Set to")),
    )
    own = [
        (_("Discount rate"), study.basis),
        (_("Break-even multiple"), study.break_even),
        *((case["label"], case["remark"]) for case in study.cases if case["remark"]),
    ]
    return [
        cases,
        Sheet(_("Cash flow"), (cash_flow.YEAR, *flow), study.years),
        Sheet(_("Sensitivity"), (*varied, _CASE, *_MEASURES), _varied(study)),
        notes_sheet([*own, *notes]),
    ]


def costing(money: Prices) -> str:
    return _(
        "Costs are programme averages per m² of deck, at %(year)d rates, not a design. Amounts "
        "of other price years are moved at %(inflation)s a year; no currency is converted. "
        "Rebuilding is worth considering where the direct cost is over %(limit)s of a new bridge's."
    ) % {
        "year": money.rates.price_year,
        "inflation": f"{figure(money.inflation * 100)}%",
        "limit": f"{figure(money.rates.limit)}%",
    }


def _listed(ranking: Ranking) -> Iterator[dict[str, Any]]:
    lines = ranking.prices.build_up(ranking.columns["haz_type"], ranking.columns["area_m2"])
    for row in ranking:
        asset, found = row.asset, row.candidate
        built_up = _BELOW_TOTAL if found.cost else ()
        yield {
            "rank": row.rank,
            "site": asset.site.code,
            "asset": asset.code,
            register.ASSET_NAME.name: asset.name,
            "kind": asset.kind,
            "route": asset.route,
            "level": found.level.value,
            "class": found.bridge_class,
            "pricing": found.pricing.value,
            "flagged": found.over_limit,
            "reasons": "; ".join(found.reasons),
            "synthetic": asset.is_synthetic,
            **{name: getattr(found, name) for name in _OF_CANDIDATE},
            **{name: int(lines[name][row.rank - 1]) for name in built_up},
        }


def _estimate(programme: Programme) -> Sheet:
    money = programme.ranking.prices
    columns = (
        Column("name", _("Item"), Choice(LINE_LABELS.items())),
        Column("rate", _("Per m² of deck"), number_format=_AMOUNT),
        Column("per_cent", _("Per cent")),
        Column("amount", _("Amount"), number_format=_MONEY),
        *_PRICES,
    )
    prices = {"currency": money.currency, "price_year": money.year}
    return Sheet(_("Estimate"), columns, [line._asdict() | prices for line in programme.lines])


def _varied(study: Study) -> Iterator[dict[str, Any]]:
    for each in study.variations:
        for name in CASES:
            case = getattr(each.appraisal, name)
            measures = {column.name: getattr(case, column.name) for column in _MEASURES}
            yield {"factor": each.factor, "value": each.value, "case": name, **measures}
