"""A plan as a workbook to hand in. Amounts and totals are formulas, stored with their values.

Sums pick their lines by number and never by a site's code, which a spreadsheet would read as a
number (007) or as a pattern (A*).
"""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from io import BytesIO
from math import ceil, isnan
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core.documents.words import printed_today, word
from core.tables.writer import Formula, text_width
from planning.budgets import snapshot, wording
from planning.budgets.choices import Account, Reason, Work
from planning.budgets.methods.amounts import DOLLAR, dollars
from planning.budgets.models import Plan
from planning.budgets.summary import Spread, Summary
from planning.methods import escalation
from planning.orders.choices import Measure

_MOST_ROWS = 1_048_000
_NAVY, _TINT = "#12344d", "#eef2f5"
_RULED = {"border": 1, "border_color": "#b9c4cc", "valign": "vcenter"}
_MONEY = _RULED | {"num_format": "#,##0"}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": _NAVY},
    "heading": {"bold": True, "font_size": 12, "font_color": _NAVY},
    "plain": {},
    "alarm": {"bold": True, "font_color": "#b3261e"},
    "header": _RULED
    | {"bold": True, "font_color": "white", "bg_color": _NAVY, "align": "center", "text_wrap": 1},
    "text": _RULED | {"text_wrap": True, "indent": 1},
    "centre": _RULED | {"align": "center"},
    "number": _RULED,
    "money": _MONEY,
    "price": _RULED | {"num_format": "#,##0.00"},
    "factor": _RULED | {"num_format": "0.0000"},
    "percent": _RULED | {"num_format": "0.0#%"},
    "total": _MONEY | {"bold": True, "bg_color": _TINT},
}
_INFLATION = "$B$5"  # of the summary
_FIRST_LINE = 5  # of a list, under its title and its header
# The columns of the lines that the sums read.
_YEAR, _AMOUNT, _KEYS = "A", "K", {"site": "M", "work": "N", "account": "O"}


class _Column(NamedTuple):
    label: Any
    width: int
    style: str = "text"


def write(plan: Plan, roc: bool) -> bytes:
    from xlsxwriter import Workbook

    content = BytesIO()
    with Workbook(content, {"constant_memory": True}) as workbook:
        workbook.set_properties({"title": plan.name})
        _Book(workbook, plan, roc).write()
    return content.getvalue()


class _Page:
    """A worksheet that is written from the top down."""

    def __init__(self, book: "_Book", name: str, widths: Sequence[int]) -> None:
        self.sheet, self.styles = book.workbook.add_worksheet(name), book.styles
        self.name, self.widths = name, widths
        self.row = 1  # the next, as a formula counts
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        self.sheet.hide_gridlines(2)
        self.sheet.set_paper(9)  # A4
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_footer(f"&L{printed_today()}&R" + word("page").format(page="&P", pages="&N"))

    def say(self, text: Any = "", style: str = "plain") -> None:
        self.add([text], [style])

    def add(self, cells: Iterable[Any], styles: Iterable[str]) -> None:
        at, height = self.row - 1, 1
        for column, (cell, name) in enumerate(zip(cells, styles, strict=False)):
            style = self.styles[name]
            if isinstance(cell, Formula):
                self.sheet.write_formula(at, column, cell.text, style, float(cell.value or 0))
            elif isinstance(cell, int | float | Decimal) and not isnan(cell):
                self.sheet.write_number(at, column, float(cell), style)
            elif cell is None or isinstance(cell, float) or cell == "":
                self.sheet.write_blank(at, column, None, style)
            else:
                self.sheet.write_string(at, column, text := str(cell), style)
                if name in ("text", "header"):
                    room = self.widths[column] - 2
                    lines = sum(ceil(text_width(each) / room) for each in text.splitlines())
                    height = max(height, lines)
        if height > 1:  # not every spreadsheet fits a row to its text
            self.sheet.set_row(at, min(15 * height + 2, 409))
        self.row += 1


