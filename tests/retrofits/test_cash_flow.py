import csv
from io import BytesIO, StringIO

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from tests.helpers import SECRET
from tests.retrofits.test_methods import FREEWAY

HEADER = "year,cost,direct_benefit\n"
PAGE = "/retrofits/cash-flow/"


@pytest.fixture
def appraise(db, tmp_path):
    def run(content, *options):
        path, out, said = tmp_path / "flow.csv", StringIO(), StringIO()
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        call_command("appraise", str(path), *options, stdout=out, stderr=said)
        run.said = said.getvalue()
        return list(csv.DictReader(StringIO(out.getvalue())))

    return run


def upload(content):
    return SimpleUploadedFile("flow.csv", content)


def test_the_command_prints_the_published_results(appraise):
    direct, total = appraise(FREEWAY.read_bytes())
    assert list(direct) == ["case", "npv", "bc", "irr"]
    assert (direct["case"], total["case"]) == ("direct", "total")
    assert float(direct["npv"]) == pytest.approx(-16_911.08, abs=0.1)
    assert float(total["irr"]) == pytest.approx(0.12, abs=0.005)
    assert "3.77" in appraise.said
    _direct, total = appraise(FREEWAY.read_bytes(), "--discount", "4")
    assert float(total["npv"]) == pytest.approx(18_577.61, abs=0.1)


@pytest.mark.parametrize(
    "content",
    [
        HEADER + "2022,0,121\n2020,100,0",
        HEADER + "109,100,0\n民國111年,0,121",
        HEADER + "0,100,0\n1,0,0\n2,0,121",
        "年度,成本(百萬元),直接效益(百萬元)\n109,100,0\n111,0,121\n合計,100,121".encode("cp950"),
    ],
)
def test_years_may_be_in_any_order_or_calendar_and_a_term_may_be_zero(appraise, content):
    direct, total = appraise(content, "--discount", "0", "--inflation", "0", "--indirect", "0")
    assert float(direct["npv"]) == float(total["npv"]) == 21
    assert float(direct["irr"]) == pytest.approx(0.1)


def test_a_missing_figure_is_blank_and_explained(appraise):
    direct, _total = appraise(HEADER + "2020,0,5\n2021,0,5")
    assert (direct["bc"], direct["irr"]) == ("", "")
    assert "never changes sign" in appraise.said


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (HEADER, "no rows"),
        ("year,cost\n2020,1", "direct_benefit"),
        (HEADER + "2020,1,0\n109,1,0", "line 3, column year: Year 2020 is on line 2"),
        (HEADER + "2020,-1,0", "line 2, column cost: A cost cannot be negative"),
        (HEADER + "2020,,4", "line 2, column cost: This cell must not be blank"),
        (HEADER + "2020,1,lots", "line 2, column direct_benefit"),
        (HEADER + "2020,1e300,0", "line 2, column cost"),
        (HEADER + "0,1,0\n2020,0,1", "line 2, column year"),
        ("year,cost (千元),direct_benefit (萬元)\n2020,1,1", "different units"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(appraise, content, cause):
    with pytest.raises(CommandError, match=cause):
        appraise(content)


@pytest.mark.parametrize("option", ["--discount=-100", "--inflation=nan", "--indirect=-1"])
def test_a_bad_term_is_refused_by_name(appraise, option):
    with pytest.raises(CommandError, match=option.split("=")[0]):
        appraise(HEADER + "2020,1,0", option)


def test_the_page_keeps_a_files_rows_for_another_try(manager, browse):
    pages = browse(manager)
    first = pages.post(PAGE, {"file": upload(FREEWAY.read_bytes())})
    assert "−16,911.09" in first.text
    again = {"rows": first.context["form"]["rows"].value(), "discount": "4"}
    assert pages.post(PAGE, again).context["study"].result.total.npv == pytest.approx(
        18_577.61, abs=0.1
    )
    book = openpyxl.load_workbook(BytesIO(pages.post(PAGE, again | {"export": "xlsx"}).content))
    assert book.sheetnames == ["Appraisal", "Cash flow", "Sensitivity", "Assumptions"]
    assert book["Appraisal"]["B3"].value == pytest.approx(18_577.61, abs=0.1)


def test_the_page_shows_what_is_wrong_and_keeps_what_was_typed(inspector, browse):
    pages = browse(inspector)
    answer = pages.post(PAGE, {"rows": f"{HEADER}2020,{SECRET},1"})
    assert "could not be read" in answer.text
    assert "&lt;i&gt;hush" in answer.text
    assert SECRET not in answer.text
    assert "Choose a file" in pages.post(PAGE, {"rows": ""}).text
    assert pages.post(PAGE, {"rows": HEADER + "2020,1,1", "export": "csv"}).status_code == 403


def test_the_api_appraises_a_file(inspector, api):
    def post(content, **terms):
        body = {"file": upload(content), **terms}
        return api(inspector).post("/api/v1/appraisals/", body, format="multipart")

    found = post(FREEWAY.read_bytes(), discount=4).json()["appraisal"]
    assert float(found["cases"][1]["npv"]) == pytest.approx(18_577.61, abs=0.1)
    assert len(found["years"]) == 62
    assert post(HEADER.encode() + b"2020,-1,0").json()["problems"][0]["line"] == 2
    assert "discount" in post(FREEWAY.read_bytes(), discount=-5).json()["fields"]
