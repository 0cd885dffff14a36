import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assets.codes import customary_code, unit_code
from assets.models import Asset, Component
from core.models import Change
from tests.helpers import load, survey


@pytest.mark.parametrize("text", ["B3", "B03", "b 3", "3號單元", "第3單元", "3", "Ｂ０３"])
def test_spellings_of_one_unit(text):
    assert unit_code(text, "wharf") == "B03"


@pytest.mark.parametrize(
    ("name", "code"),
    [("西 12b號", "W12B"), ("東5號碼頭", "E5"), ("東防波堤", "EBW"), ("西螺大橋", None)],
)
def test_customary_codes(name, code):
    assert customary_code(name) == code


@pytest.mark.parametrize("words", ["w1", "KEL-W1", "西 1號", "KEL-W1-B02-BM03"])
def test_search_finds_an_asset(wharf, manager, api, words):
    load("assets", "site,code,name,kind\nKEL,E2,東2號,wharf")
    found = api(manager).get("/api/v1/assets/", {"q": words}).json()["results"]
    assert [asset["code"] for asset in found] == ["W1"]


@pytest.mark.parametrize("words", ["%", "_", "%-%-%", "' OR 1=1 --"])
def test_search_takes_text_as_text(wharf, manager, api, words):
    assert api(manager).get("/api/v1/assets/", {"q": words}).json()["count"] == 0


def test_renaming_changes_the_codes_and_keeps_the_history(wharf, manager, api):
    survey("2020-01-01", "routine", "B02,beam,B3,crack,3,1m")
    api(manager).patch(f"/api/v1/assets/{wharf.pk}/", {"code": "W14"})
    [found] = api(manager).get("/api/v1/components/?q=KEL-W14-B02-BM03").json()["results"]
    assert Component.objects.get(pk=found["id"]).findings.count() == 1


def test_the_second_of_two_editors_is_told_and_keeps_what_they_typed(wharf, manager, browse):
    form = {"code": "W1", "kind": "wharf", "seen_version": wharf.version}
    edit = f"/assets/{wharf.pk}/edit/"
    assert browse(manager).post(edit, form | {"name": "First"}).status_code == 302
    second = browse(manager).post(edit, form | {"name": "Second"})
    assert "Someone else changed this record" in second.text
    assert 'value="Second"' in second.text
    assert Asset.objects.get().name == "First"
    assert Change.objects.first().username == manager.username


def test_a_unit_and_a_component_are_added_on_the_pages(wharf, manager, browse):
    pages, new_unit = browse(manager), f"/assets/{wharf.pk}/units/new/"
    assert "Another unit of this asset has this code" in pages.post(new_unit, {"code": "B1"}).text
    unit_page = pages.post(new_unit, {"code": "3", "structure_type": "gravity"}).url
    pages.post(f"{unit_page}add/", {"type": "fender", "number": 2, "notes": "Cone type"})
    assert Component.objects.get().full_code == "KEL-W1-B03-FD02"


def test_the_api_creates_pages_and_refuses(site, manager, api):
    client, facts = api(manager), {"site": "KEL", "kind": "bridge"}
    made = [client.post("/api/v1/assets/", facts | {"code": f"B{n}"}).json() for n in range(3)]
    page = client.get("/api/v1/assets/?kind=bridge&site=KEL&page_size=2&page=2").json()
    assert (page["count"], [asset["code"] for asset in page["results"]]) == (3, ["B2"])

    off = client.post("/api/v1/assets/", facts | {"code": "X", "lon": 121, "lat": 95})
    assert (off.status_code, off.json()["code"], list(off.json()["fields"])) == (
        400,
        "invalid",
        ["lat"],
    )
    assert (
        "has this code" in client.post("/api/v1/assets/", facts | {"code": "b1"}).json()["detail"]
    )
    address = f"/api/v1/assets/{made[0]['id']}/"
    assert client.patch(address, {"spans": 3, "version": 1}).json()["version"] == 2
    assert client.patch(address, {"spans": 4, "version": 1}).status_code == 409


def test_a_file_is_loaded_from_the_page_and_through_the_api(site, manager, browse, api):
    def upload(kind):
        return SimpleUploadedFile("清冊.csv", f"code,kind\nW1,{kind}".encode())

    page = browse(manager).post("/files/load/assets/", {"file": upload("boat"), "site": "KEL"})
    assert "清冊.csv" in page.text
    assert "“boat” is not one of" in page.text

    def send(kind, **options):
        body = {"file": upload(kind), "site": "KEL", **options}
        return api(manager).post("/api/v1/loads/assets/", body, format="multipart")

    refused = send("boat")
    assert (refused.status_code, refused.json()["problems"][0]["line"]) == (400, 2)
    assert not send("wharf", dry_run="true").json()["saved"]
    assert not Asset.objects.exists()
    assert send("wharf", dry_run="0").json()["saved"]
    assert b"KEL,W1,,wharf" in api(manager).get("/api/v1/exports/assets.csv").content


def test_the_map_counts_what_it_cannot_place(wharf, manager, browse):
    load("assets", "site,code,kind\nKEL,W2,wharf")
    survey("2020-01-01", "routine", "B02,fender,,fallen,4,1個")
    data = browse(manager).get("/assets/map.json").json()
    [marker] = data["features"]
    assert (marker["geometry"]["coordinates"], marker["properties"]["mark"]) == (
        [121.74, 25.14],
        "4",
    )
    assert data["note"].endswith(": 1")


def test_the_register_lists_each_side_of_a_harbour_in_number_order(site):
    load("assets", "code,kind\nW10,wharf\nE10,wharf\nW9,wharf\nE5,wharf", site="KEL")
    assert [asset.code for asset in Asset.objects.all()] == ["E5", "E10", "W9", "W10"]


def test_an_asset_has_the_same_marker_on_both_maps(wharf, manager, browse):
    load("assets", "site,code,kind,synthetic,position_approximate\nKEL,W1,wharf,yes,yes")
    survey("2020-01-01", "routine", "B02,fender,,fallen,4,1個")
    of_all, own = (browse(manager).get(f"/assets/{p}map.json").json() for p in ("", f"{wharf.pk}/"))
    assert of_all == own


@pytest.mark.parametrize(
    ("typed", "year"), [("85", 1996), ("民國85年", 1996), ("1996", 1996), ("", None)]
)
def test_the_forms_read_a_year_of_either_calendar(wharf, edit, typed, year):
    for record in (wharf.units.first(), wharf):
        assert edit(f"{record.get_absolute_url()}edit/", year_built=typed).status_code == 302
        record.refresh_from_db()
        assert record.year_built == year


@pytest.mark.parametrize("typed", ["soon", "850", "-5", "99999"])
def test_the_form_refuses_what_is_no_year(wharf, edit, typed):
    form = edit(f"/assets/{wharf.pk}/edit/", year_built=typed).context["form"]
    assert list(form.errors) == ["year_built"]
