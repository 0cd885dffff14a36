"""xlsx, xls and ods, as another program saves them, give what the cells show."""

from random import Random

import pytest

from assets.models import Asset
from core.tables import workbooks
from core.tables.report import UnreadableFile
from core.tables.sheets import OLE
from tests.helpers import exported, load, refusal
from tests.tables.books import parts_of, zipped

pytestmark = [pytest.mark.django_db, pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])]


@pytest.mark.parametrize("book", ["plain", "titled", "stacked", "formatted"])
def test_each_layout_gives_the_same_register(saved, book, suffix):
    load("assets", saved(book, suffix), name=f"a.{suffix}")
    assert set(Asset.objects.values_list("code", "name", "kind", "length_m", "gradient_pct")) == {
        ("W14", "西14號碼頭", "wharf", 1172.5, None),
        ("007", "臺北橋", "bridge", 80, 5),
    }


def test_an_error_is_a_bad_line_and_not_a_blank(saved, suffix):
    errors = refusal("assets", saved("errors", suffix))
    assert [each.split("Cell ")[1][:17] for each in errors] == [
        f"{address} holds an error" for address in ("E2", "F3", "C4")
    ]


def test_a_merged_amount_is_not_counted_twice(saved, suffix):
    first, second = refusal("assets", saved("merged", suffix))
    assert "line 2, column length_m: A number is merged" in first
    assert "line 3, column length_m: A number is merged" in second


def test_a_format_may_hold_a_unit_a_scale_or_a_chainage(saved, suffix):
    report = load("assets", saved("labelled", suffix), site="K", asset_kind="bridge")
    names = ("code", "length_m", "replacement_cost", "chainage", "year_built")
    assert set(Asset.objects.values_list(*names)) == {
        ("B007", 1234, 5_000_000, "19K+121", 1996),
        ("B2", 1.2, 7_000_000, "0K+050", None),
    }
    assert "Passed over as a section heading: “Coast”." in [m.cause for m in report.warnings]


def test_a_code_that_became_a_date_is_a_bad_line(saved, suffix):
    [error] = refusal("assets", saved("spoilt", suffix), site="K")
    assert "line 2, column code: A spreadsheet has turned this code into a date" in error


def test_dates(saved, wharf, suffix):
    load("findings", saved("dated", suffix), site="KEL", inspection="routine")
    assert [row["date"] for row in exported("findings")] == ["2014-10-17"] * 3


def damaged(content, random):
    content = bytearray(content)
    for _slip in range(random.randint(1, 12)):
        content[random.randrange(8, len(content))] = random.choice(b'\0\xff\x7f\x0199<">')
    return bytes(content)


def test_a_damaged_workbook_is_read_or_refused(saved, suffix):
    random, content = Random(suffix), saved("titled", suffix)
    refused = 0
    for _trial in range(12):
        if content.startswith(OLE):
            trial = damaged(content, random)[: random.choice([None, len(content) // 2])]
        else:
            parts = parts_of(content)
            name = random.choice([n for n in parts if n == "content.xml" or n.startswith("xl/w")])
            trial = zipped(parts | {name: damaged(parts[name], random)})
        try:
            workbooks.read_sheets(trial)
        except UnreadableFile:
            refused += 1
    assert refused
