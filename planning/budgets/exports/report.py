from collections.abc import Iterator
from decimal import Decimal
from math import isnan

from django.utils import timezone
from django.utils.translation import gettext as _

from core.documents import blocks, formats
from core.documents.blocks import Block, Column, Paragraph, Table, Tile
from core.figures import money, percent
from planning.budgets import snapshot, wording
from planning.budgets.choices import Work
from planning.budgets.methods.amounts import dollars
from planning.budgets.models import Plan
from planning.budgets.summary import Flow, Summary

_LARGEST = 20  # the workbook has them all


def document(plan: Plan, roc: bool) -> blocks.Document:
    summary = Summary(plan.solution)
    approved = plan.approved_at and timezone.localdate(plan.approved_at)
    facts = [
        (_("Years"), wording.span(summary, roc)),
        (_("Money"), wording.in_money_of_the_year(summary)),
        (_("Status"), plan.standing_label),
        (_("Approved on"), str(approved or "—")),
    ]
    notes = Table([Column(_("Subject"), 1), Column(_("Note"), 3)], [*wording.assumptions(summary)])
    signers = [(_("Planner"), plan.created_by), (_("Manager"), plan.approved_by)]
    signatures = blocks.Signatures([(role, str(user or "")) for role, user in signers])
    return blocks.Document(
        language=formats.language_of(None),
        title=_("Budget plan"),
        subject=plan.name,
        owner=" · ".join(map(str, summary.sites)),
        reference=f"{_('Budget plan')} {plan.pk}",
        marks=wording.marks(plan, summary),
        facts=blocks.Facts(facts),
        sections=[
            blocks.Section(_("Summary"), [*_outcome(summary), *_spending(summary, roc)]),
            blocks.Section(_("Funded and unfunded work"), [*_work(plan, summary, roc)]),
            blocks.Section(_("Assumptions"), [notes, signatures]),
        ],
    )


def _amounts(*labels: str) -> list[Column]:
    return [Column(label, 1.3, "right") for label in labels]


def _outcome(summary: Summary) -> Iterator[Block]:
    whole = summary.whole
    caps = _("Caps: %(amount)s") % {"amount": money(whole.cap)}
    yield blocks.Tiles(
        [
            Tile(_("Planned spending"), money(whole.amount), caps),
            Tile(_("Benefit (present value)"), money(summary.benefit), wording.proof(summary)),
            Tile(_("Benefit of a worst-first plan"), money(summary.worst_first)),
        ]
    )
    yield from (Paragraph(text, "alarm") for text in wording.alarms(summary))
    yield from (Paragraph(text, "note") for text in wording.cautions(summary))


def _spending(summary: Summary, roc: bool) -> Iterator[Block]:
    def cells(flow: Flow) -> list[str]:
        label = str(wording.year_in(flow.year, roc)) if flow.year else _("Total")
        spent = (flow.base, flow.escalation, flow.amount)
        return [label, *map(money, (flow.cap, flow.committed, *spent, flow.left))]

    def by_work(site: int | None) -> list[str]:
        return [money(summary.total(site, work)) for work in (*Work.values, None)]

    yield Paragraph(_("Cash flow"), "heading")
    spent = (_("At first-year prices"), _("Escalation"), _("Amount"))
    labels = (_("Cap"), _("Already committed"), *spent, _("Left over"))
    columns = [Column(_("Year"), 0.7), *_amounts(*labels)]
    yield Table(columns, [*map(cells, summary.flows)], cells(summary.whole))
    yield Paragraph(_("By site and type of work"), "heading")
    yield Table(
        [Column(_("Site"), 2), *_amounts(*map(str, Work.labels), _("Total"))],
        [[str(site), *by_work(site.id)] for site in summary.sites],
        [_("Total"), *by_work(None)],
    )
    yield Paragraph(_("What more or less money would buy"), "heading")
    yield Table(
        _amounts(_("Share of the caps"), _("Planned spending"), _("Benefit"), _("Funded")),
        [
            [
                percent(point["share"]),
                money(point["spent"]),
                money(point["benefit"]),
                point["funded"],
            ]
            for point in summary.curve
        ],
    )


def _work(plan: Plan, summary: Summary, roc: bool) -> Iterator[Block]:
    rows = snapshot.candidates(plan)
    rows = rows.where(rows.columns["year"] > 0)
    largest = rows.where((-rows.columns["cost"]).argsort(kind="stable")[:_LARGEST])
    heading = _("The largest funded work: %(shown)d of %(count)d")
    yield Paragraph(heading % {"shown": len(largest), "count": len(rows)}, "heading")
    columns = [Column(_("Year"), 0.6), Column(_("Asset"), 2.2), Column(_("Title"), 3.6)]
    yield Table(
        [*columns, *_amounts(_("Cost"), _("Benefit"))],
        [
            [
                str(wording.year_in(row["year"], roc)),
                f"{row['site']}-{row['asset']} {row['asset_name']}",
                f"{wording.title(row)}\n{wording.remarks(row)}".strip(),
                money(dollars(row["cost"])),
                _("unknown") if isnan(row["benefit"]) else money(Decimal(row["benefit"])),
            ]
            for row in largest
        ],
    )
    if summary.unfunded:
        yield Paragraph(_("Unfunded"), "heading")
        labels = (_("Candidates"), _("Cost, if started in the first year"))
        yield Table(
            [Column(_("Why it is not funded"), 3), *_amounts(*labels)],
            [[reason.label, count, money(cost)] for reason, count, cost in summary.unfunded],
        )
