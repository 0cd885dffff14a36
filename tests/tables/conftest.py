import subprocess
from datetime import date

import pytest

from tests.tables.books import workbook

HEADER = ["site", "code", "name", "kind", "length_m", "gradient_pct"]
W14 = ["KEL", "W14", "西14號碼頭", "wharf", 1172.5, None]
BRIDGE = ["KEL", "007", "臺北橋", "bridge", 80, 5]
BOOKS = {
    "plain": workbook([HEADER, W14, BRIDGE]),
    "titled": workbook(
        [["設施清冊"], [], HEADER, W14, [], BRIDGE, ["合計", None, None, None, "=SUM(E4:E6)"]],
        merged=["A1:F1", "A4:A6"],
        cover=[["Report"]],
        hidden=[HEADER, ["KEL", "OLD", "", "wharf"]],
    ),
    "stacked": workbook(
        [
            ["港口", "代碼", "名稱", "種類", "尺寸", None],
            [None, None, None, None, "長度\n(公分)", "坡度"],
            [*W14[:4], 117250],
            ["ＫＥＬ", "００７", " 臺北橋 ", "橋樑", "8,000", "5%"],
        ],
        merged=["A1:A2", "B1:B2", "C1:C2", "D1:D2", "E1:F1"],
    ),
    "formatted": workbook(
        [HEADER, [*W14[:4], "=1000+172.5", '=""'], ["KEL", 7, *BRIDGE[2:5], 0.05]],
        formats={"B3": "000", "F3": "0.0%", "E3": '0"%"'},
    ),
    "errors": workbook(
        [HEADER, [*W14[:4], "=1/0"], [*BRIDGE[:5], "=NA()"], ["KEL", "B", "=1/0", "wharf"]]
    ),
    "merged": workbook([HEADER, W14, BRIDGE], merged=["E2:E3"]),
    "labelled": workbook(
        [
            ["code", "length_m", "replacement_cost", "chainage", "year_built"],
            ["Coast"],
            [7, 1.234, 5000, 19121, 85],
            ["B2", 1.2, 7_000_000, 50],
        ],
        merged=["A2:E2"],
        formats={"A3": '"B"000', "B3": '0.0"km"', "C3": '#,##0"千元"', "E3": '"民國"0"年"'}
        | {"B4": "#,##0.00_ ;[Red]-#,##0.00", "C4": '#,##0,"千元"'}
        | dict.fromkeys(("D3", "D4"), '0"K+"000'),
    ),
    "spoilt": workbook([["code", "kind"], [date(2026, 1, 2), "wharf"]]),
    "dated": workbook(
        [
            ["asset", "unit", "component", "grade", "date"],
            *(["W1", "B01", "apron", 1, day] for day in (date(2014, 10, 17), 1031017, 41929)),
        ],
        formats={"E2": "dd/mm/yyyy"},
    ),
}


@pytest.fixture(scope="session")
def saved(needs, tmp_path_factory):
    """Gives one of `BOOKS` as LibreOffice saves it, with its formulas worked out."""
    folder = tmp_path_factory.mktemp("books")
    for name, content in BOOKS.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    office = [needs("soffice"), f"-env:UserInstallation={folder.as_uri()}/profile", "--headless"]
    for suffix in ("xlsx", "xls", "ods"):
        convert = ["--convert-to", suffix, "--outdir", "saved", *(f"{n}.xlsx" for n in BOOKS)]
        subprocess.run([*office, *convert], cwd=folder, check=True, timeout=300)
    return lambda name, suffix: (folder / "saved" / f"{name}.{suffix}").read_bytes()