class _Book:
    def __init__(self, workbook: Any, plan: Plan, roc: bool) -> None:
        self.workbook, self.plan, self.roc = workbook, plan, roc
        self.styles = {name: workbook.add_format(own) for name, own in _STYLES.items()}
        self.summary, lines = Summary(plan.solution), snapshot.lines(plan)
        if len(lines) > _MOST_ROWS:
            raise ValidationError(_("There are more rows than a workbook holds. Export as CSV."))
        funded = lines.where(lines.columns["year"] > 0)
        self.funded = funded.where(funded.columns["year"].argsort(kind="stable"))
        self.unpriced = lines.where(lines.columns["amount"] < 0)
        self.numbers: dict[str, dict[Any, int]] = {
            "site": {site.id: n for n, site in enumerate(self.summary.sites, 1)},
            "work": {key: n for n, key in enumerate(Work.values, 1)},
            "account": {key: n for n, key in enumerate(Account.values, 1)},
        }
        self.marks = " · ".join(wording.marks(plan, self.summary))
        self.front, self.lines_name = _("Summary"), pgettext("budget", "Lines")

    def write(self) -> None:
        self._summary()
        self._lines()
        self._unfunded()
        self._unpriced()
        self._assumptions()

    def _year(self, year: int) -> int | None:
        return wording.year_in(year, self.roc) if year else None

    def _page(self, name: str, title: str, widths: Sequence[int]) -> _Page:
        page, summary = _Page(self, name, widths), self.summary
        page.say(title, "title")
        scope = (wording.span(summary, self.roc), wording.in_money_of_the_year(summary))
        page.say(" · ".join((self.plan.name, *scope)))
        page.say(self.marks, "alarm")
        return page

    def _list(
        self, name: str, columns: Sequence[_Column], rows: Iterable[Any], count: int
    ) -> _Page:
        page = self._page(name, name, [column.width for column in columns])
        page.add([column.label for column in columns], ["header"] * len(columns))
        styles = [column.style for column in columns]
        for cells in rows:
            page.add(cells, styles)
        header = _FIRST_LINE - 2
        page.sheet.autofilter(header, 0, header + count, len(columns) - 1)
        page.sheet.freeze_panes(header + 1, 0)
        page.sheet.repeat_rows(header)
        if not count:
            page.say(_("None."))
        return page

    def _range(self, column: str) -> str:
        last = _FIRST_LINE + max(len(self.funded) - 1, 0)
        return f"'{self.lines_name}'!${column}${_FIRST_LINE}:${column}${last}"

    def _summary(self) -> None:
        summary = self.summary
        page = self._page(
            self.front, _("Budget plan"), [34, *[16] * max(len(summary.years) + 1, 6)]
        )
        page.say(wording.approval(self.plan))
        page.add([_("Inflation"), summary.inflation], ["text", "percent"])
        for label, benefit in (
            (_("Benefit (present value)"), summary.benefit),
            (_("Benefit of a worst-first plan"), summary.worst_first),
        ):
            page.add([label, _("unknown") if benefit is None else benefit], ["text", "money"])
        page.say(wording.proof(summary))
        for text in wording.alarms(summary):
            page.say(text, "alarm")
        self._cash_flow(page)
        self._spreads(page, _("Site"), "site", summary.by_site)
        self._spreads(page, _("Type of work"), "work", summary.by_work)
        self._spreads(page, _("Budget account"), "account", summary.by_account)

    def _cash_flow(self, page: _Page) -> None:
        page.say()
        labels = (_("Year"), _("Cap"), _("At first-year prices"), _("Escalation"), _("Amount"))
        page.add([*labels, _("Left over"), _("Already committed")], ["header"] * 7)
        first, whole = page.row, self.summary.whole
        for year, flow in zip(self.summary.years, self.summary.flows, strict=True):
            at = page.row
            rise = f"=ROUND(E{at}-E{at}/(1+{_INFLATION})^(A{at}-A${first}),0)"
            cells = [
                *(self._year(year), flow.cap, Formula(f"=E{at}-D{at}", flow.base)),
                Formula(rise, flow.escalation),
                Formula(f"=SUMIFS({self._range(_AMOUNT)},{self._range(_YEAR)},A{at})", flow.amount),
                *(Formula(f"=B{at}-E{at}-G{at}", flow.left), flow.committed),
            ]
            page.add(cells, ["centre", *["money"] * 6])
        spent = (whole.base, whole.escalation, whole.amount)
        self._total(page, first, (whole.cap, *spent, whole.left, whole.committed))

    def _spreads(self, page: _Page, label: str, by: str, spreads: Sequence[Spread]) -> None:
        from xlsxwriter.utility import xl_col_to_name

        years = self.summary.years
        letters = [xl_col_to_name(column) for column in range(1, len(years) + 1)]
        page.say()
        header = page.row
        page.add([label, *map(self._year, years), _("Total")], ["header"] * (len(years) + 2))
        for spread in spreads:
            own = f"{self._range(_KEYS[by])},{self.numbers[by][spread.key]}"
            lines = f"=SUMIFS({self._range(_AMOUNT)},{own},{self._range(_YEAR)}"
            cells = [
                Formula(f"{lines},{letter}${header})", amount)
                for letter, amount in zip(letters, spread.amounts, strict=True)
            ]
            across = Formula(f"=SUM(B{page.row}:{letters[-1]}{page.row})", spread.total)
            page.add([spread.label, *cells, across], ["text", *["money"] * len(cells), "total"])
        totals = [self.summary.total(year=year) for year in years]
        self._total(page, header + 1, [*totals, self.summary.total()])

    def _total(self, page: _Page, first: int, values: Sequence[Decimal]) -> None:
        from xlsxwriter.utility import xl_range

        sums = [
            Formula(f"=SUM({xl_range(first - 1, column, page.row - 2, column)})", value)
            for column, value in enumerate(values, 1)
        ]
        page.add([_("Total"), *sums], ["total"] * (len(sums) + 1))

    def _lines(self) -> None:
        columns = [
            _Column(_("Year"), 7, "centre"),
            *(_Column(_("Code"), 24), _Column(_("Name of the asset"), 20)),
            *(_Column(_("Type of work"), 24), _Column(_("Treatment"), 30)),
            *(_Column(_("Quantity"), 10, "number"), _Column(_("Measured in"), 10, "centre")),
            *(_Column(_("Unit price"), 16, "price"), _Column(_("Price year"), 8, "centre")),
            *(_Column(_("Escalation factor"), 11, "factor"), _Column(_("Amount"), 15, "money")),
            _Column(_("Remarks"), 24),
            *(_Column(by, 8, "centre") for by in (_("Site no."), _("Type no."), _("Account no."))),
        ]
        page = self._list(self.lines_name, columns, self._line_cells(), len(self.funded))
        total = Formula(f"=SUM({self._range(_AMOUNT)})", self.summary.total())
        page.add([_("Total"), *[None] * 9, total, None], ["total"] * 12)
        page.sheet.set_column("M:O", None, None, {"hidden": True})

    def _line_cells(self) -> Iterator[list[Any]]:
        works, measures = _in_words(Work), _in_words(Measure)
        for at, line in enumerate(self.funded, _FIRST_LINE):
            factor = escalation.factor(line["price_year"], line["year"], self.summary.inflation)
            places = 0 if line["step"] == DOLLAR else 2
            amount = f"=ROUND(ROUND(F{at}*H{at},{places})*J{at},{places})"
            yield [
                *(self._year(line["year"]), wording.code(line), line["asset_name"]),
                *(
                    wording.title(line) if line["defect_id"] else works[line["work"]],
                    wording.treatment(line),
                ),
                *(line["quantity"], measures.get(line["measure"]), line["unit_price"]),
                self._year(line["price_year"]),
                Formula(f"=(1+'{self.front}'!{_INFLATION})^(A{at}-I{at})", factor),
                Formula(amount, dollars(line["amount"])),
                wording.remarks(line, of_line=True),
                self.numbers["site"][line["site_id"]],
                *(self.numbers[by][line[by]] for by in ("work", "account")),
            ]

    def _unfunded(self) -> None:
        rows, reasons = snapshot.candidates(self.plan), _in_words(Reason)
        rows = rows.where((rows.columns["year"] == 0) & (rows.columns["cost"] >= 0))
        columns = [
            *(_Column(_("Code"), 18), _Column(_("Name of the asset"), 22), _Column(_("Title"), 30)),
            *(_Column(_("Cost, if started in the first year"), 18, "money"),),
            *(_Column(_("Benefit"), 15, "money"), _Column(_("Why it is not funded"), 36)),
            *(_Column(_("Shortfall"), 15, "money"), _Column(_("Remarks"), 36)),
            _Column(_("The shortfall is for a start in"), 14, "centre"),
        ]
        cells = (
            [
                *(f"{row['site']}-{row['asset']}", row["asset_name"], wording.title(row)),
                *(
                    dollars(row["cost"]),
                    _("unknown") if isnan(row["benefit"]) else row["benefit"],
                    reasons[row["reason"]],
                ),
                *(dollars(row["shortfall"]) or None, wording.remarks(row)),
                self._year(row.get("shortfall_year", 0)),
            ]
            for row in rows
        )
        page = self._list(_("Unfunded"), columns, cells, len(rows))
        if len(rows):
            cost = dollars(sum(rows.columns["cost"].tolist()))
            total = Formula(f"=SUM(D{_FIRST_LINE}:D{page.row - 1})", cost)
            page.add([_("Total"), None, None, total, *[None] * 5], ["total"] * 9)
            page.say(wording.shortfall(self.summary))

    def _unpriced(self) -> None:
        measures = _in_words(Measure)
        columns = [
            *(_Column(_("Code"), 24), _Column(_("Name of the asset"), 20), _Column(_("Title"), 30)),
            *(_Column(_("Treatment"), 30), _Column(_("Quantity"), 10, "number")),
            *(_Column(_("Measured in"), 10, "centre"), _Column(_("Remarks"), 50)),
        ]
        cells = (
            [
                *(wording.code(line), line["asset_name"], wording.title(line)),
                *(wording.treatment(line), line["quantity"], measures.get(line["measure"])),
                Reason.OTHER_CURRENCY.label
                if line["reason"] == Reason.OTHER_CURRENCY
                else wording.remarks(line, of_line=True),
            ]
            for line in self.unpriced
        )
        self._list(_("Unpriced"), columns, cells, len(self.unpriced))

    def _assumptions(self) -> None:
        summary = self.summary
        notes = [
            *(
                (_("Warning"), text)
                for text in (*wording.alarms(summary), *wording.cautions(summary))
            ),
            *wording.assumptions(summary),
        ]
        columns = [_Column(_("Subject"), 30), _Column(_("Note"), 110)]
        self._list(_("Assumptions"), columns, notes, len(notes))


def _in_words(choices: Any) -> dict[str, str]:
    return {key: str(label) for key, label in choices.choices}
