"""The `candidates` file of the planner's own projects, and the exports of the lists of plans."""

from collections.abc import Callable, Iterator, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

from django.utils.module_loading import import_string
from django.utils.translation import gettext_lazy as _

from assets import services
from assets.choices import Kind
from assets.models import Asset
from assets.queries import selected_assets
from assets.tables import columns as register
from assets.tables.base import AssetOptions, RegisterLoader
from core import changes
from core.access import Action
from core.models import Site
from core.tables import exporting, loading
from core.tables.cells import DOLLARS, Choice, Code, Column, Money, PriceYear, Whole
from core.tables.reader import Row
from core.tables.writer import Sheet
from core.text import fold
from planning.budgets.choices import Account
from planning.budgets.models import Project

_YEARS = dict.fromkeys(("年", "year", "years", "y"), "1")
TITLE = Column(
    "title",
    _("Title"),
    aliases=("project", "工程名稱", "計畫名稱", "工作名稱", "項目名稱"),
    required=True,
)
COST = Column(
    "cost", _("Cost"), Money(DOLLARS), ("經費", "成本", "金額"), True, number_format="#,##0"
)
BENEFIT = Column(
    "benefit", _("Benefit"), Money(DOLLARS), ("效益現值",), True, number_format="#,##0"
)
ACCOUNT = Column(
    "account",
    _("Budget account"),
    Choice(Account.choices, {"capital": ("資本",), "recurrent": ("經常",)}),
)
CURRENCY = Column("currency", _("Currency"), Code())
COLUMNS = (
    *(loading.SITE, register.ASSET, TITLE, COST, BENEFIT),
    Column("price_year", _("Price year"), PriceYear()),
    Column("duration", _("Duration in years"), Whole(_YEARS), ("工期",)),
    *(ACCOUNT, CURRENCY, register.ASSET_NAME, register.SYNTHETIC),
)
_FACTS = [column.name for column in COLUMNS[2:] if not column.export_only]
_KEPT_DIGITS = Context(prec=15)  # by SQLite


@loading.register
class ProjectLoader(RegisterLoader):
    name = "candidates"
    label = _("Own projects")
    description = _("One row for each project. Its asset and its title tell it from the others.")
    action = Action.PLAN
    page = "budgets:projects"
    columns = COLUMNS
    options_form = AssetOptions

    def check(self) -> None:
        self._guessed: set[str] = set()  # the codes of the sites
        by_asset = self.rows_by_asset()
        sites = {asset.site_id for asset, _rows in by_asset}
        stored = {
            (p.asset_id, fold(p.title)): p for p in Project.objects.filter(asset__site__in=sites)
        }
        projects = []
        for asset, rows in by_asset:
            self.refuse_repeats(rows, "title", lambda row: fold(row.values["title"]))
            for row in (row for row in rows if not row.bad):
                project = stored.get((asset.pk, fold(row.values["title"])))
                was = changes.snapshot(project) if project else None
                project = self._filled(project or Project(), asset, row)
                if asset.retired_on and was != changes.snapshot(project):
                    cause = _("%(asset)s is retired, and gets no new work.")
                    self.table.fail(row, "asset", cause % {"asset": asset.full_code})
                if not row.bad:
                    projects.append((project, was))
        new = {id(p.asset): p.asset for p, _was in projects if p.asset.pk is None}.values()
        self.count_new_sites([asset.site for asset in new])
        self.assets = self.count_changes((asset, None) for asset in new)
        self.projects = self.count_changes(projects)

    def save(self) -> None:
        self.save_new_sites([asset.site for asset, _was in self.assets])
        changes.save_all(self.actor, self.assets, source=self.report.file)
        changes.save_all(self.actor, self.projects, source=self.report.file)
        services.announce(asset.pk for asset, _was in self.assets)

    def possible_kinds(self, rows: Sequence[Row]) -> set[str]:
        """A project says nothing of its asset, and no figure of a plan depends on the kind."""
        site = self.site_of(rows[0])
        kind = Kind.WHARF if site and site.kind == Site.Kind.PORT else Kind.BRIDGE
        if site and site.code not in self._guessed:
            self._guessed.add(site.code)
            cause = _(
                "The file does not show what kind its new assets at %(site)s are. They were given "
                "the kind “%(kind)s”. State it (--asset-kind), or correct them."
            )
            self.table.warn(rows[0], "asset", cause % {"site": site.code, "kind": kind.label})
        return {kind}

    def _filled(self, project: Project, asset: Asset, row: Row) -> Project:
        values, project.asset = row.values, asset
        if (cost := _to_places(values["cost"], 2)) != values["cost"]:
            self.table.warn(row, "cost", _("It was rounded to %(cost)s.") % {"cost": cost})
        values["cost"], values["benefit"] = cost, _to_places(values["benefit"], 6)
        self.fill(project, row, _FACTS)
        return project


def _to_places(amount: Decimal, places: int) -> Decimal:
    """What is negative or far too large stays so, for the model to refuse."""
    if not 0 <= amount < 10**13:
        return amount
    return _KEPT_DIGITS.plus(amount).quantize(Decimal(10) ** -places, ROUND_HALF_UP)


def _rows(selection: exporting.Selection) -> Iterator[dict[str, Any]]:
    from planning.budgets.filters import ProjectFilters  # or every command would wait for DRF

    projects = Project.objects.filter(asset__in=selected_assets(selection))
    chosen = selection.narrow(projects, ProjectFilters).select_related("asset__site")
    return (
        {name: getattr(project, name) for name in _FACTS}
        | {"site": project.asset.site.code, "asset": project.asset.code}
        | {"asset_name": project.asset.name, "synthetic": project.asset.is_synthetic}
        for project in chosen.iterator()
    )


def _list(name: str) -> Callable[[exporting.Selection], Sequence[Sheet]]:
    """Imported when it is asked for, so that other commands do not wait for it."""
    return lambda selection: import_string(f"planning.budgets.exports.lists.{name}")(selection)


exporting.register(exporting.Export("plans", _("Budget plans"), _list("plans")))
exporting.register(exporting.Export("plan-costs", _("Planned and actual cost"), _list("costs")))
exporting.register(
    exporting.Export(
        "candidates", _("Own projects"), lambda s: [Sheet(_("Own projects"), COLUMNS, _rows(s))]
    )
)
