from collections.abc import Iterator
from math import isnan
from typing import Any

import numpy as np
from django.utils.translation import gettext_lazy as _

from assets.tables import columns as register
from core.tables import loading
from core.tables.cells import Choice, Column
from core.tables.writer import Sheet
from planning.budgets import snapshot, tables, wording
from planning.budgets.choices import Work
from planning.budgets.methods.amounts import dollars
from planning.budgets.models import Plan
from ratings.urgency import Urgency

COLUMNS = (
    Column("year", _("Year")),
    *(loading.SITE, register.ASSET, tables.TITLE, tables.COST, tables.BENEFIT, tables.CURRENCY),
    Column("work", _("Type of work"), Choice(Work.choices)),
    tables.ACCOUNT,
    Column("urgency", _("Urgency"), Choice(Urgency.choices)),
    Column("part", _("Year of the work")),
    Column("duration", _("Duration in years")),
    *(register.ASSET_NAME, register.SYNTHETIC),
    Column("remarks", _("Remarks")),
)


def funded(plan: Plan, roc: bool = False) -> Sheet:
    """One row for each year of each funded candidate, so that a year's rows add up to its spending.

    A candidate's benefit is on its first row.
    """
    return Sheet(_("Funded"), COLUMNS, _rows(plan, roc))


def _rows(plan: Plan, roc: bool) -> Iterator[dict[str, Any]]:
    lines = snapshot.lines(plan)
    lines = lines.where(lines.columns["year"] > 0)
    year_and_owner = lines.columns["year"] * 2**32 + lines.columns["owner"]
    _keys, firsts, of_line = np.unique(year_and_owner, return_index=True, return_inverse=True)
    costs = np.zeros(len(firsts), np.int64)
    np.add.at(costs, of_line, lines.columns["amount"])
    for row, cost in zip(lines.where(firsts), costs.tolist(), strict=True):
        benefit = None if isnan(row["benefit"]) else 0 if row["delay"] else row["benefit"]
        yield row | {
            "year": wording.year_in(row["year"], roc),
            "title": wording.title(row),
            "cost": dollars(cost),
            "benefit": benefit,
            "currency": plan.currency,
            "part": row["delay"] + 1,
            "remarks": wording.remarks(row),
        }
