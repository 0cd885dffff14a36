"""The lists' search, against the same rule worked out in Python for every piece of every code."""

import pytest

from assets.filters import AssetFilters, ComponentFilters, UnitFilters
from assets.models import Asset, Component, Unit
from core.text import fold
from inspections.filters import DefectFilters
from inspections.models import Defect
from planning.filters import RepairFilters
from planning.models import Need
from tests.helpers import load, survey

LISTS = {
    "assets": (AssetFilters, Asset, lambda row: (row, row)),
    "units": (UnitFilters, Unit, lambda row: (row, row.asset)),
    "components": (ComponentFilters, Component, lambda row: (row, row.unit.asset)),
    "defects": (DefectFilters, Defect, lambda row: (row.latest.component, row.asset)),
    "repairs": (RepairFilters, Need, lambda row: (row.defect.latest.component, row.asset)),
}


@pytest.fixture
def register(site):
    assets = {"KEL,Q-1": "臺北 100% 埠", "KEL,Q 2": "台中_埠", "TXG,BM": "沈箱"}
    assets["TXG,B01"] = "東（新）"
    lines = (f"{code},{name},wharf,pier" for code, name in assets.items())
    load("assets", "site,code,name,kind,structure_type\n" + "\n".join(lines))
    for code in assets:
        at, asset = code.split(",")
        found = ("B01,beam,B1,crack,3,1m", "X-臺 1,fender,,fallen,4,1個")
        survey("2020-01-01", "routine", *found, site=at, asset=asset, create=True)


def holds(part, asset, words):
    """Words may run past the end of a full code, if they have the whole of its last level."""
    code, last = fold(part.full_code) + "-", fold(part.code) + "-"
    ends = (code[start:] for start in range(len(code) - len(last) + 1))
    return words in code or words in fold(asset.name) or any(map(words.startswith, ends))


@pytest.mark.parametrize("name", LISTS)
def test_any_piece_of_a_code_or_a_name_finds_what_holds_it(register, name):
    filters, model, owners = LISTS[name]
    facts = {row.pk: owners(row) for row in model.objects.all()}
    codes = [each.full_code for each in Component.objects.order_by("pk")[:2]]
    pieces = {
        text[start:end]
        for text in (*codes, "TXG-BM-B01", "KEL-Q2-X-台1-", "台北100%", "中_", "沉箱", "zz-z")
        for start in range(len(text))
        for end in (*range(start + 1, start + 7), len(text))
    }
    sizes = set()
    for piece in pieces:
        holding = {pk for pk, (part, asset) in facts.items() if holds(part, asset, fold(piece))}
        assert {row.pk for row in filters({"q": piece}, model.objects.all()).qs} == holding, piece
        sizes.add(len(holding))
    assert {0, len(facts)} < sizes


@pytest.mark.parametrize(
    ("name", "typed", "found"),
    [
        ("assets", "kel q2", {"KEL-Q 2"}),
        ("assets", "TXG-BM 沈箱", {"TXG-BM"}),
        ("assets", "東（新）", {"TXG-B01"}),
        ("assets", "Q-1-B01", {"KEL-Q-1"}),
        ("units", "BM B01", {"TXG-BM-B01"}),
        ("units", "ＢＭ－Ｂ１", {"TXG-BM-B01"}),
        ("components", "txg bm b1 bm", {"TXG-BM-B01-BM01"}),
        ("defects", "q2 b01", {"KEL-Q 2-B01-BM01"}),
        ("repairs", "KEL-Q-1 臺北 100% 埠", {"KEL-Q-1-B01-BM01", "KEL-Q-1-X-臺 1-FD"}),
        ("components", "TXG-BM-B01 沈箱", {"TXG-BM-B01-BM01"}),
        ("components", "txg bm b1 bm1", {"TXG-BM-B01-BM01"}),
        ("components", "TXG-BM 台中", set()),
        ("repairs", "-" * 2000, set()),
    ],
)
def test_codes_as_people_type_them(register, name, typed, found):
    filters, model, owners = LISTS[name]
    rows = filters({"q": typed}, model.objects.all()).qs
    assert {owners(row)[0].full_code for row in rows} == found
