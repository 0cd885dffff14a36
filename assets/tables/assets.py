"""The `assets` file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets import choices, services
from assets.catalogue import IMPORTANCE_FACTORS
from assets.filters import AssetFilters
from assets.models import STATUS_FIELDS, Asset
from assets.queries import selected_assets, with_retired
from assets.services import checks
from assets.tables import columns, foreign, maps, positions
from assets.tables.headings import with_fallbacks
from assets.tables.placed import PlacedLoader
from core import bulk, changes
from core.access import Action
from core.models import Site
from core.tables import cells, exporting, geodata, loading
from core.tables.cells import (
    YES_OR_NO,
    Choice,
    Code,
    Column,
    Money,
    Number,
    PriceYear,
    Text,
    Whole,
    Year,
)
from core.tables.files import Grid
from core.tables.reader import Row, Table
from core.tables.report import Report, UnreadableFile
from core.tables.writer import Sheet
from core.text import fold

_IMPORTANCE = Choice(
    choices.Importance.choices,
    {key: (str(factor), f"{key}級") for key, factor in IMPORTANCE_FACTORS.items()},
)
_CONTINUITY = Choice(choices.Continuity.choices, {"simple": ("簡支梁",), "continuous": ("連續梁",)})
_PIER_TYPE = Choice(
    choices.PierType.choices,
    {"single_column": ("單柱",), "frame": ("多柱", "構架", "框架"), "wall": ("壁式橋墩",)},
)
_FOUNDATION = Choice(
    choices.Foundation.choices,
    {"deep": ("pile", "caisson", "樁基礎", "沉箱基礎"), "shallow": ("spread", "直接基礎")},
)
_GROUND = Choice(
    choices.Ground.choices,
    {
        "firm": ("堅實", "第一類地盤"),
        "medium": ("ordinary", "普通", "第二類地盤"),
        "soft": ("軟弱", "第三類地盤"),
        "basin": ("盆地",),
    },
)
_FOUNDATION_TYPE = Choice(
    choices.FoundationType.choices,
    {"spread": ("擴展基礎",), "pile": ("piles", "基樁", "樁"), "caisson": ("沉箱",)},
)
_ZONE = Choice(
    choices.SeismicZone.choices,
    {
        zone: (name, f"{name}區", f"第{name}區")
        for zone, name in zip(choices.SeismicZone, ("一甲", "一乙", *"二三甲乙"), strict=True)
    },
)
_CENTIMETRES = {unit: str(Decimal(size) * 100) for unit, size in cells.METRES.items()}
_AREAS = {**cells.SQUARE_METRES, "ft2": "0.09290304"}
_fact = partial(columns.fact, Asset)

_DESCRIBING = (
    loading.SITE,
    with_fallbacks(
        Column(
            "code",
            _("Code"),
            Code(),
            ("asset", "設施編號", "設施代碼", "碼頭編號", "橋梁編號"),
            required=True,
        ),
        *columns.named("編號 代號 代碼", "code ID number no"),
        *("代號", "編號"),  # last, as it is often a serial number
    ),
    with_fallbacks(
        Column(
            "name", _("Name"), aliases=("設施名稱", "碼頭名稱", "防波堤名稱", "橋梁名稱", "橋名")
        ),
        *columns.named("名稱", "name"),
    ),
    Column(
        "kind", _("Kind"), columns.KIND, ("類別", "類型", "設施種類", "設施類別"), required=True
    ),
    columns.STRUCTURE_TYPE,
    positions.LON,
    positions.LAT,
    with_fallbacks(
        columns.LENGTH,
        *("總長度", "total length", "overall length"),
        *columns.named("總長 總長度 全長 長度", "length"),
        *("橋總長", "堤長"),
    ),
    with_fallbacks(
        Column("width_m", _("Width (m)"), Number(cells.METRES), ("橋寬",)),
        *("總寬", "總寬度", "全寬", "total width", "overall width"),
        *columns.named("總寬 總寬度 全寬 寬度", "width"),
        *("橋面寬", "橋面寬度", "deck width", "堤寬"),
    ),
    columns.YEAR_BUILT,
    Column("importance", _("Importance"), _IMPORTANCE, ("重要性", "重要度等級")),
    Column("replacement_cost", _("Replacement cost"), Money(cells.DOLLARS), ("重建費用",)),
    Column("price_year", _("Price year"), PriceYear()),
    with_fallbacks(
        Column("spans", _("Spans"), Whole(cells.PIECES), ("孔數",)),
        *("總橋孔數", "總孔數", "總跨數", "橋孔數", "橋梁孔數", "跨徑數"),
        *("number of spans", "no. of spans", "span count"),
    ),
    Column("skew_deg", _("Skew (°)"), Number(cells.DEGREES), ("斜角",)),
    Column("continuity", _("Continuity"), _CONTINUITY),
    Column("pier_type", _("Pier type"), _PIER_TYPE),
    Column("design_year", _("Year designed"), Year(), ("設計年",)),
    Column("retrofitted", _("Retrofitted"), YES_OR_NO, ("是否補強",)),
    Column("foundation", _("Foundation"), _FOUNDATION, ("基礎",)),
    Column("ground", _("Ground"), _GROUND, ("地盤",)),
    Column("zone_pga", _("Zone coefficient (g)"), Number({"g": "1"})),
    Column("liquefaction_index", _("Liquefaction index"), Number()),
    Column("max_span_m", _("Longest span (m)"), Number(cells.METRES)),
    Column("currency", _("Currency"), Code()),
    Column("position_approximate", _("Approximate position"), YES_OR_NO),
    Column("synthetic", _("Synthetic"), YES_OR_NO),
    Column("notes", _("Notes"), cells.LongText(), ("remarks",)),
    _fact("use"),
    _fact("managing_office", Text(), "管理機關", "管養單位"),
    *columns.HARBOUR_FACTS,
    _fact("span_layout", Code(), "layout", "跨徑組合", "跨度配置"),
    _fact("route", Text(), "路線名稱", "道路名稱"),
    with_fallbacks(
        _fact("chainage", Code(), "樁號", "里程樁號"), "起點樁號", "起點里程", "橋頭里程"
    ),
    _fact("deck_area_m2", Number(_AREAS), "橋面積", "橋面版面積"),
    _fact("daily_traffic_pcu", Whole({"pcu": "1"}), "交通量"),
    _fact("gradient_pct", Number({"%": "1"}), "坡度"),
    _fact("widening", Text()),
    _fact("girder_type", None, "大梁型式"),
    _fact("bearing_type", None, "bearings", "支承"),
    _fact("seat_length_cm", Number(_CENTIMETRES)),
    _fact("restrainers", YES_OR_NO, "防落裝置"),
    _fact("hinges", Whole(cells.PIECES, none_is_zero=True)),
    _fact("pier_height_m", Number(cells.METRES), "墩高"),
    _fact("hoop_detail"),
    _fact("foundation_type", _FOUNDATION_TYPE),
    _fact("exposed_scour_m", Number(cells.METRES, none_is_zero=True), "裸露深度"),
    _fact("allowable_scour_m", Number(cells.METRES)),
    _fact("code_era"),
    _fact("design_coefficient", Number({"g": "1"})),
    _fact("seismic_zone", _ZONE, "zone"),
    _fact("hanshin_grade"),
    _fact("retrofit_class"),
    _fact("groundwater_m", Number(cells.METRES), "地下水位"),
    _fact("near_slope", YES_OR_NO),
    _fact("shallow_share", Number({"%": "0.01"})),
    _fact("nbi_structure_code", Whole()),
    _fact("nbi_state_code", Whole()),
)
_FACTS = frozenset(column.name for column in _DESCRIBING) - {"site", "code"}
# A load sets none of these. It reads the first three, to say where the register differs.
_COMPARED = (_fact("operating_status"), _fact("load_limit", Number()), columns.RETIRED_ON)
_REPORTED = tuple(
    replace(_fact(name, Text()), export_only=True)
    for name in STATUS_FIELDS
    if name not in {column.name for column in _COMPARED}
)
_OF_STATUS = sorted((*_COMPARED, *_REPORTED), key=lambda column: STATUS_FIELDS.index(column.name))
COLUMNS = (*_DESCRIBING, *_OF_STATUS)


class AssetFileOptions(loading.PositionOptions):
    asset_kind = loading.CellField(
        columns.KIND,
        label=_("Kind"),
        help_text=_("For rows that name no kind."),
        widget=forms.Select(choices=[("", _("As the file shows")), *choices.Kind.choices]),
    )


@loading.register
class AssetLoader(PlacedLoader):
    name = "assets"
    label = _("Assets")
    description = _(
        "One row for each wharf, breakwater or bridge. A row with a known code updates that asset; "
        "a blank cell changes nothing."
    )
    action = Action.EDIT_REGISTER
    page = "assets:assets"
    columns = (*COLUMNS, positions.X, positions.Y, positions.CRS)
    options_form = AssetFileOptions
    key = "code"

    @classmethod
    def read(cls, content: bytes, options: Mapping[str, Any], report: Report) -> Table:
        if options["asset_kind"] and "kind" not in options:  # `--kind` would be the kind of file
            return _WithKindGiven.read(content, {**options, "kind": options["asset_kind"]}, report)
        try:
            return super().read(content, options, report)
        except UnreadableFile as error:
            if "kind" in error.column.split(", "):
                hint = _("One kind can be given for the whole file (--asset-kind).")
                error.cause += f" {hint}"
            raise

    @classmethod
    def grids(cls, content: bytes, options: Mapping[str, Any], report: Report) -> Sequence[Grid]:
        if geodata.is_map(report.file):
            return super().grids(content, options, report)
        return foreign.grids(content, options, report)

    @bulk.no_cycle_collection()
    def check(self) -> None:
        rows = [row for row in self.table.rows if row.values.keys() >= {"site", "code"}]
        sites = {row.line: site for row in rows if (site := self.site_of(row))}
        rows = [row for row in rows if row.line in sites]
        self.refuse_repeats(rows, "code", lambda r: (sites[r.line].code, fold(r.values["code"])))
        checked = [self._checked(row, sites[row.line]) for row in rows if "kind" in row.values]
        good = [(asset, was) for row, asset, was in checked if not row.bad]
        self.count_new_sites([asset.site for asset, _was in good])
        self.assets = self.count_changes(good)

    @bulk.no_cycle_collection()
    def save(self) -> None:
        self.save_new_sites([asset.site for asset, _was in self.assets])
        changes.save_all(self.actor, self.assets, source=self.report.file)
        for asset, was in self.assets:
            if was:  # checked again, now that the asset is held: a finding may have come since
                services.drop_units(self.actor, checks.change_of_spans(asset, was))
        services.announce(asset.pk for asset, was in self.assets if was)

    def _checked(self, row: Row, site: Site) -> tuple[Row, Asset, changes.Snapshot | None]:
        stored = self.index_of(site).with_code(row.values["code"])
        was = changes.snapshot(stored) if stored else None
        asset = stored or bulk.new(Asset, code=row.values["code"])
        asset.site = site
        if stored is None and (alike := self.index_of(site).matching(asset.code)):
            cause = _("“%(code)s” is a new asset, though it resembles %(asset)s.")
            self.table.warn(row, "code", cause % {"code": asset.code, "asset": alike[0]})
        if site.synthetic:  # an export says so on every row, and the site already covers it
            row.values.pop("synthetic", None)
        if stored:
            given = {name: row.values[name] for name in row.values.keys() & _FACTS}
            for name, blank in stored.outdated_by(given).items():
                setattr(asset, name, blank)
        self.fill(asset, row, _FACTS)
        if was:
            try:
                checks.change_of_kind(asset, was["kind"])
                if not row.bad and (surplus := checks.change_of_spans(asset, was)):
                    cause = _("Taken out of the register: %(names)s")
                    self.table.warn(row, "spans", cause % {"names": ", ".join(map(str, surplus))})
            except ValidationError as error:
                self.table.fail_fields(row, error)
        self._compare_status(row, asset)
        return row, asset, was

    def _compare_status(self, row: Row, asset: Asset) -> None:
        for column in _COMPARED:
            if column.name in row.values and row.values[column.name] != getattr(asset, column.name):
                cause = _(
                    "This differs from the register and was not loaded. A manager sets the status "
                    "of %(asset)s, or retires it, on its page."
                )
                self.table.warn(row, column.name, cause % {"asset": asset.code})
                return


class _WithKindGiven(AssetLoader):
    columns = tuple(
        replace(column, has_option=True) if column.name == "kind" else column
        for column in AssetLoader.columns
    )


def _sheets(selection: exporting.Selection) -> list[Sheet]:
    selection = with_retired(selection)
    assets = selection.narrow(selected_assets(selection), AssetFilters)
    found = assets.select_related("site").iterator()
    if selection.as_map:
        rows = ((asset.pk, _row(asset)) for asset in found)
        return [maps.sheet("assets", _("Assets"), COLUMNS, assets, rows)]
    return [Sheet(_("Assets"), COLUMNS, map(_row, found))]


def _row(asset: Asset) -> dict[str, Any]:
    return (
        {name: getattr(asset, name) for name in (*_FACTS, *STATUS_FIELDS)}
        | {"status_set_at": asset.status_set_at and timezone.localdate(asset.status_set_at)}
        | {"site": asset.site.code, "code": asset.code, "synthetic": asset.is_synthetic}
    )


exporting.register(exporting.Export("assets", _("Assets"), _sheets, has_positions=True))
