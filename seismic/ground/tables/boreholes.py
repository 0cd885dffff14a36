"""The `boreholes` file: one row for each layer."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from assets.queries import selected_assets, shared_name
from assets.tables import columns, positions
from assets.tables.base import RegisterLoader, grouped
from core import changes
from core.access import Action
from core.models import Site
from core.tables import cells, exporting, loading
from core.tables.cells import METRES, CellType, Choice, Code, Column, LongText, Number, Text
from core.tables.loading import CellField
from core.tables.notation import Notation
from core.tables.reader import Row, Table
from core.tables.report import Report
from core.tables.writer import Sheet
from core.text import fold, plain
from seismic.ground import layers, notices, queries, services
from seismic.ground.choices import SOILS
from seismic.ground.models import Borehole

_PER_CENT = dict.fromkeys(("%", "pct", "percent"), "1")
_WEIGHTS = {
    **dict.fromkeys(("kn/m3", "kn/m^3"), "1"),
    **dict.fromkeys(("tf/m3", "t/m3", "t/m^3", "g/cm3"), "9.80665"),
}
_SOIL = Choice(
    SOILS.items(),
    {
        "gravel": ("GW", "GP", "GM", "GC", "GP-GM", "GW-GM", "礫石層", "卵礫石"),
        "sand": ("SW", "SP", "SM", "SC", "SP-SM", "SW-SM", "SC-SM", "砂", "砂質土", "粉土質砂"),
        "silt": ("ML", "MH", "CL-ML", "沉泥", "砂質粉土"),
        "clay": ("CL", "CH", "粘土", "黏性土", "粉土質黏土"),
        "rock": ("bedrock", "岩層", "岩石"),
    },
)


class _BlowCount(Number):
    """A refusal, written >50 or 50/12cm, is taken as its blows: the true count is no lower."""

    def read(self, cell: Any, notation: Notation) -> Any:
        refusal = re.fullmatch(r"[>≥](\d+)|(50|100)/\d+(?:cm)?", fold(cells.as_text(cell)))
        return super().read(refusal[1] or refusal[2] if refusal else cell, notation)


def _of_layer(name: str, cell_type: CellType, *aliases: str) -> Column:
    field = layers.FIELDS[name]
    return Column(name, field.label or name, cell_type, aliases, required=field.required)


_FACTS = (
    replace(columns.ASSET, required=False, carries_down=False),
    positions.LON,
    positions.LAT,
    columns.fact(Borehole, "ground_level_m", Number(METRES), "孔口高程", "地面高程"),
    columns.fact(Borehole, "water_depth_m", Number(METRES), "water depth", "地下水位"),
)
_LAYER = (
    _of_layer("top_m", Number(METRES), "top", "from", "上限深度", "起始深度"),
    _of_layer("bottom_m", Number(METRES), "bottom", "to", "下限深度", "終止深度"),
    _of_layer("soil", _SOIL, "USCS", "土壤分類", "土質"),
    _of_layer("spt_n", _BlowCount(), "N", "N60", "SPT", "N值", "SPT-N值"),
    _of_layer("fines_pct", Number(_PER_CENT), "FC", "fines content", "細粒料含量"),
    _of_layer("unit_weight", Number(_WEIGHTS), "總單位重", "濕單位重"),
    _of_layer("saturated_unit_weight", Number(_WEIGHTS)),
    _of_layer("clay_pct", Number(_PER_CENT), "clay"),
    _of_layer("plasticity_index", Number(_PER_CENT), "PI", "Ip"),
    _of_layer("vs_m_s", Number({"m/s": "1", "m/sec": "1"}), "Vs"),
    _of_layer("n_correction", Number()),
)
_NOTES = columns.fact(Borehole, "notes", LongText())
COLUMNS = (
    replace(loading.SITE, carries_down=True),
    Column(
        "borehole",
        _("Borehole"),
        Code(),
        ("code", "hole", "孔號", "鑽孔編號"),
        required=True,
        carries_down=True,
    ),
    *_FACTS,
    *_LAYER,
    _NOTES,
    columns.SYNTHETIC,
)


class BoreholeOptions(loading.PositionOptions):
    asset = CellField(Text(), label=_("Asset"), help_text=_("For rows that name no asset."))


@loading.register
class BoreholeLoader(RegisterLoader):
    name = "boreholes"
    label = _("Boreholes")
    description = _(
        "One row for each layer of an SPT log, from the surface down. A blank borehole cell means "
        "the borehole above. A borehole's rows replace all of its layers."
    )
    action = Action.EDIT_REGISTER
    page = "ground:boreholes"
    columns = (*COLUMNS, positions.CRS)
    options_form = BoreholeOptions

    @classmethod
    def read(cls, content: bytes, options: Mapping[str, Any], report: Report) -> Table:
        table = super().read(content, options, report)
        positions.settle(table, options["crs"])
        return table

    def check(self) -> None:
        self._stored: dict[str, dict[str, Borehole]] = {}
        checked = []
        for rows in self._logs():
            found = None if any(row.bad for row in rows) else self._checked(rows)
            if found and not any(row.bad for row in rows):
                checked.append(found)
                for cause in notices.about(found[0]):
                    self.table.warn(rows[0], "borehole", f"{found[0].code}: {cause}")
            else:  # a log that lacks a layer is another log, so none of it is loaded
                for row in rows:
                    row.bad = True
        self.count_new_sites([borehole.site for borehole, _was in checked])
        self.boreholes = self.count_changes(checked)

    def save(self) -> None:
        self.save_new_sites([borehole.site for borehole, _was in self.boreholes])
        services.store_boreholes(self.actor, self.boreholes, source=self.report.file)

    def _logs(self) -> list[list[Row]]:
        """The rows of each borehole. One that cannot be placed may be the end of the one above."""
        keys = ("site", "borehole")
        for above, row in pairwise(self.table.rows):
            if row.bad and not row.values.keys() >= set(keys):
                row.values |= {key: above.values[key] for key in keys if key in above.values}
        named = (row for row in self.table.rows if row.values.keys() >= set(keys))
        return grouped(named, lambda row: tuple(fold(row.values[key]) for key in keys))

    def _checked(self, rows: list[Row]) -> tuple[Borehole, changes.Snapshot | None] | None:
        if (site := self.site_of(rows[0])) is None:
            return None
        borehole = self._borehole(site, rows[0])
        was = changes.snapshot(borehole) if borehole.pk else None
        sources = self._fill_facts(borehole, rows)
        given = [{c.name: row.values.get(c.name) for c in _LAYER} for row in rows]
        borehole.layers, problems = layers.check(given)
        for problem in problems:
            self.table.fail(rows[problem.index], problem.name, problem.cause)
        try:
            borehole.clean_fields(exclude=["site", "asset"])
            services.check_asset(borehole, was)
            if not problems:
                borehole.clean()
        except ValidationError as error:
            for name, causes in error.message_dict.items():
                column = "borehole" if name == "code" else name
                self.table.fail(sources.get(name, rows[0]), column, " ".join(causes))
        return borehole, was

    def _borehole(self, site: Site, row: Row) -> Borehole:
        if site.code not in self._stored:
            stored = queries.BOREHOLES.filter(site=site.pk)
            self._stored[site.code] = {fold(each.code): each for each in stored}
        code = plain(row.values["borehole"])
        return self._stored[site.code].setdefault(fold(code), Borehole(site=site, code=code))

    def _fill_facts(self, borehole: Borehole, rows: list[Row]) -> dict[str, Row]:
        """What is said of the whole borehole, on any of its rows. Returns the row of each fact."""
        sources = {}
        for name in (column.name for column in _FACTS):
            if stating := [row for row in rows if name in row.values]:
                first = sources[name] = stating[0]
                value = first.values[name]
                for row in (each for each in stating if each.values[name] != value):
                    cause = _("This differs from line %(line)d, which is of the same borehole.")
                    self.table.fail(row, name, cause % {"line": first.line})
                setattr(borehole, name, self._asset(borehole, first) if name == "asset" else value)
        if notes := dict.fromkeys(row.values["notes"] for row in rows if "notes" in row.values):
            borehole.notes = "\n".join(notes)
        return sources

    def _asset(self, borehole: Borehole, row: Row) -> Asset | None:
        text = row.values["asset"]
        found = self.index_of(borehole.site).matching(text)
        if len(found) == 1:
            return found[0]
        missing = _("Site %(site)s has no asset “%(asset)s”.")
        names = {"site": borehole.site.code, "asset": text}
        self.table.fail(row, "asset", shared_name(text, found) if found else missing % names)
        return None


def _rows(selection: exporting.Selection) -> Iterator[dict[str, Any]]:
    from seismic.ground.filters import BoreholeFilters  # slow to import: only exports need it

    chosen = queries.BOREHOLES.filter(site__in=selection.sites())
    if selection.filters.get("asset"):
        chosen = chosen.filter(asset__in=selected_assets(selection))
    return (
        {column.name: getattr(borehole, column.name) for column in _FACTS}
        | {"site": borehole.site.code, "borehole": borehole.code}
        | {"asset": borehole.asset.code if borehole.asset else ""}
        | {"notes": "" if number else borehole.notes, "synthetic": borehole.is_synthetic}
        | layer
        for borehole in selection.narrow(chosen, BoreholeFilters).iterator(chunk_size=500)
        for number, layer in enumerate(borehole.layers)
    )


exporting.register(
    exporting.Export(
        "boreholes", _("Boreholes"), lambda chosen: [Sheet(_("Boreholes"), COLUMNS, _rows(chosen))]
    )
)
