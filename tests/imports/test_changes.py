"""A check says which records it will create, and what it will change in the others."""

from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from core.imports.models import Import
from tests.helpers import SECRET, attempt, load

CONTENT = f"code,kind,name,length_m,retrofitted\nB1,bridge,{SECRET},9,yes\nB2,bridge,,,"


@pytest.fixture(autouse=True)
def stored(site):
    load("assets", "site,code,kind,name,retrofitted\nKEL,B1,bridge,甲橋,no")


def file(content=CONTENT):
    return SimpleUploadedFile("a.csv", content.encode())


def test_on_the_page(manager, browse):
    body = {"file": file(), "site": "KEL", "dry_run": "on"}
    page = browse(manager).post("/files/load/assets/", body).text
    assert "<td>Name</td><td>甲橋</td><td>&lt;i&gt;hush&lt;/i&gt;</td>" in page
    assert "<td>No</td><td>Yes</td>" in page
    assert "KEL-B2" in page.partition("What will be created")[2]
    assert SECRET not in page


@pytest.mark.parametrize("dry_run", [True, False])
def test_a_load_in_one_request_lists_them_too(manager, api, dry_run):
    body = {"file": file(), "site": "KEL", "dry_run": dry_run}
    answer = api(manager).post("/api/v1/loads/assets/", body, "multipart").json()
    assert answer["created"] == [{"records": "assets", "names": ["KEL-B2"]}]
    name = {"field": "name", "label": "Name", "before": "甲橋", "after": SECRET}
    assert name in answer["changed"][0]["differences"]
    assert answer["unlisted"] == 0


def test_through_the_api(manager, api):
    body = {"kind": "assets", "file": file(), "options": '{"site": "KEL"}'}
    sent = api(manager).post("/api/v1/imports/", body, "multipart").json()
    assert sent["outcome"]["created"] == [{"records": "assets", "names": ["KEL-B2"]}]
    [changed] = sent["outcome"]["changed"]
    assert {each["field"]: (each["before"], each["after"]) for each in changed["differences"]} == {
        "name": ("甲橋", SECRET),
        "length_m": ("", "9"),
        "retrofitted": ("No", "Yes"),
    }
    older = {
        k: v for k, v in sent["outcome"].items() if k not in ("created", "changed", "unlisted")
    }
    Import.objects.update(outcome=older)
    assert api(manager).get(f"/api/v1/imports/{sent['uuid']}/").json()["outcome"] == older


def test_in_a_dry_run(tmp_path):
    (path := tmp_path / "a.csv").write_text(CONTENT, "utf-8")
    said = StringIO()
    call_command("load", "assets", str(path), site="KEL", dry_run=True, stderr=said)
    assert "New assets: KEL-B2\n" in said.getvalue()
    assert "  length_m: unknown → 9\n" in said.getvalue()


def test_a_text_that_was_blank_is_empty_and_not_unknown(manager, browse, tmp_path):
    (path := tmp_path / "a.csv").write_text(content := "code,kind,notes\nB1,bridge,Repainted")
    said = StringIO()
    call_command("load", "assets", str(path), site="KEL", dry_run=True, stderr=said)
    assert "  notes: (empty) → Repainted\n" in said.getvalue()
    body = {"file": file(content), "site": "KEL", "dry_run": "on"}
    page = browse(manager).post("/files/load/assets/", body).text
    assert "<td>(empty)</td><td>Repainted</td>" in page


def test_only_the_first_are_listed_and_none_if_the_file_is_refused():
    def rows(count, length):
        return "\n".join(["code,kind,length_m", *(f"W{n},wharf,{length}" for n in range(count))])

    load("assets", rows(103, 5), site="KEL")
    report = load("assets", rows(205, 6), site="KEL", dry_run=True)
    assert (len(report.changed), len(report.created[0].names), report.unlisted) == (100, 100, 3 + 2)
    report = attempt("assets", f"{rows(205, 6)}\nX,boat,1", site="KEL")
    assert (report.changed, report.created, report.unlisted) == ([], [], 0)


def test_of_a_structure_only_the_part_that_differs():
    load("assets", "site,code,kind,spans\nKEL,B1,bridge,2")
    load("units", "asset,unit,counts\nB1,S1,girder=5; diaphragm=3", site="KEL")
    [changed] = load("units", "asset,unit,counts\nB1,S1,girder=6", site="KEL").changed
    assert [(d.field, d.before, d.after) for d in changed.differences] == [
        ("counts.girder", "5", "6")
    ]


def test_a_file_refused_as_a_whole_offers_no_lines_to_skip(manager, browse):
    def page(content):
        body = {"file": file(content), "site": "KEL", "dry_run": "on"}
        return browse(manager).post("/files/load/assets/", body).text

    whole = page("code,kind,x,y\nB1,bridge,301000,2771000")
    assert "(“Coordinate system”)" in whole
    assert "Bad: 0" not in whole
    assert "without the bad lines" not in whole
    assert "without the bad lines" in page("code,kind\nB1,bridge\nB2,boat")
