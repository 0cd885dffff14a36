"""The report from the page, the API and the command."""

from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from core.access import OPERATOR
from core.documents.formats import CONTENT_TYPES
from inspections.models import Inspection
from inspections.services import workflow
from tests.helpers import load, survey
from tests.reports.reading import pages


@pytest.fixture
def inspection(wharf):
    survey("2020-01-01", "periodic", "B01,apron,,spall,4,2m2")
    return Inspection.objects.get()


@pytest.fixture
def command(tmp_path):
    def run(*arguments, file="report.xlsx"):
        call_command("report", str(tmp_path / file), *arguments, stderr=(said := StringIO()))
        return said.getvalue()

    return run


@pytest.mark.parametrize(
    ("page", "query", "title"),
    [
        ("en", "", "Inspection report"),
        ("en", "?language=zh-TW", "檢測報告"),
        ("zh-hant", "?language=en", "Inspection report"),
        ("zh-hant", "", "檢測報告"),
    ],
)
def test_a_viewer_gets_either_language(inspection, user, browse, page, query, title):
    client, address = browse(user("viewer"), page), f"/inspections/{inspection.pk}/report.pdf"
    assert f'action="{address}"' in client.get(inspection.get_absolute_url()).text
    answer = client.get(address + query)
    assert answer["Content-Type"] == "application/pdf"
    assert all(title in text for text in pages(answer.content))


@pytest.mark.parametrize(("file_format", "media"), CONTENT_TYPES.items())
def test_the_api_names_the_file(inspection, user, api, file_format, media):
    address = f"/api/v1/inspections/{inspection.pk}/report/{file_format}/"
    answer = api(user("viewer")).get(address, headers={"Accept": media})
    assert answer["Content-Type"] == media
    name = f"KEL-W1-2020-01-01-periodic-r1-en.{file_format}"
    assert answer["Content-Disposition"] == f'attachment; filename="{name}"'


def test_an_unknown_language_is_refused(inspection, manager, api, browse):
    cause = "“fr” is not one of: zh-hant, en."
    answer = api(manager).get(f"/api/v1/inspections/{inspection.pk}/report/pdf/?language=fr")
    assert (answer.status_code, answer.json()["fields"]) == (400, {"language": [cause]})
    address = f"/inspections/{inspection.pk}/report.pdf?language=fr"
    assert cause in browse(manager).get(address, follow=True).text


def test_the_command_takes_the_latest_approved_inspection(inspection, command, tmp_path):
    survey("2019-01-01", "routine")
    survey("2021-01-01", "routine", approve=False)
    revision = workflow.revise(OPERATOR, inspection)
    said = command("--asset", "西1號", "--language", "zh-hant", file="report.PDF")
    assert "2020-01-01, periodic, harbour, revision 1, approved" in said
    assert "民國 109 年" in pages((tmp_path / "report.PDF").read_bytes())[0]
    assert "2019-01-01" in command("--asset", "W1", "--inspection", "routine")
    assert "submitted" in command("--site", "kel", "--asset", "W1", "--date", "110/1/1")
    assert "draft" in command("--asset", "W1", "--revision", "2")
    assert "draft" in command("--id", str(revision.pk))


@pytest.mark.parametrize(
    ("arguments", "file", "cause"),
    [
        ("--asset W1", "report.csv", "name a .pdf or .xlsx file"),
        ("--asset W1", "none/report.pdf", "there is no folder"),
        ("--asset W9", "report.pdf", "There is no asset"),
        ("--asset W1", "report.pdf", "Several sites have such an asset: KEL-W1, TXG-W1"),
        ("--asset W1 --site KEL", "report.pdf", "(?s)Several inspections.*--id.*--id"),
        ("--asset W1 --site TXG", "report.pdf", "No inspection matches"),
        ("--asset W1 --site KEL --date soon", "report.pdf", "--date: “soon” is not a date"),
        ("--id 0", "report.pdf", "No inspection matches"),
        ("--id 1 --language fr", "report.pdf", "--language: “fr” is not one of"),
    ],
)
def test_the_command_does_not_guess(inspection, command, tmp_path, arguments, file, cause):
    survey("2020-01-01", "special")
    load("assets", "site,code,kind\nTXG,W1,wharf")
    with pytest.raises(CommandError, match=cause):
        command(*arguments.split(), file=file)
    assert not list(tmp_path.iterdir())
